// The upper half of the page: the lexicon, the text and its lemmas.

import german from "german.iblx";
import { Lexicon, type Token } from "../js/index.js";
import { byId, element } from "./dom.js";
import { TokenList } from "./tokens.js";
import { hideWord, messageOf, showWord } from "./word.js";

/** Each keystroke analyses the text again, which must not hold typing up. */
const MAX_TEXT = 10_000;

const text = byId("text", HTMLTextAreaElement);
const tokenList = new TokenList(byId("tokens", HTMLElement), choose);
const errorLine = byId("error", HTMLElement);
const fileInput = byId("file", HTMLInputElement);
const openButton = byId("open", HTMLButtonElement);
const bundledButton = byId("bundled", HTMLButtonElement);

let lexicon: Lexicon | undefined;
/** Counts the lexicons that were asked for, so that a slow one does not replace a later one. */
let openings = 0;
/** The chosen word is the last that starts at or before this offset. */
let cursor = text.value.indexOf("Gartenhäusern");

/** Without a file, it opens the bundled lexicon. If it fails, the old one stays. */
async function open(file?: File): Promise<void> {
  const name = file?.name ?? "German example";
  openings += 1;
  const opening = openings;
  try {
    const opened = await Lexicon.open(file ?? german);
    if (opening !== openings) {
      return;
    }
    lexicon = opened;
    const words = `${opened.words.toLocaleString("en")} ${opened.words === 1 ? "word" : "words"}`;
    byId("lexicon", HTMLElement).replaceChildren(element("bdi", "", name), `, ${words}`);
    bundledButton.hidden = !file;
    lemmatise();
  } catch (error) {
    errorLine.textContent = `Cannot open ${name}: ${messageOf(error)}`;
  }
}

/** The text up to the limit, without a word that the limit cuts through. */
function shownText(): string {
  if (text.value.length <= MAX_TEXT) {
    return text.value;
  }
  const lastSpace = Math.max(text.value.lastIndexOf(" ", MAX_TEXT), text.value.lastIndexOf("\n", MAX_TEXT));
  return text.value.slice(0, lastSpace > MAX_TEXT - 100 ? lastSpace : MAX_TEXT);
}

function hint(tokens: Token[]): string {
  if (text.value.length > MAX_TEXT) {
    return `Only the first ${MAX_TEXT.toLocaleString("en")} characters are lemmatised here.`;
  }
  if (tokens.length === 0) {
    return "Type or paste some text.";
  }
  return "Choose a word by a click, or by Tab and the arrow keys. Lemmas in italics are not in the lexicon.";
}

function lemmatise(): void {
  if (!lexicon) {
    return;
  }
  let tokens: Token[] = [];
  try {
    tokens = lexicon.analyze(shownText(), { top: Infinity });
    errorLine.textContent = "";
  } catch (error) {
    errorLine.textContent = `Cannot lemmatise this text: ${messageOf(error)}`;
  }
  byId("hint", HTMLElement).textContent = hint(tokens);
  tokenList.show(tokens);
  const wordsSoFar = tokens.filter((token) => token.start <= cursor && /\p{L}/u.test(token.token));
  const chosen = wordsSoFar.at(-1) ?? tokens[0];
  if (chosen) {
    tokenList.mark(chosen);
    showWord(lexicon, chosen);
  } else {
    hideWord();
  }
}

function choose(token: Token): void {
  cursor = token.start;
  if (lexicon) {
    showWord(lexicon, token);
  }
}

/** Text that is dragged into the text area is the browser's business. */
function carriesFiles(event: DragEvent): boolean {
  return event.dataTransfer?.types.includes("Files") ?? false;
}

text.addEventListener("input", () => {
  cursor = text.selectionStart - 1;
  lemmatise();
});
openButton.addEventListener("click", () => fileInput.click());
bundledButton.addEventListener("click", () => {
  // This button is about to go, and would take the keyboard's focus with it.
  openButton.focus();
  void open();
});
fileInput.addEventListener("change", () => {
  const file = fileInput.files?.[0];
  // The same file may be chosen again, after a rebuild.
  fileInput.value = "";
  if (file) {
    void open(file);
  }
});
document.addEventListener("dragover", (event) => {
  if (carriesFiles(event)) {
    event.preventDefault();
    document.body.classList.add("dropping");
  }
});
document.addEventListener("dragleave", () => document.body.classList.remove("dropping"));
document.addEventListener("drop", (event) => {
  document.body.classList.remove("dropping");
  const file = event.dataTransfer?.files[0];
  if (file) {
    event.preventDefault();
    void open(file);
  }
});

void open();
