import type { Machine } from '../chip/index.ts';
import { InputError } from '../support/errors.ts';
import { quote } from '../support/problems.ts';
import { didYouMean } from '../support/suggest.ts';
import { checkAgainst } from './board-file.ts';
import type { Key } from './key.ts';
import { kindNamed, kindReadBy, type PartDescription } from './kinds.ts';
import type { Part, PartKind } from './part.ts';

/** A key going down or coming up. */
export interface KeyEvent {
  key: string;
  pressed: boolean;
  /** In ticks of `TICKS_PER_SECOND`. */
  time: number;
}

const KEYS_LISTED = 24;

/** The parts round one chip. */
export class Board {
  readonly parts: Part[] = [];
  /** What there is to draw. */
  readonly descriptions: PartDescription[] = [];
  /** In order. A stimulus file of these rows repeats the run. */
  readonly keyEvents: KeyEvent[] = [];
  private readonly keys = new Map<string, Key>();

  constructor(private readonly machine: Machine) {}

  add(description: PartDescription): void {
    checkAgainst(this.descriptions, description);
    this.attach(kindNamed(description.kind), description);
    this.descriptions.push(description);
  }

  attach<Wiring, Attached extends Part>(kind: PartKind<Wiring, Attached>, wiring: Wiring): Attached {
    const part = new kind(this.machine, wiring);
    this.parts.push(part);
    for (const key of part.keys ?? []) this.keys.set(key.name.toLowerCase(), key);
    return part;
  }

  all<Attached extends Part>(kind: PartKind<never, Attached>): Attached[] {
    return this.parts.filter((part): part is Attached => part instanceof kind);
  }

  /** The one part of a kind that expectations read. Throws if there is none. */
  find<Attached extends Part>(kind: PartKind<never, Attached>): Attached {
    const [part] = this.all(kind);
    if (!part) throw new InputError(kind.readout?.missing ?? 'the board has no such part');
    return part;
  }

  /** For a name that `kindReadBy` knows. */
  reader(name: string): () => string {
    return (this.find(kindReadBy(name) as PartKind<never>) as Required<Part>).reader(name);
  }

  /** A key or button, by its name in any case. Throws if there is none. */
  key(name: string): Key {
    const key = this.keys.get(name.toLowerCase());
    if (key) return key;
    const names = [...this.keys.values()].map((known) => known.name);
    if (names.length === 0)
      throw new InputError(`there is no key ${quote(name)}; name a board that has a keypad or a button`);
    // Every name of one character is one edit from every other, so none is nearest.
    const advice =
      (name.length > 1 && didYouMean(name, names)) ||
      `; its keys are ${names.slice(0, KEYS_LISTED).join(' ')}${names.length > KEYS_LISTED ? ' and more' : ''}`;
    throw new InputError(`the board has no key ${quote(name)}${advice}`);
  }

  /** At the present emulated time. A key that is already down stays so. */
  press(name: string): void {
    this.move(this.key(name), true);
  }

  release(name: string): void {
    this.move(this.key(name), false);
  }

  /** The parts' fields of `exec --json`. */
  get state(): Record<string, object> {
    const state: Record<string, object> = {};
    for (const [field, value] of this.parts.flatMap((part) => Object.entries(part.state ?? {}))) {
      state[field] = field in state ? { ...state[field], ...value } : value;
    }
    return state;
  }

  /** The parts' sections of `exec`'s summary. */
  get summary(): [label: string, lines: string[]][] {
    const sections = new Map<string, string[]>();
    for (const { summary } of this.parts) {
      if (summary) sections.set(summary[0], [...(sections.get(summary[0]) ?? []), ...summary[1]]);
    }
    return [...sections];
  }

  private move(key: Key, pressed: boolean): void {
    if (key.isPressed === pressed) return;
    this.keyEvents.push({ key: key.name, pressed, time: this.machine.time });
    key.move(pressed);
  }
}
