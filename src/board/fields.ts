/** Reads what follows the kind of part on a line of a board file: a name or size, and then `name=value` fields. */
import { parsePin, portWidth } from '../chip/peripherals/pins.ts';
import { InputError } from '../support/errors.ts';
import { quote } from '../support/problems.ts';
import { didYouMean } from '../support/suggest.ts';

/** A value runs up to the next field's name, so it may hold blanks without quotes. */
const QUOTED_OR_NAME = /"[^"]*"|(?<![\w-])([a-z][\w-]*)\s*=/gi;
const SYNONYMS = new Map([
  ['cols', 'columns'],
  ['colour', 'color'],
]);

const bare = (text: string): string =>
  text.replace(/^[\s,;]+|[\s,;]+$/g, '').replace(/^"([^"]*)"$|^'([^']*)'$/, '$1$2');

export class Fields {
  /** What stands before the first field. */
  readonly head: string;
  private readonly values = new Map<string, string>();

  constructor(
    text: string,
    known: readonly string[],
    private readonly example: string,
  ) {
    const names = [...text.matchAll(QUOTED_OR_NAME)].filter(([, name]) => name !== undefined);
    this.head = bare(text.slice(0, names[0]?.index));
    for (const [position, { 0: whole, 1: written, index }] of names.entries()) {
      const name = SYNONYMS.get(written.toLowerCase()) ?? written.toLowerCase();
      if (!known.includes(name)) {
        const advice = didYouMean(name, known) || `; the fields are ${known.join(', ')}`;
        throw new InputError(`there is no field ${quote(written)}${advice}`);
      }
      if (this.values.has(name)) throw new InputError(`${name} is given twice`);
      this.values.set(name, bare(text.slice(index + whole.length, names[position + 1]?.index)));
    }
  }

  /** Throws, with an example of the line. */
  refuse(what: string): never {
    throw new InputError(`${what}; write it like: ${this.example}`);
  }

  optional<Value>(name: string, parse: (text: string) => Value): Value | undefined {
    const text = this.values.get(name);
    try {
      return text === undefined ? undefined : parse(text);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
    }
  }

  required<Value>(name: string, parse: (text: string) => Value): Value {
    return this.optional(name, parse) ?? this.refuse(`${name} is missing`);
  }

  /** One of the words that `choices` has, in any case. */
  choice<Value>(name: string, choices: Readonly<Record<string, Value>>): Value | undefined {
    return this.optional(name, (text) => {
      const words = Object.keys(choices);
      if (words.includes(text.toLowerCase())) return choices[text.toLowerCase()];
      throw new InputError(`${quote(text)} should be ${words.join(' or ')}${didYouMean(text, words)}`);
    });
  }
}

export const LEVELS = { low: 0, high: 1 } as const;

/** The pins of `PB0`, `PA`, `PA4-PA7`, `PF2-PF0` or a list of these. */
export function parsePins(text: string): string[] {
  const parts = text.replace(/\s*(?:[-–]|\.\.)\s*/g, '-').split(/[\s,;]+/);
  return parts.flatMap((part) => {
    const [firstName, lastName = firstName] = part.split(/-(.*)/);
    const [first, last] = [parsePin(firstName), parsePin(lastName)];
    if (!first || last?.port !== first.port) {
      throw new InputError(`${quote(part)} is not a pin, a port or a range of pins; write PD2, PF or PA4-PA7`);
    }
    const end = Math.min(last.shift + last.width, portWidth(last.port)) - 1;
    const step = end < first.shift ? -1 : 1;
    return Array.from({ length: Math.abs(end - first.shift) + 1 }, (_, n) => `P${first.port}${first.shift + n * step}`);
  });
}

export function parseOnePin(text: string): string {
  const pins = parsePins(text);
  if (pins.length > 1) throw new InputError(`${quote(text)} is ${pins.length} pins, where one is needed`);
  return pins[0];
}

export function refuseRepeatedPins(pins: readonly string[]): void {
  const repeated = pins.find((pin, index) => pins.indexOf(pin) !== index);
  if (repeated) throw new InputError(`${repeated} is wired twice`);
}

/** Port F is the only one that cannot be an output, and port G the only one that cannot be an input. */
export const canOutput = (pin: string): boolean => !pin.startsWith('PF');
export const canInput = (pin: string): boolean => !pin.startsWith('PG');
