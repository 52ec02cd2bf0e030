// The lower half of the page: the readings of one token, and the paradigm and the matrix of one of those.

import type { Lexicon, Origin, Reading, Token } from "../js/index.js";
import { byId, choice, element, note } from "./dom.js";
import { matrix } from "./matrix.js";
import { paradigm } from "./paradigm.js";

const MAX_READINGS = 500;

const ORIGINS: Record<Origin, string> = {
  listed: "listed",
  variant: "listed in another spelling",
  corpus: "from the corpus",
  compound: "compound",
  guess: "guessed",
  token: "its own lemma",
};

const panel = byId("word", HTMLElement);

export function showWord(lexicon: Lexicon, token: Token): void {
  const choices = token.readings
    .slice(0, MAX_READINGS)
    .map((reading, rank) => choice("reading", rank === 0, () => showReading(lexicon, token, rank), ...label(reading)));
  if (token.readings.length > MAX_READINGS) {
    choices.push(note(`These are the best ${MAX_READINGS} readings.`));
  }
  byId("chosen", HTMLElement).textContent = token.token;
  byId("readings", HTMLElement).replaceChildren(...choices);
  showReading(lexicon, token, 0);
  panel.hidden = false;
}

export function hideWord(): void {
  panel.hidden = true;
}

function label({ lemma, tag, origin, score, constituents }: Reading): HTMLElement[] {
  const percent = score < 0.005 ? "<1" : Math.round(100 * score);
  const pieces = constituents.length > 0 ? `: ${constituents.join(" + ")}` : "";
  return [
    element("bdi", "lemma", lemma),
    element("span", "score", `${percent}%`),
    element("span", "tag", tag ?? ""),
    element("span", "origin", ORIGINS[origin] + pieces),
  ];
}

function showReading(lexicon: Lexicon, token: Token, rank: number): void {
  fill("paradigm", () => {
    const forms = lexicon.forms(token, rank);
    return forms.length > 0 ? paradigm(forms, token.token) : [note("This reading has no other forms.")];
  });
  fill("matrix", () => {
    const structure = lexicon.structure(token, rank);
    return [structure ? matrix(structure) : note("This reading has no entry.")];
  });
}

/** An entry may pass a limit in one view and not in the other, so each has its own error. */
function fill(id: string, content: () => HTMLElement[]): void {
  const view = byId(id, HTMLElement);
  try {
    view.replaceChildren(...content());
  } catch (error) {
    view.replaceChildren(element("p", "error", `Cannot show it: ${messageOf(error)}`));
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
