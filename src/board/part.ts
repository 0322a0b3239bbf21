import type { Machine } from '../chip/index.ts';

/** Something that is wired to the chip's pins. */
export interface Part {
  /** Its fields in `exec --json`, and its section of `exec`'s summary. */
  readonly state: object;
  readonly summary: [label: string, lines: string[]];
  /** How the firmware has misused it, each with its time in ticks. */
  readonly misuses?: readonly { message: string; time: number }[];
  /** What it still waits for, in words. The chip must not halt meanwhile. */
  readonly unfinished?: string;
  /** Gives the text that an expectation on one of its kind's `readout` names is compared with. */
  reader(name: string): () => string;
}

/** The names by which an expectation reads a kind of part, such as `display1`. */
export interface Readout {
  readonly names: RegExp;
  /** Puts what the user wrote in the form that the part's `reader` gives. */
  parse(wanted: string): string;
  /** The input error for a board that has no such part. */
  readonly missing: string;
}

export interface PartKind<Wiring, Attached extends Part = Part> {
  new (machine: Machine, wiring: Wiring): Attached;
  readonly readout: Readout;
}
