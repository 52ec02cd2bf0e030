// Arranges a word's forms in tables, from their tags alone, so that it needs to know no language.

import type { Form } from "../js/index.js";

export interface Grid {
  /** The labels that all its forms have. */
  caption: string;
  /** A plain list has one column, whose heading is empty. */
  columns: string[];
  rows: Row[];
}

export interface Row {
  heading: string;
  /** The forms in each column. */
  cells: string[][];
}

interface Labelled {
  form: string;
  labels: string[];
}

const MAX_COLUMNS = 4;

function labelsOf(tag: string | null): string[] {
  // A `+` at the start or after a separator is a label, as in the tag `n+pl++`.
  return tag?.match(/[^+:;|,\s]+|(?<=^|[^+]\+)\+/g) ?? [];
}

export function grids(forms: Form[]): Grid[] {
  // Tags with the same number of labels have, as a rule, one feature in each position.
  const groups = new Map<number, Labelled[]>();
  for (const { form, tag } of forms) {
    const labels = labelsOf(tag);
    const group = groups.get(labels.length) ?? [];
    group.push({ form, labels });
    groups.set(labels.length, group);
  }
  const tables: Grid[] = [];
  const others: Labelled[] = [];
  for (const group of groups.values()) {
    const table = bestGrid(group);
    if (table) {
      tables.push(table);
    } else {
      others.push(...group);
    }
  }
  return others.length > 0 ? [...tables, grid(others)] : tables;
}

function distinct(texts: string[]): string[] {
  return [...new Set(texts)];
}

/** The grid with the fewest cells, and of those the narrowest. One that is over a third empty is no use. */
function bestGrid(group: Labelled[]): Grid | undefined {
  const size = ({ rows, columns }: Grid): number => rows.length * columns.length;
  const isUseful = (table: Grid): boolean => {
    const filled = table.rows.flatMap((row) => row.cells).filter((cell) => cell.length > 0);
    return 3 * filled.length >= 2 * size(table);
  };
  const candidates: Grid[] = [];
  for (const position of group[0]?.labels.keys() ?? []) {
    const width = distinct(group.map(({ labels }) => labels[position] ?? "")).length;
    if (width > 1 && width <= MAX_COLUMNS) {
      candidates.push(grid(group, position));
    }
  }
  candidates.sort((a, b) => size(a) - size(b) || a.columns.length - b.columns.length);
  return candidates.find(isUseful);
}

/** Rows that differ only in their first label stand together. Numbers ascend, and other labels keep their order. */
function inRowOrder(group: Labelled[], across: number): Labelled[] {
  const sorted = [...group];
  for (const position of group[0]?.labels.keys() ?? []) {
    if (position === across) {
      continue;
    }
    const order = distinct(group.map(({ labels }) => labels[position] ?? ""));
    if (order.every((label) => /^\d+$/.test(label))) {
      order.sort((a, b) => Number(a) - Number(b));
    }
    const rank = ({ labels }: Labelled): number => order.indexOf(labels[position] ?? "");
    sorted.sort((a, b) => rank(a) - rank(b));
  }
  return sorted;
}

/** The labels at the position `across` head the columns, and all that vary elsewhere head the rows. */
function grid(group: Labelled[], across = -1): Grid {
  const first = group[0]?.labels ?? [];
  const isShared = first.map((label, position) => group.every(({ labels }) => labels[position] === label));
  const columns = distinct(group.map(({ labels }) => labels[across] ?? ""));
  const rows = new Map<string, Row>();
  for (const { form, labels } of across < 0 ? group : inRowOrder(group, across)) {
    const heading = labels.filter((_, position) => position !== across && !isShared[position]).join(" ");
    const row = rows.get(heading) ?? { heading, cells: columns.map((): string[] => []) };
    rows.set(heading, row);
    const cell = row.cells[columns.indexOf(labels[across] ?? "")];
    if (cell && !cell.includes(form)) {
      cell.push(form);
    }
  }
  return { caption: first.filter((_, position) => isShared[position]).join(" "), columns, rows: [...rows.values()] };
}
