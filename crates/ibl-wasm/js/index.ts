import * as check from "./arguments.js";
import { compile, Instance } from "./instance.js";
import type { Entry, Form, Occurrence, Structure, Token } from "./types.js";

export { type ErrorKind, IblError } from "./error.js";
export type * from "./types.js";

const encoder = new TextEncoder();

/** An open archive. It needs no closing, and all that it gives is plain data. */
export class Lexicon {
  /** How many words it stores. */
  readonly words: number;
  /** The paths that {@link lookup} can search, the default one first. */
  readonly keys: readonly string[];

  readonly #module: WebAssembly.Module;
  /** To start again after a trap. */
  readonly #archive: Uint8Array;
  #instance: Instance;

  private constructor(module: WebAssembly.Module, archive: Uint8Array) {
    this.#module = module;
    this.#archive = archive;
    this.#instance = new Instance(module);
    const summary = this.#instance.call<{ words: number; keys: string[] }>("ibl_open", archive);
    this.words = summary.words;
    this.keys = summary.keys;
  }

  /** Copies the bytes of an `.iblx` file, and compares them with their checksums. */
  static async open(archive: ArrayBuffer | ArrayBufferView | Blob): Promise<Lexicon> {
    const bytes = await check.bytes(archive);
    return new Lexicon(await compile(), bytes);
  }

  /** The best lemma of each word, taken without a sentence. */
  lemmatize(words: Iterable<string>): string[] {
    return this.#ask({ lemmatize: { words: check.strings("words", words) } });
  }

  /** The tokens of running text, each with its best `top` readings: one by default, and all for `Infinity`. */
  analyze(text: string, options: { top?: number } = {}): Token[] {
    const { top = 1 } = check.options(options, ["top"]);
    return this.#ask({ analyze: { text: check.string("text", text), top: check.count("top", top, 1) } });
  }

  /** The whole entry behind `token.readings[rank]`, or `null` if that reading has none. */
  structure(token: Occurrence, rank = 0): Structure | null {
    return this.#ask({ structure: check.reading(token, rank) });
  }

  /** Every form of the word behind `token.readings[rank]`, with each of its tags. */
  forms(token: Occurrence, rank = 0): Form[] {
    return this.#ask({ forms: check.reading(token, rank) });
  }

  /** The entries that have exactly `word` at a key, and fit the description `where`. An unknown word has none. */
  lookup(word: string, options: { key?: string; where?: string } = {}): Entry[] {
    const { key, where } = check.options(options, ["key", "where"]);
    return this.#ask({
      lookup: {
        word: check.string("word", word),
        key: check.optionalString("key", key),
        filter: check.optionalString("where", where),
      },
    });
  }

  #ask<T>(request: object): T {
    if (this.#instance.hasTrapped) {
      const fresh = new Instance(this.#module);
      fresh.call("ibl_open", this.#archive);
      this.#instance = fresh;
    }
    return this.#instance.call("ibl_ask", encoder.encode(JSON.stringify(request)));
  }
}
