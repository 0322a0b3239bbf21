/** What one run is made of, and how the text of suite cells or options turns into it. */
import { isAbsolute, join } from 'node:path';
import { DEVICE_NAMES, type DeviceName, findDevice } from '../../isa/devices.ts';
import { ROM_ADDRESS_MASK } from '../../isa/memory-map.ts';
import type { PlayerSettings } from '../../players/settings.ts';
import type { SpeechFile } from '../../speech/qfm/speech-file.ts';
import { type Duration, parseDuration } from '../../support/duration.ts';
import { InputError } from '../../support/errors.ts';
import { parseCount, parseFactor, parseFrequency, parseInteger } from '../../support/numbers.ts';
import { type Place, Problems, quote } from '../../support/problems.ts';
import type { Firmware } from '../../toolchain/firmware.ts';
import { SETTING_COLUMN_NAMES, type SettingColumn } from './columns.ts';
import { type Assignment, parseAssignment, SYMBOL, splitEntries } from './entries.ts';
import { type Expectation, parseExpectation } from './expectations.ts';
import { parseSeverities, type Severities } from './severities.ts';

/** How the chip is emulated. These hold for all cases of a run. */
export interface EngineSettings {
  engine?: 'translator' | 'interpreter';
  /** Adds the checks that watch every instruction. */
  strict?: boolean;
  /** Powers up with random RAM and registers. */
  randomSeed?: number;
}

/** A symbol or a word address. */
export type Address = string | number;

/** Plain data, so that it can be posted to a worker thread. */
export interface SimulationSettings extends EngineSettings, PlayerSettings {
  /** A bundled player's name, a path, or firmware that is already built. */
  firmware: string | Firmware;
  speech?: readonly (string | SpeechFile)[];
  loadAt?: Address;
  set?: readonly Assignment[];
  stimulus?: string;
  floatingLevel?: 0 | 1;
  display?: string;
  until?: Address | Duration;
  duration?: Duration;
  timeout?: Duration;
  maxCycles?: number;
  expect?: readonly Expectation[];
  checks?: Severities;
}

function parsePath(text: string, folder: string): string {
  const path = text.trim().replaceAll('\\', '/');
  return isAbsolute(path) ? path : join(folder, path);
}

/** A word with no folder and no extension names a bundled player. */
export function isBareName(firmware: string): boolean {
  return /^[^./\\]+$/.test(firmware);
}

export function splitWords(text: string): string[] {
  return text.split(/[\s;,]+/).filter((word) => word !== '');
}

function parseDevice(text: string): DeviceName {
  const device = findDevice(text);
  if (!device) throw new InputError(`there is no ${quote(text)}; the devices are ${DEVICE_NAMES.join(', ')}`);
  return device.name;
}

function parseAddress(text: string): Address {
  return SYMBOL.test(text) ? text : parseInteger(text, 0, ROM_ADDRESS_MASK);
}

/** `2h` is two hours here, so an address in hexadecimal needs its `0x`. */
function parseUntil(text: string): Address | Duration {
  return /^(?:0x|\d+$|[^\d.,])/i.test(text) ? parseAddress(text) : parseDuration(text);
}

function parseOversample(text: string): number {
  const factor = parseCount(text, ['x'], 1, 8);
  if (![1, 2, 4, 8].includes(factor)) throw new InputError(`${quote(text)} should be 1, 2, 4 or 8`);
  return factor;
}

function parseTimeout(text: string): Duration {
  const timeout = parseDuration(text);
  if (Object.values(timeout)[0] === 0) throw new InputError('it must be above zero; leave it empty for the default');
  return timeout;
}

interface Context {
  folder: string;
  /** The entries of a list that can be read. They are kept beside faulty ones, to have their names checked too. */
  entries<Entry>(text: string, parse: (entry: string) => Entry): Entry[];
}

const PARSERS: Record<SettingColumn, (text: string, context: Context) => Partial<SimulationSettings>> = {
  firmware: (text, { folder }) => ({ firmware: isBareName(text) ? text.toLowerCase() : parsePath(text, folder) }),
  speech: (text, { folder }) => ({
    speech: text.split(/[;\n]/).flatMap((path) => (path.trim() ? parsePath(path, folder) : [])),
  }),
  phrase: (text) => ({ phrases: splitWords(text) }),
  load_at: (text) => ({ loadAt: parseAddress(text) }),
  device: (text) => ({ device: parseDevice(text) }),
  sample_rate: (text) => ({ sampleRate: parseFrequency(text) }),
  dac_bits: (text) => ({ dacBits: parseCount(text, ['bit', 'bits'], 8, 10) }),
  oversample: (text) => ({ oversample: parseOversample(text) }),
  volume: (text) => ({ volume: parseInteger(text, 1, 6) }),
  speed: (text) => ({ speed: parseFactor(text) }),
  pitch: (text) => ({ pitch: parseFactor(text) }),
  set: (text, { entries }) => ({ set: entries(text, parseAssignment) }),
  stimulus: (text, { folder }) => ({ stimulus: parsePath(text, folder) }),
  floating: (text) => ({ floatingLevel: parseInteger(text, 0, 1) as 0 | 1 }),
  display: (text) => ({ display: text }),
  until: (text) => ({ until: parseUntil(text) }),
  duration: (text) => ({ duration: parseDuration(text) }),
  timeout: (text) => ({ timeout: parseTimeout(text) }),
  expect: (text, { entries }) => ({ expect: entries(text, parseExpectation) }),
  checks: (text) => ({ checks: parseSeverities(text) }),
};

export type SettingCells = Partial<Record<SettingColumn, string>>;

/** The settings that can be read; every fault goes to `problems`. Paths are taken from `folder`. */
export function readSettings(
  cells: SettingCells,
  folder: string,
  problems: Problems,
  place?: Place,
): Partial<SimulationSettings> {
  const settings: Partial<SimulationSettings> = {};
  for (const column of SETTING_COLUMN_NAMES) {
    const text = cells[column]?.trim();
    if (!text) continue;
    const entries: Context['entries'] = (list, parse) =>
      splitEntries(list).flatMap((entry) => problems.attempt(() => parse(entry), place, column) ?? []);
    const parsed = problems.attempt(() => PARSERS[column](text, { folder, entries }), place, column);
    Object.assign(settings, parsed);
  }
  return settings;
}

/** Like `readSettings`, but throws the faults. */
export function parseSettings(cells: SettingCells, folder = '.'): Partial<SimulationSettings> {
  const problems = new Problems();
  const settings = readSettings(cells, folder, problems);
  problems.throwIfAny();
  return settings;
}
