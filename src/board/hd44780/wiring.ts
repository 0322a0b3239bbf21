import { parsePin } from '../../chip/index.ts';
import { InputError } from '../../support/errors.ts';
import { quote } from '../../support/problems.ts';
import { canOutput, type Fields, parseOnePin, parsePins, refuseRepeatedPins } from '../fields.ts';

export interface Size {
  columns: number;
  rows: number;
}

/** The size of a display, and the chip's pin (such as `PB0`) for each of its own. */
export interface Wiring extends Size {
  /** The controller drives the one row as two lines, so that its right half starts at address 0x40. */
  isSplit: boolean;
  rs: string;
  /** Absent if R/W is tied low, so that the display can only be written. */
  rw?: string;
  e: string;
  /** DB0 to DB7, or DB4 to DB7 on a 4-bit bus. */
  data: string[];
}

const MOST_CHARACTERS = 80;

function readSize(text: string): Size | undefined {
  const [columns, rows] = /^(\d+)\s*[x×]\s*([124])$/i.exec(text)?.slice(1).map(Number) ?? [];
  return columns >= 1 && columns * rows <= MOST_CHARACTERS ? { columns, rows } : undefined;
}

function parseBus(text: string): string[] {
  const pins = parsePins(text);
  const { port, shift = 0 } = parsePin(pins[0]) ?? {};
  if ([4, 8].includes(pins.length) && pins.every((pin, index) => pin === `P${port}${shift + index}`)) return pins;
  throw new InputError(`${quote(text)} should be a rising range of 8 or 4 pins, such as PA or PA4-PA7`);
}

/** Reads `16x2 rs=PB0 rw=PB1 e=PB2 data=PA`. A 4-bit bus is `data=PA4-PA7`. */
export function parseWiring(fields: Fields): Wiring {
  const size =
    readSize(fields.head) ??
    fields.refuse(
      `${quote(fields.head)} is not a size: it has 1, 2 or 4 rows and at most ${MOST_CHARACTERS} characters`,
    );
  const isSplit = fields.optional('wired', (text) => {
    const { columns = 0, rows } = readSize(text) ?? {};
    if (columns === size.columns && rows === size.rows) return false;
    if (size.rows === 1 && rows === 2 && 2 * columns === size.columns) return true;
    throw new InputError('only a display of one row can be wired as two halves, as in 16x1 wired=8x2');
  });
  const [rs, rw, e] = [
    fields.required('rs', parseOnePin),
    fields.optional('rw', parseOnePin),
    fields.required('e', parseOnePin),
  ];
  const data = fields.required('data', parseBus);
  const pins = [rs, rw ?? [], e, data].flat();
  refuseRepeatedPins(pins);
  const input = pins.find((pin) => !canOutput(pin));
  if (input) throw new InputError(`${input} is only an input, so it cannot drive the display`);
  return { ...size, isSplit: isSplit ?? false, rs, rw, e, data };
}
