// One instance of the WebAssembly module. src/lib.rs describes the calls.

import code from "ibl.wasm";
import { type ErrorKind, IblError } from "./error.js";

interface Exports {
  memory: WebAssembly.Memory;
  ibl_reserve(length: number): number;
  ibl_open(): void;
  ibl_ask(): void;
  ibl_answer_start(): number;
  ibl_answer_length(): number;
}

type Answer<T> = { value: T } | { error: { kind: ErrorKind; message: string } };

const EXHAUSTED = "this needs more stack or memory than WebAssembly has here";
const decoder = new TextDecoder();
let compiled: Promise<WebAssembly.Module> | undefined;

export function compile(): Promise<WebAssembly.Module> {
  compiled ??= WebAssembly.compile(code);
  return compiled;
}

export class Instance {
  /** After a trap, the memory is as the call left it half way, and the instance must not be used again. */
  hasTrapped = false;
  readonly #exports: Exports;

  constructor(module: WebAssembly.Module) {
    this.#exports = new WebAssembly.Instance(module).exports as unknown as Exports;
  }

  call<T>(name: "ibl_open" | "ibl_ask", input: Uint8Array): T {
    let json: string;
    try {
      this.#view(this.#exports.ibl_reserve(input.length), input.length).set(input);
      this.#exports[name]();
      json = this.#answer();
    } catch (trap) {
      this.hasTrapped = true;
      throw this.#explain(trap);
    }
    const answer: Answer<T> = JSON.parse(json);
    if ("error" in answer) {
      throw new IblError(answer.error.kind, answer.error.message);
    }
    return answer.value;
  }

  #view(start: number, length: number): Uint8Array {
    // WebAssembly's numbers arrive with a sign.
    return new Uint8Array(this.#exports.memory.buffer, start >>> 0, length);
  }

  #answer(): string {
    return decoder.decode(this.#view(this.#exports.ibl_answer_start(), this.#exports.ibl_answer_length() >>> 0));
  }

  /** A panic leaves its message as the answer. Any other trap is the end of the stack or of the memory. */
  #explain(trap: unknown): IblError {
    try {
      const { kind, message } = JSON.parse(this.#answer()).error;
      return new IblError(kind, message, { cause: trap });
    } catch {
      return new IblError("limit", EXHAUSTED, { cause: trap });
    }
  }
}
