import type { Machine } from '../chip/index.ts';
import { InputError } from '../support/errors.ts';
import { C604Host } from './c604-host.ts';
import { Hd44780 } from './hd44780/hd44780.ts';
import type { Part, PartKind, Readout } from './part.ts';

const PART_KINDS: readonly PartKind<never>[] = [Hd44780, C604Host];

const kindReadBy = (name: string): PartKind<never> | undefined =>
  PART_KINDS.find((kind) => kind.readout.names.test(name));

/** Nothing if `name` is not one by which an expectation reads a part. */
export const readoutOf = (name: string): Readout | undefined => kindReadBy(name)?.readout;

/** The parts round one chip. */
export class Board {
  readonly parts: Part[] = [];

  constructor(private readonly machine: Machine) {}

  attach<Wiring, Attached extends Part>(kind: PartKind<Wiring, Attached>, wiring: Wiring): Attached {
    const part = new kind(this.machine, wiring);
    this.parts.push(part);
    return part;
  }

  /** The first part of a kind. Throws if there is none. */
  find<Attached extends Part>(kind: PartKind<never, Attached>): Attached {
    const part = this.parts.find((candidate) => candidate instanceof kind);
    if (!part) throw new InputError(kind.readout.missing);
    return part as Attached;
  }

  reader(name: string): () => string {
    return this.find(kindReadBy(name) as PartKind<never>).reader(name);
  }
}
