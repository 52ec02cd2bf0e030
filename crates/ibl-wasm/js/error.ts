/**
 * Whose fault an error is:
 *
 * - `format`: the bytes are not an archive that this version reads, or are damaged;
 * - `query`: a key, a description or a rank does not fit the lexicon;
 * - `limit`: the answer would pass a limit;
 * - `internal`: a bug in this package.
 */
export type ErrorKind = "format" | "query" | "limit" | "internal";

/** Why a lexicon could not be opened or asked. An open lexicon stays usable after any of them. */
export class IblError extends Error {
  override name = "IblError";
  readonly kind: ErrorKind;

  constructor(kind: ErrorKind, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.kind = kind;
  }
}
