/** A matrix of keys with no diodes, so that three pressed corners of a rectangle make the fourth seem pressed. */
import type { Machine } from '../chip/index.ts';
import { InputError } from '../support/errors.ts';
import { quote } from '../support/problems.ts';
import { canInput, canOutput, type Fields, parsePins, refuseRepeatedPins } from './fields.ts';
import { type Bounce, checkKeyName, Key, parseBounce } from './key.ts';
import type { Claims, Part } from './part.ts';

export interface KeypadWiring extends Bounce {
  rows: string[];
  columns: string[];
  /** Row by row. A crossing with no key is null. */
  keys: (string | null)[][];
  /** The level to which resistors on the board pull the lines that are read. */
  pull?: 0 | 1;
}

const GAP = '_';

/** Firmware reads the columns, unless the ports allow only the other way round. */
function sensedLines({ rows, columns }: Pick<KeypadWiring, 'rows' | 'columns'>): string[] {
  if (rows.every(canOutput) && columns.every(canInput)) return columns;
  if (columns.every(canOutput) && rows.every(canInput)) return rows;
  throw new InputError(
    'the chip must drive the rows and read the columns, or the reverse; PF only reads and PG only drives',
  );
}

export class Keypad implements Part {
  static readonly example = 'keypad rows=PG0-PG3 columns=PF0-PF2 keys="1 2 3 4 5 6 7 8 9 * 0 #"';
  static readonly fields = ['rows', 'columns', 'keys', 'pull', 'bounce', 'seed'];

  static parse(fields: Fields): KeypadWiring {
    if (fields.head) fields.refuse(`a keypad has no name or size, but ${quote(fields.head)} stands before its fields`);
    const [rows, columns] = [fields.required('rows', parsePins), fields.required('columns', parsePins)];
    refuseRepeatedPins([...rows, ...columns]);
    const names = fields.required('keys', (text) => text.match(/[^\s,]+/g)?.map(checkKeyName) ?? []);
    const crossings = rows.length * columns.length;
    if (names.length !== crossings) {
      const advice = `write ${GAP} for a gap, and put quotes round a list that has #`;
      const matrix = `${rows.length} rows and ${columns.length} columns`;
      throw new InputError(`keys: ${matrix} make ${crossings} keys, but ${names.length} are listed; ${advice}`);
    }
    const keys = rows.map(() => names.splice(0, columns.length).map((name) => (name === GAP ? null : name)));
    return { rows, columns, keys, pull: fields.choice('pull', { up: 1, down: 0 } as const), ...parseBounce(fields) };
  }

  static claims(wiring: KeypadWiring): Claims {
    return { names: wiring.keys.flat().flatMap((name) => (name ? `key ${name}` : [])), drives: sensedLines(wiring) };
  }

  readonly keys: Key[];

  constructor(machine: Machine, wiring: KeypadWiring) {
    const { rows, columns, keys, pull } = wiring;
    this.keys = keys.flatMap((names, row) =>
      names.flatMap((name, column) => (name ? new Key(machine, name, rows[row], columns[column], wiring) : [])),
    );
    if (pull !== undefined) for (const pin of sensedLines(wiring)) machine.pins.pull(pin, pull);
  }
}
