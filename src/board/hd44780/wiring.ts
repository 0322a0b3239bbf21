import { parsePin, portWidth } from '../../chip/peripherals/pins.ts';
import { InputError } from '../../support/errors.ts';
import { didYouMean } from '../../support/suggest.ts';

/** The size of a display, and the chip's pin (such as `PB0`) for each of its own. */
export interface Wiring {
  columns: number;
  rows: number;
  rs: string;
  /** Absent if R/W is tied low, so that the display can only be written. */
  rw?: string;
  e: string;
  /** DB0 to DB7, or DB4 to DB7 on a 4-bit bus. */
  data: string[];
}

const EXAMPLE = 'hd44780 16x2 rs=PB0 rw=PB1 e=PB2 data=PA';
const SIGNALS = ['rs', 'rw', 'e', 'data'];
const MOST_CHARACTERS = 80;

function refuse(what: string): never {
  throw new InputError(`${what}; write the display like "${EXAMPLE}"`);
}

/** Reads a description such as `hd44780 16x2 rs=PB0 rw=PB1 e=PB2 data=PA`. A 4-bit bus is `data=PA4-PA7`. */
export function parseWiring(text: string): Wiring {
  const words = text.toLowerCase().split(/[\s,;]+/);
  const [part, size = '', ...connections] = words
    .join(' ')
    .replace(/ ?([=x×-]) ?/g, '$1')
    .trim()
    .split(' ');
  if (part !== 'hd44780') refuse(`"${part}" is not a known display`);
  const [columns, rows] = /^(\d+)[x×]([124])$/.exec(size)?.slice(1).map(Number) ?? [];
  if (!(columns >= 1 && columns * rows <= MOST_CHARACTERS)) {
    refuse(`"${size}" is not a size: it has 1, 2 or 4 rows and at most ${MOST_CHARACTERS} characters`);
  }
  const pins = new Map<string, string[]>();
  for (const connection of connections) {
    const [signal, place = ''] = connection.split(/=(.*)/);
    if (!SIGNALS.includes(signal))
      refuse(`the display has no pin "${signal}"${didYouMean(signal, SIGNALS).replace('?', '')}`);
    if (pins.has(signal)) refuse(`${signal} is wired twice`);
    pins.set(signal, pinsIn(place));
  }
  const wired = (signal: string, ...widths: number[]): string[] => {
    const found = pins.get(signal) ?? refuse(`${signal} is not wired`);
    return widths.includes(found.length)
      ? found
      : refuse(`${signal} takes ${widths.join(' or ')} pin(s), not ${found.length}`);
  };
  const rw = pins.has('rw') ? wired('rw', 1)[0] : undefined;
  const wiring = { columns, rows, rs: wired('rs', 1)[0], rw, e: wired('e', 1)[0], data: wired('data', 8, 4) };
  const shared = [...pins.values()].flat().find((pin, index, all) => all.indexOf(pin) !== index);
  if (shared) refuse(`${shared} is wired to two pins of the display`);
  return wiring;
}

/** The pins of `PB0`, `PA` or `PA4-PA7`. */
function pinsIn(text: string): string[] {
  const [firstName, lastName = firstName] = text.split(/-(.*)/);
  const [first, last] = [parsePin(firstName), parsePin(lastName)];
  if (!first || last?.port !== first.port || last.shift < first.shift) {
    refuse(`"${text.toUpperCase()}" is not a pin, a port or a rising range of pins`);
  }
  const end = Math.min(last.shift + last.width, portWidth(last.port));
  return Array.from({ length: end - first.shift }, (_, offset) => `P${first.port}${first.shift + offset}`);
}
