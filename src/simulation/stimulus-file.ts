/** Reads a stimulus file: rows of `time,pin,level`, such as `20ms,PD2,1`, `2s,PD5,1.3V` or `3s,HOST,read`. */
import type { HostTransfer } from '../board/c604-host.ts';
import { parsePin } from '../chip/index.ts';
import { type Duration, parseDuration } from '../support/duration.ts';
import { InputError } from '../support/errors.ts';
import { fractionalValue, parseInteger, readInteger, splitQuantity } from '../support/numbers.ts';
import { mapAll, Problems, quote } from '../support/problems.ts';
import { didYouMean } from '../support/suggest.ts';
import { parseTable, type TableFormat } from '../support/table.ts';
import { readText } from '../support/text.ts';

export type Action =
  | { kind: 'level'; pins: string; level: number | 'Z' }
  | { kind: 'voltage'; pins: string; volts: number }
  | { kind: 'reset'; level: 0 | 1 }
  | { kind: 'host'; transfers: HostTransfer[] };

export type StimulusEvent = Action & { line: number; time: Duration };

export interface Stimulus {
  file: string;
  /** In the order of the file. */
  events: StimulusEvent[];
}

const MAX_BYTES = 16 << 20;
const MAX_VOLTS = 6;
const COLUMNS = ['time', 'pin', 'level'];
const FORMAT: TableFormat = { columns: COLUMNS, required: COLUMNS, maxRows: 100_000 };
const RELEASED = /^(?:z|hi-?z|open|released?)$/i;

/** Gives `RESET`, `HOST`, or the name of a pin or port. */
function parseTarget(text: string): string {
  const name = text
    .toUpperCase()
    .replace(/[\s._]/g, '')
    .replace(/^PORT/, 'P');
  if (/^PG\d*$/.test(name)) throw new InputError(`${quote(text)} is an output, so nothing can drive it`);
  if (name === 'RESET' || name === 'HOST' || parsePin(name)) return name;
  const advice = didYouMean(name, ['RESET', 'HOST']) || '; the names are PA to PF, PA0 to PF7, RESET and HOST';
  throw new InputError(`there is no pin ${quote(text)}${advice}`);
}

function readLevel(text: string): 0 | 1 | undefined {
  if (/^(?:h|high|true)$/i.test(text) || readInteger(text) === 1) return 1;
  if (/^(?:l|low|false)$/i.test(text) || readInteger(text) === 0) return 0;
  return undefined;
}

function parseVolts(text: string): number {
  const { digits = '', unit } = splitQuantity(text) ?? {};
  if (unit !== 'v' && unit !== 'mv') {
    throw new InputError(`${quote(text)} should be 0, 1, Z (released) or a voltage such as 1.3V`);
  }
  const volts = unit === 'v' ? Number(digits.replace(',', '.')) : fractionalValue(digits) / 1000;
  if (volts >= 0 && volts <= MAX_VOLTS) return volts;
  throw new InputError(`${quote(text)} should be a voltage from 0V to ${MAX_VOLTS}V`);
}

function parseTransfer(text: string): HostTransfer {
  if (/^read$/i.test(text)) return 'read';
  const byte = readInteger(text) ?? -1;
  if (byte < 0 || byte > 0xff) throw new InputError(`${quote(text)} should be a byte for the host to write, or "read"`);
  return byte;
}

function parsePinsAction(pins: string, text: string): Action {
  if (RELEASED.test(text)) return { kind: 'level', pins, level: 'Z' };
  const level = parsePin(pins)?.width === 1 ? readLevel(text) : parseInteger(text, 0, 0xff);
  return level === undefined ? { kind: 'voltage', pins, volts: parseVolts(text) } : { kind: 'level', pins, level };
}

function parseAction(target: string, text: string): Action {
  if (target === 'HOST') return { kind: 'host', transfers: mapAll(text.split(/\s+/), parseTransfer) };
  if (target !== 'RESET') return parsePinsAction(target, text);
  const level = readLevel(text);
  if (level === undefined) throw new InputError(`${quote(text)} should be 0 (held in reset) or 1`);
  return { kind: 'reset', level };
}

export function parseStimulus(text: string, file: string): Stimulus {
  const problems = new Problems();
  const events: StimulusEvent[] = [];
  for (const { line, cells } of parseTable(text, file, FORMAT, problems)) {
    const read = <T>(column: string, parse: (cell: string) => T): T | undefined => {
      if (cells[column] !== undefined) return problems.attempt(() => parse(cells[column]), { file, line }, column);
      problems.add({ file, line, message: `the row has no ${column}` });
      return undefined;
    };
    const time = read('time', parseDuration);
    const target = read('pin', parseTarget);
    const action = target ? read('level', (cell) => parseAction(target, cell)) : undefined;
    if (time && action) events.push({ ...action, line, time });
  }
  problems.throwIfAny();
  return { file, events };
}

export function readStimulus(file: string): Stimulus {
  return parseStimulus(readText(file, MAX_BYTES), file);
}
