import type { Machine } from '../chip/index.ts';
import type { Fields } from './fields.ts';
import type { Key } from './key.ts';

/** Something that is wired to the chip's pins. It reports misuse through `Machine.report`, as any check does. */
export interface Part {
  readonly keys?: readonly Key[];
  /** Its fields in `exec --json`, and its lines in `exec`'s summary. Parts of one kind add to the same ones. */
  readonly state?: Readonly<Record<string, object>>;
  readonly summary?: [label: string, lines: string[]];
  /** What it still waits for, in words. The chip must not halt meanwhile. */
  readonly unfinished?: string;
  /** Gives the text that an expectation on one of its kind's `readout` names is compared with. */
  reader?(name: string): () => string;
}

/** The names by which an expectation reads a kind of part, such as `display1`. */
export interface Readout {
  readonly names: RegExp;
  /** Puts what the user wrote in the form that the part's `reader` gives. */
  parse(wanted: string): string;
  /** The input error for a board that has no such part. */
  readonly missing: string;
}

/** What a part takes for itself, so that no other on the board may. */
export interface Claims {
  /** Such as `key 5` or `LED busy`. */
  names: string[];
  /** The pins whose level it sets. */
  drives: string[];
}

/** The class of a part. `Wiring` is plain data, which says how one is connected and what it looks like. */
export interface PartKind<Wiring, Attached extends Part = Part> {
  new (machine: Machine, wiring: Wiring): Attached;
  readonly readout?: Readout;
}

/** A kind that a board file can hold. */
export interface BoardFileKind<Wiring> extends PartKind<Wiring> {
  /** A line of a board file. Messages quote it. */
  readonly example: string;
  /** The names that may stand before `=` on its line. */
  readonly fields: readonly string[];
  parse(fields: Fields): Wiring;
  claims(wiring: Wiring): Claims;
}
