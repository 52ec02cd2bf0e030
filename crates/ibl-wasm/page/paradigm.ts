// A word's forms as tables.

import type { Form } from "../js/index.js";
import { element, note } from "./dom.js";
import { type Grid, grids } from "./grids.js";

const MAX_FORMS = 2000;

/** The cells that have `token` stand out. */
export function paradigm(forms: Form[], token: string): HTMLElement[] {
  const shown = grids(forms.slice(0, MAX_FORMS)).map((grid) => table(grid, token));
  if (forms.length > MAX_FORMS) {
    shown.unshift(
      note(`These are the first ${MAX_FORMS.toLocaleString("en")} of ${forms.length.toLocaleString("en")} forms.`),
    );
  }
  return shown;
}

function heading(text: string, scope: "col" | "row"): HTMLElement {
  if (!text) {
    return element("td", "");
  }
  const cell = element("th", "", text);
  cell.scope = scope;
  return cell;
}

function folded(text: string): string {
  return text.normalize().toLowerCase();
}

function table({ caption, columns, rows }: Grid, token: string): HTMLElement {
  const made = element("table", "");
  if (caption) {
    made.append(element("caption", "", caption));
  }
  const hasRowHeadings = rows.some((row) => row.heading);
  if (columns.length > 1) {
    const headings = hasRowHeadings ? ["", ...columns] : columns;
    made.append(element("thead", "", element("tr", "", ...headings.map((text) => heading(text, "col")))));
  }
  const body = made.createTBody();
  for (const row of rows) {
    const line = body.insertRow();
    if (hasRowHeadings) {
      line.append(heading(row.heading, "row"));
    }
    for (const forms of row.cells) {
      const isCurrent = forms.some((form) => folded(form) === folded(token));
      line.append(element("td", isCurrent ? "current" : "", element("bdi", "", forms.join(", "))));
    }
  }
  return made;
}
