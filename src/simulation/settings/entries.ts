/** The parts of `set`, `expect` and `checks` cells: lists of entries, and their values. */
import { InputError } from '../../support/errors.ts';
import { readInteger } from '../../support/numbers.ts';
import { quote } from '../../support/problems.ts';
import { type Place, parsePlace, SYMBOL } from '../../toolchain/places.ts';

/** Splits at semicolons and line ends that are not inside quotes, and at a comma that another `name=` follows. */
export function splitEntries(text: string): string[] {
  const marked = text.replace(
    /"[^"]*"|'[^']*'|“[^”]{0,200}”|[;\n]|,(?=\s{0,8}[a-z_][\w:[\]+-]{0,80}\s{0,8}[=<>!])/gi,
    (piece) => (piece.length === 1 ? '\0' : piece),
  );
  return marked
    .split('\0')
    .map((entry) => entry.trim())
    .filter((entry) => entry !== '');
}

/** A number, or a symbol that stands for one. */
export function parseNumberOrSymbol(text: string): string | number {
  const value = readInteger(text) ?? (SYMBOL.test(text) ? text : undefined);
  if (value === undefined) throw new InputError(`${quote(text)} is neither a whole number nor a symbol`);
  return value;
}

export interface Assignment {
  /** As it was written. */
  text: string;
  place: Place;
  value: string | number;
}

/** Reads `AC0=5`, `ram:0x10=0xFFFF` or `PC=start`. */
export function parseAssignment(text: string): Assignment {
  const sides = text.split('=').map((side) => side.trim());
  if (sides.length !== 2) throw new InputError(`${quote(text)} should be NAME=VALUE, with ";" between entries`);
  return { text, place: parsePlace(sides[0]), value: parseNumberOrSymbol(sides[1]) };
}
