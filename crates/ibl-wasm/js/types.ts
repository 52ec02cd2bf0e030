/** Where a token stands in its sentence, which tells what its capital means. */
export type Place = "alone" | "first" | "inside";

/** Where a reading comes from, from the surest to the least sure. Later versions may add origins. */
export type Origin = "listed" | "variant" | "corpus" | "compound" | "guess" | "token";

/** What a token may be. */
export interface Reading {
  lemma: string;
  tag: string | null;
  origin: Origin;
  /** How likely it is, from 0 to 1. */
  score: number;
  /** The pieces of a compound as the token spells them. Other readings have none. */
  constituents: string[];
}

/** What it takes to find the readings of a token again. */
export type Occurrence = Pick<Token, "token" | "place"> & Partial<Pick<Token, "after">>;

/** A word, a number or a sign of a text. */
export interface Token {
  /** As it is written: `text.slice(start, end)`. */
  token: string;
  start: number;
  end: number;
  place: Place;
  /** A number that stands for the token before it, which a treebank's counts may take into account. */
  after: number | null;
  /** The best first. */
  readings: [Reading, ...Reading[]];
}

/** One form of a word, with one of its tags. */
export interface Form {
  form: string;
  tag: string | null;
}

/** A result of exact lookup. */
export interface Entry {
  /** The name of its word. */
  word: string;
  structure: Structure;
}

/** A typed feature structure. A value that is open has only `type`. */
export interface Structure {
  /** The name of the declared type. */
  type: string;
  /** A number that all places of one shared value have. Only the first has the parts of a record or a list. */
  tag?: number;
  string?: string;
  /** The atoms that are possible. */
  atoms?: string[];
  /** The types that a record may be. */
  types?: string[];
  features?: Record<string, Structure>;
  members?: Structure[];
  /** What follows the members of a list, unless it ends there. */
  rest?: Structure;
  /** Paths from the root that have this same value. */
  shared_with?: string[];
  /** What an alternative says about other paths from the root. */
  elsewhere?: { path: string; value: Structure }[];
  /** Of each, one alternative holds. */
  disjunctions?: Structure[][];
  /** Predicates whose operands are not known yet. */
  waiting?: Predicate[];
  /** No value fits. */
  failure?: true;
}

export interface Predicate {
  predicate: string;
  negated: boolean;
  operands: ({ string: string } | { path: string } | { call: Predicate })[];
}
