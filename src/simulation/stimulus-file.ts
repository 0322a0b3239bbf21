/** Reads a stimulus file: rows of `time,pin,level`, such as `20ms,PD2,1`, `2s,PD5,1.3V` or `3s,HOST,read`. */
import { PORT_NAMES, type PortName } from '../isa/devices.ts';
import { type Duration, parseDuration } from '../support/duration.ts';
import { InputError } from '../support/errors.ts';
import { fractionalValue, parseInteger, readInteger, splitQuantity } from '../support/numbers.ts';
import { mapAll, Problems, quote } from '../support/problems.ts';
import { didYouMean } from '../support/suggest.ts';
import { parseTable, type TableFormat } from '../support/table.ts';
import { readText } from '../support/text.ts';

/** A byte that the host writes to a C604, or its reading of one. */
export type HostTransfer = number | 'read';

export type Action =
  | { kind: 'pin'; port: PortName; bit: number; level: 0 | 1 | 'released' }
  | { kind: 'voltage'; port: PortName; bit: number; volts: number }
  | { kind: 'port'; port: PortName; level: number | 'released' }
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
const INPUT_PORTS = PORT_NAMES.filter((port) => port !== 'G');
const RELEASED = /^(?:z|hi-?z|open|released?)$/i;

type Target = { kind: 'reset' | 'host' } | { kind: 'pins'; port: PortName; bit?: number };

function parseTarget(text: string): Target {
  const name = text.toUpperCase().replace(/[\s._]/g, '');
  if (name === 'RESET' || name === 'HOST') return { kind: name === 'RESET' ? 'reset' : 'host' };
  const [, letter, bit] = /^P(?:ORT)?([A-G])(\d\d?)?$/.exec(name) ?? [];
  if (letter === 'G') throw new InputError(`${quote(text)} is an output, so nothing can drive it`);
  const port = INPUT_PORTS.find((known) => known === letter);
  if (port && Number(bit ?? 0) < 8) return { kind: 'pins', port, bit: bit === undefined ? undefined : Number(bit) };
  const advice = didYouMean(name, ['RESET', 'HOST']) || '; the names are PA to PF, PA0 to PF7, RESET and HOST';
  throw new InputError(`there is no pin ${quote(text)}${advice}`);
}

function readLevel(text: string): 0 | 1 | undefined {
  if (/^(?:h|high|true)$/i.test(text) || readInteger(text) === 1) return 1;
  if (/^(?:l|low|false)$/i.test(text) || readInteger(text) === 0) return 0;
  return undefined;
}

function parsePinAction(port: PortName, bit: number, text: string): Action {
  const level = RELEASED.test(text) ? 'released' : readLevel(text);
  if (level !== undefined) return { kind: 'pin', port, bit, level };
  const { digits = '', unit } = splitQuantity(text) ?? {};
  if (unit !== 'v' && unit !== 'mv') {
    throw new InputError(`${quote(text)} should be 0, 1, Z (released) or a voltage such as 1.3V`);
  }
  const volts = unit === 'v' ? Number(digits.replace(',', '.')) : fractionalValue(digits) / 1000;
  if (volts >= 0 && volts <= MAX_VOLTS) return { kind: 'voltage', port, bit, volts };
  throw new InputError(`${quote(text)} should be a voltage from 0V to ${MAX_VOLTS}V`);
}

function parseTransfer(text: string): HostTransfer {
  if (/^read$/i.test(text)) return 'read';
  const byte = readInteger(text) ?? -1;
  if (byte < 0 || byte > 0xff) throw new InputError(`${quote(text)} should be a byte for the host to write, or "read"`);
  return byte;
}

function parseAction(target: Target, text: string): Action {
  if (target.kind === 'pins') {
    if (target.bit !== undefined) return parsePinAction(target.port, target.bit, text);
    return { kind: 'port', port: target.port, level: RELEASED.test(text) ? 'released' : parseInteger(text, 0, 0xff) };
  }
  if (target.kind === 'host') return { kind: 'host', transfers: mapAll(text.split(/\s+/), parseTransfer) };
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
    const action = target && read('level', (cell) => parseAction(target, cell));
    if (time && action) events.push({ ...action, line, time });
  }
  problems.throwIfAny();
  return { file, events };
}

export function readStimulus(file: string): Stimulus {
  return parseStimulus(readText(file, MAX_BYTES), file);
}
