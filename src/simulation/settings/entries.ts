/** The parts of `set`, `expect` and `checks` cells: lists of entries, and the names of places in the chip. */
import { InputError } from '../../support/errors.ts';
import { readInteger } from '../../support/numbers.ts';
import { quote } from '../../support/problems.ts';

/** Splits at semicolons and line ends that are not inside quotes, and at a comma that another `name=` follows. */
export function splitEntries(text: string): string[] {
  const marked = text.replace(
    /"[^"]*"|'[^']*'|“[^”]{0,200}”|[;\n]|,(?=\s{0,8}[a-z_][\w:[\]-]{0,80}\s{0,8}[=<>!])/gi,
    (piece) => (piece.length === 1 ? '\0' : piece),
  );
  return marked
    .split('\0')
    .map((entry) => entry.trim())
    .filter((entry) => entry !== '');
}

/** A register, port or symbol (`AC0`, `PG`, `buffer[2]`), or a word of memory (`ram:0x10`, `rom:table[1]`). */
export interface Location {
  space?: 'ram' | 'tag' | 'rom';
  /** A name, or in a `space` a word address. */
  base: string | number;
  /** Words after `base`. */
  index?: number;
}

export const SYMBOL = /^[a-z_$?.][\w$?.@]*$/i;

/** A number, or a symbol that stands for one. */
export function parseNumberOrSymbol(text: string): string | number {
  const value = readInteger(text) ?? (SYMBOL.test(text) ? text : undefined);
  if (value === undefined) throw new InputError(`${quote(text)} is neither a whole number nor a symbol`);
  return value;
}

export function parseLocation(text: string): Location {
  const [, space, name, subscript] = /^(?:(ram|tag|rom):)?([^[\]]+)(?:\[([^[\]]+)\])?$/i.exec(text) ?? [];
  const index = subscript === undefined ? undefined : (readInteger(subscript) ?? -1);
  const base = name === undefined ? undefined : (readInteger(name) ?? name.trim());
  const isNamed = typeof base === 'string' && SYMBOL.test(base);
  const isAddressed = typeof base === 'number' && base >= 0 && space !== undefined;
  if (base === undefined || !(isNamed || isAddressed) || (index ?? 0) < 0) {
    throw new InputError(`${quote(text)} is not a name; write it as R0, counter, buffer[2] or ram:0x10`);
  }
  return { space: space?.toLowerCase() as Location['space'], base, index };
}

export interface Assignment {
  /** As it was written. */
  text: string;
  location: Location;
  value: string | number;
}

/** Reads `AC0=5`, `ram:0x10=0xFFFF` or `PC=start`. */
export function parseAssignment(text: string): Assignment {
  const sides = text.split('=').map((side) => side.trim());
  if (sides.length !== 2) throw new InputError(`${quote(text)} should be NAME=VALUE, with ";" between entries`);
  return { text, location: parseLocation(sides[0]), value: parseNumberOrSymbol(sides[1]) };
}
