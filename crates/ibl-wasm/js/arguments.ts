// Checks for callers whom no type checker has seen.

import type { Occurrence } from "./types.js";

/** The module counts in 32 bits. */
const MAX_COUNT = 2 ** 32 - 1;

function wrongType(name: string, expected: string, found: unknown): TypeError {
  return new TypeError(`${name} must be ${expected}, not ${found === null ? "null" : typeof found}`);
}

/** Half a surrogate pair becomes U+FFFD, which keeps all offsets. */
export function string(name: string, value: string): string {
  if (typeof value !== "string") {
    throw wrongType(name, "a string", value);
  }
  return value.replace(/\p{Surrogate}/gu, "\uFFFD");
}

export function optionalString(name: string, value: string | undefined): string | undefined {
  return value === undefined ? undefined : string(name, value);
}

export function strings(name: string, values: Iterable<string>): string[] {
  // A string is iterable too, and would be taken letter by letter.
  if (typeof values !== "object" || typeof values?.[Symbol.iterator] !== "function") {
    throw wrongType(name, "an array of strings", values);
  }
  return Array.from(values, (value, at) => string(`${name}[${at}]`, value));
}

export function count(name: string, value: number, least: number): number {
  if (typeof value !== "number") {
    throw wrongType(name, "a number", value);
  }
  if (value < least || Math.floor(value) !== value) {
    throw new RangeError(`${name} must be a whole number from ${least}, and is ${value}`);
  }
  return Math.min(value, MAX_COUNT);
}

export function options<T extends object>(given: T, known: (keyof T & string)[]): T {
  if (typeof given !== "object" || given === null) {
    throw wrongType("options", "an object", given);
  }
  const unknown = Object.keys(given).find((name) => !known.some((option) => option === name));
  if (unknown !== undefined) {
    throw new TypeError(`there is no option \`${unknown}\`, only ${known.join(" and ")}`);
  }
  return given;
}

/** What the module needs to find a reading again. */
export function reading(token: Occurrence, rank: number): object {
  if (!["alone", "first", "inside"].includes(token?.place)) {
    throw new TypeError('token must be a result of analyze(), or like { token: "Haus", place: "alone" }');
  }
  const after = token.after == null ? null : count("token.after", token.after, 0);
  return { token: string("token.token", token.token), place: token.place, after, rank: count("rank", rank, 0) };
}

/** A copy, so that the caller may use the memory for something else. */
export async function bytes(archive: ArrayBuffer | ArrayBufferView | Blob): Promise<Uint8Array> {
  if (ArrayBuffer.isView(archive)) {
    return new Uint8Array(archive.buffer, archive.byteOffset, archive.byteLength).slice();
  }
  // `instanceof` would refuse the objects of another frame.
  switch (Object.prototype.toString.call(archive)) {
    case "[object ArrayBuffer]":
      return new Uint8Array(archive as ArrayBuffer).slice();
    case "[object Blob]":
    case "[object File]":
      return new Uint8Array(await (archive as Blob).arrayBuffer());
    default:
      throw wrongType("archive", "the bytes of an .iblx file, as a Uint8Array, an ArrayBuffer or a Blob", archive);
  }
}
