/** A key of a keypad, or a button: a contact that bounces. */
import { type Machine, parsePin, toTicks } from '../chip/index.ts';
import type { Contact } from '../chip/peripherals/pins.ts';
import { parseDuration } from '../support/duration.ts';
import { InputError } from '../support/errors.ts';
import { parseInteger } from '../support/numbers.ts';
import { quote } from '../support/problems.ts';
import type { Fields } from './fields.ts';

export interface Bounce {
  /** How long a contact may take to settle, in seconds. */
  bounce: number;
  seed: number;
}

const LONGEST_BOUNCE_SECONDS = 1;
const LONGEST_NAME = 40;

export function parseBounce(fields: Fields): Bounce {
  const bounce = fields.optional('bounce', (text) => {
    const time = parseDuration(text);
    if ('seconds' in time && time.seconds <= LONGEST_BOUNCE_SECONDS) return time.seconds;
    throw new InputError(`${quote(text)} should be a time of up to 1s, such as 3ms`);
  });
  return { bounce: bounce ?? 0, seed: fields.optional('seed', (text) => parseInteger(text, 0, 0xffffffff)) ?? 1 };
}

/** A name must be one that the `press` column and a stimulus file can spell, and not take for a pin. */
export function checkKeyName(name: string): string {
  if (parsePin(name)) throw new InputError(`${quote(name)} is the name of a pin, so a key cannot have it`);
  if (/[\s\p{Cc},;"]/u.test(name) || name.length > LONGEST_NAME) {
    throw new InputError(`${quote(name)} should be one word of up to ${LONGEST_NAME} characters, with no , ; or "`);
  }
  return name;
}

/** Numbers from 0 to 1 that depend on nothing but the text: FNV-1a, and then a linear congruential generator. */
function randomNumbers(text: string): () => number {
  let state = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) state = Math.imul(state ^ text.charCodeAt(index), 0x01000193);
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

export class Key {
  isPressed = false;
  /** Presses and releases so far. The bounce follows from this and not from the time, so a replay repeats it. */
  private moves = 0;
  private readonly contact: Contact;

  /** It joins `pin` to another pin, to the ground (0) or to the supply (1). */
  constructor(
    private readonly machine: Machine,
    readonly name: string,
    pin: string,
    other: string | 0 | 1,
    private readonly settling: Bounce,
  ) {
    const { pins } = machine;
    const message = (): string =>
      typeof other === 'string'
        ? `key ${name} joins ${pin} and ${other} while they are driven to different levels; leave one an input`
        : `button ${name} holds ${pin} at ${other} while the chip or the stimulus drives it to ${1 - other}; leave it an input`;
    this.contact = {
      ends: [pins.find(pin), typeof other === 'string' ? pins.find(other) : other],
      shorted: () => machine.report('pin-contention', message, machine.pc, name),
    };
  }

  /** The contact follows at once, and then falls back two to four times, the last of them late in its bounce time. */
  move(pressed: boolean): void {
    const { machine, contact, settling } = this;
    if (pressed === this.isPressed) return;
    this.isPressed = pressed;
    const move = ++this.moves;
    machine.pins.setContact(contact, pressed);
    if (settling.bounce === 0) return;

    const random = randomNumbers(`${settling.seed} ${move} ${this.name}`);
    const edges = 2 * (2 + Math.floor(3 * random()));
    const slot = toTicks(settling.bounce) / edges;
    for (let edge = 1; edge <= edges; edge++) {
      machine.at(machine.time + Math.floor(slot * (edge - 0.75 * random())), () => {
        if (move === this.moves) machine.pins.setContact(contact, pressed === (edge % 2 === 0));
      });
    }
  }
}
