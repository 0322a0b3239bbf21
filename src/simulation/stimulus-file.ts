/** Reads a stimulus file: rows of `time,pin,level`, such as `20ms,PD2,1`, `2s,start,press` or `3s,HOST,read`. */
import type { HostTransfer } from '../board/c604-host.ts';
import { parsePin } from '../chip/index.ts';
import { type Duration, parseDuration } from '../support/duration.ts';
import { InputError, type Problem } from '../support/errors.ts';
import { fractionalValue, parseInteger, readInteger, splitQuantity } from '../support/numbers.ts';
import { accepts, mapAll, Problems, quote } from '../support/problems.ts';
import { didYouMean } from '../support/suggest.ts';
import { parseTable, type Row, type TableFormat } from '../support/table.ts';
import { readText } from '../support/text.ts';
import { type Expectation, parseExpectations } from './settings/expectations.ts';

export type Action =
  | { kind: 'level'; pins: string; level: number | 'Z' }
  | { kind: 'voltage'; pins: string; volts: number }
  | { kind: 'key'; key: string; pressed: boolean }
  | { kind: 'reset'; level: 0 | 1 }
  | { kind: 'host'; transfers: HostTransfer[] };

/** An event from the `press` column has no line. */
export type StimulusEvent = Action & { line?: number; time: Duration };

export interface Stimulus {
  file: string;
  /** In the order of the file. */
  events: StimulusEvent[];
  warnings?: readonly Problem[];
  /** The rows that have an `expect` cell. */
  checks: { line: number; time: Duration; expect: Expectation[] }[];
}

const MAX_BYTES = 16 << 20;
const MAX_VOLTS = 6;
const COLUMNS = ['time', 'pin', 'level'];
const RELEASED = /^(?:z|hi-?z|open|released?)$/i;

function isRow({ time = '', pin = '', level, expect }: Row['cells']): boolean {
  const isTime = accepts(() => parseDuration(time)) || splitQuantity(time)?.unit === '';
  return isTime && ((level ?? expect) !== undefined || accepts(() => parseTarget(pin)));
}

/** A file that only expects needs no columns for pins. */
function formatOf(text: string): TableFormat {
  const onlyExpects = /expect/i.test(text) && !/^(?=.*time)(?=.*pin)(?=.*level)/im.test(text);
  return {
    columns: [...COLUMNS, 'expect'],
    required: onlyExpects ? ['time', 'expect'] : COLUMNS,
    lists: { expect: parseExpectations },
    maxRows: 100_000,
    isRow,
  };
}

function plainSpelling(pin: string): string {
  return pin
    .toUpperCase()
    .replace(/[\s._]/g, '')
    .replace(/^PORT/, 'P');
}

/** A pin can be released too, and then floats. A button may be called `reset`, since RESET takes only 0 and 1. */
function readKeyAction(key = '', level = ''): Action | undefined {
  const pressed = /^press(?:ed)?$/i.test(level);
  const isKey = key !== '' && (pressed || /^released?$/i.test(level)) && !parsePin(plainSpelling(key));
  return isKey ? { kind: 'key', key, pressed } : undefined;
}

/** Gives `RESET`, `HOST`, or the name of a pin or port. */
function parseTarget(text: string): string {
  const name = plainSpelling(text);
  if (/^PG\d*$/.test(name)) throw new InputError(`${quote(text)} is an output, so nothing can drive it`);
  if (name === 'RESET' || name === 'HOST' || parsePin(name)) return name;
  const advice =
    didYouMean(name, ['RESET', 'HOST']) ||
    '; the names are PA to PF, PA0 to PF7, RESET and HOST, and a key takes the level press or release';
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

export function parseStimulus(text: string, file: string, problems = new Problems()): Stimulus {
  const events: StimulusEvent[] = [];
  const checks: Stimulus['checks'] = [];
  for (const { line, cells } of parseTable(text, file, formatOf(text), problems)) {
    const read = <T>(column: string, parse: (cell: string) => T): T | undefined => {
      if (cells[column] !== undefined) return problems.attempt(() => parse(cells[column]), { file, line }, column);
      problems.add({ file, line, message: `the row has no ${column}` });
      return undefined;
    };
    const time = read('time', parseDuration);
    if (cells.expect !== undefined) {
      const expect = read('expect', parseExpectations);
      if (time && expect) checks.push({ line, time, expect });
      if (cells.pin === undefined && cells.level === undefined) continue;
    }
    const keyAction = readKeyAction(cells.pin, cells.level);
    const target = keyAction ? undefined : read('pin', parseTarget);
    const action = target ? read('level', (cell) => parseAction(target, cell)) : keyAction;
    if (time && action) events.push({ ...action, line, time });
  }
  problems.throwIfAny();
  return { file, events, checks, warnings: problems.warnings };
}

export function readStimulus(file: string): Stimulus {
  const problems = new Problems();
  return parseStimulus(readText(file, MAX_BYTES, problems), file, problems);
}
