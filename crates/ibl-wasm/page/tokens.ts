// The tokens of the text, each above its lemma.

import type { Token } from "../js/index.js";
import { choice, element } from "./dom.js";

function looksAlike(a: Token | undefined, b: Token | undefined): boolean {
  if (!a || !b) {
    return false;
  }
  const [ours] = a.readings;
  const [theirs] = b.readings;
  return a.token === b.token && ours.lemma === theirs.lemma && ours.origin === theirs.origin;
}

export class TokenList {
  /** Its children are the tokens, in their order. */
  readonly #list: HTMLElement;
  readonly #onChoice: (token: Token) => void;
  #tokens: Token[] = [];

  constructor(list: HTMLElement, onChoice: (token: Token) => void) {
    this.#list = list;
    this.#onChoice = onChoice;
  }

  /** A keystroke changes few tokens, and drawing takes longer than analysis. So the unchanged ends stay in place. */
  show(tokens: Token[]): void {
    const old = this.#tokens;
    const shorter = Math.min(old.length, tokens.length);
    let front = 0;
    while (front < shorter && looksAlike(old[front], tokens[front])) {
      front += 1;
    }
    let back = 0;
    while (front + back < shorter && looksAlike(old.at(-1 - back), tokens.at(-1 - back))) {
      back += 1;
    }
    for (const changed of [...this.#list.children].slice(front, old.length - back)) {
      changed.remove();
    }
    const next = this.#list.children.item(front);
    for (const token of tokens.slice(front, tokens.length - back)) {
      this.#list.insertBefore(this.#draw(token), next);
    }
    this.#tokens = tokens;
  }

  /** Marks a token as chosen, and brings it into the list's view. */
  mark(token: Token): void {
    const label = this.#list.children.item(this.#tokens.indexOf(token));
    if (label instanceof HTMLLabelElement && label.control instanceof HTMLInputElement) {
      label.control.checked = true;
      // `scrollIntoView` would also move the page, away from the text that is being typed.
      this.#list.scrollTop = label.offsetTop - this.#list.offsetTop - this.#list.clientHeight / 2;
    }
  }

  #draw({ token, readings: [best] }: Token): HTMLElement {
    const choose = (): void => {
      // The label may have outlasted the token that it was drawn for.
      const current = this.#tokens[[...this.#list.children].indexOf(label)];
      if (current) {
        this.#onChoice(current);
      }
    };
    const lemma = element("span", `lemma ${best.origin}`, best.lemma);
    const label = choice("token", false, choose, element("span", "", token), lemma);
    return label;
  }
}
