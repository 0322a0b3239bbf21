/** What one run is made of, and how the text of suite cells or options turns into it. */
import { isAbsolute, join } from 'node:path';
import { parseDevice } from '../../isa/devices.ts';
import { ROM_ADDRESS_MASK } from '../../isa/memory-map.ts';
import { PLAYER_NAMES } from '../../players/names.ts';
import type { PlayerSettings } from '../../players/settings.ts';
import type { SpeechFile } from '../../speech/qfm/speech-file.ts';
import { type Duration, parseDuration } from '../../support/duration.ts';
import { InputError } from '../../support/errors.ts';
import { parseCount, parseFactor, parseFrequency, parseInteger, readInteger } from '../../support/numbers.ts';
import { gather, type Origin, type Problems, quote } from '../../support/problems.ts';
import type { Firmware } from '../../toolchain/firmware.ts';
import { isTime, parsePlace } from '../../toolchain/places.ts';
import { parseAssignment, splitEntries } from './entries.ts';
import { parseExpectation } from './expectations.ts';
import { parsePresses } from './presses.ts';
import { parseSeverities, type Severities } from './severities.ts';

/** How the chip is emulated. These hold for all cases of a run. */
export interface EngineSettings {
  engine?: 'translator' | 'interpreter';
  /** Adds the checks that watch every instruction. */
  strict?: boolean;
  /** Powers up with random RAM and registers. */
  randomSeed?: number;
}

/** The text of a place, or a word address. */
export type Address = string | number;

type Speech = string | SpeechFile;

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

function parseAddress(text: string): Address {
  return readInteger(text) === undefined ? parsePlace(text).text : parseInteger(text, 0, ROM_ADDRESS_MASK);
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
  /** Where relative paths start. */
  folder: string;
  /** The entries of a list that can be read. They are kept beside bad ones, to have their names checked too. */
  entries<Entry>(text: string, parse: (entry: string) => Entry): Entry[];
}

export interface Setting {
  help: string;
  parse(text: string, context: Context): unknown;
  /** The suite column, where it is not the setting's name in snake case. */
  column?: string;
  /** It has ";" between entries, so its option can be repeated. */
  isList?: boolean;
  /** Reads the library's option, where that is not just the text or number that `parse` takes. */
  fromOption?(option: never): unknown;
  /** False where a method of the library's `Chip` does the job. */
  isChipOption?: false;
}

/** Each record is a suite column, an option of `exec`, an option of the library's `Chip` and a row of the manual. */
export const SETTINGS = {
  firmware: {
    help: `A ROM image, a source or project file, or a bundled player: ${PLAYER_NAMES.join(', ')}`,
    parse: (text, { folder }): string | Firmware => (isBareName(text) ? text.toLowerCase() : parsePath(text, folder)),
    isChipOption: false,
  },
  speech: {
    help: 'Speech data to load: .qfm files, or raw big-endian words',
    parse: (text, { folder }): readonly Speech[] =>
      text.split(/[;\n]/).flatMap((path) => (path.trim() ? parsePath(path, folder) : [])),
    isList: true,
    fromOption: (speech: Speech | readonly Speech[]) => [speech].flat(),
  },
  phrases: {
    help: 'The labels to play, in order (default: all)',
    parse: (text): readonly string[] => splitWords(text),
    column: 'phrase',
    isList: true,
    fromOption: (labels: readonly string[]) => labels,
  },
  loadAt: { help: 'The place that receives the speech (default: speech_data)', parse: parseAddress },
  device: { help: "C614, P614, C604, C601 or C605 (default: the firmware's, else C614)", parse: parseDevice },
  sampleRate: {
    help: 'Sets a bundled player; for any firmware, the rate that the DAC must have',
    parse: parseFrequency,
  },
  dacBits: { help: "The DAC's resolution: 8, 9 or 10", parse: (text) => parseCount(text, ['bit', 'bits'], 8, 10) },
  oversample: { help: 'DAC periods for each sample: 1, 2, 4 or 8', parse: parseOversample },
  volume: { help: "A bundled player's volume, from 1 to 6", parse: (text) => parseInteger(text, 1, 6) },
  speed: { help: 'MELP speed, as a factor from 0.5 to 2', parse: parseFactor },
  pitch: { help: 'MELP pitch, as a factor from 0.5 to 2', parse: parseFactor },
  set: {
    help: 'NAME=VALUE to apply after reset: a register, flag, symbol, ram:WORD, tag:WORD or rom:WORD',
    parse: (text, { entries }) => entries(text, parseAssignment),
    isList: true,
    isChipOption: false,
  },
  board: {
    help: 'A board file: the keypads, buttons, LEDs and display on the pins',
    parse: (text, { folder }) => parsePath(text, folder),
  },
  press: {
    help: 'Keys to press, each a time, a key and how long it is held (default: 100ms), such as "1s 5; 2.5s # 400ms"',
    parse: parsePresses,
    isList: true,
  },
  stimulus: { help: 'A CSV file of time,pin,level,expect', parse: (text, { folder }) => parsePath(text, folder) },
  floating: {
    help: 'What an input reads when nothing drives it or pulls it up: 0 or 1 (default: 1)',
    parse: (text) => parseInteger(text, 0, 1) as 0 | 1,
  },
  display: {
    help: 'A character display on the pins, such as "hd44780 16x2 rs=PB0 rw=PB1 e=PB2 data=PA"',
    parse: (text) => text,
  },
  until: {
    help: 'End at this label, address, file:line or emulated time',
    parse: (text) => (isTime(text) ? parseDuration(text) : parseAddress(text)),
    isChipOption: false,
  },
  duration: { help: 'End after this emulated time: 250ms, 2s, 5000cy', parse: parseDuration, isChipOption: false },
  timeout: { help: 'Fail after this emulated time (default: 60s)', parse: parseTimeout, isChipOption: false },
  expect: {
    help: 'What must hold at the end, such as "count=3; PG=0x00FF; load<=60%"',
    parse: (text, { entries }) => entries(text, parseExpectation),
    isList: true,
    isChipOption: false,
  },
  checks: {
    help: 'Severities of checks, such as "dac-clip=error; lost-interrupt=off"',
    parse: parseSeverities,
    isList: true,
    fromOption: (checks: Severities) =>
      parseSeverities(
        Object.entries(checks)
          .map((entry) => entry.join('='))
          .join(';'),
      ),
  },
} satisfies Record<string, Setting>;

export type SettingName = keyof typeof SETTINGS;
export type SettingValues = { [Name in SettingName]?: ReturnType<(typeof SETTINGS)[Name]['parse']> };

/** Plain data, so that it can be posted to a worker thread. */
export interface SimulationSettings extends SettingValues, EngineSettings, Pick<PlayerSettings, 'anyLength'> {
  /** A bundled player's name, a path, or firmware that is already built. */
  firmware: string | Firmware;
  maxCycles?: number;
}

/** The records with all their spellings: `sampleRate`, the column `sample_rate`, the option `sample-rate`. */
export const SETTING_LIST = Object.entries<Setting>(SETTINGS).map(([name, setting]) => {
  const column = setting.column ?? name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
  return { ...setting, name: name as SettingName, column, option: column.replaceAll('_', '-') };
});

/** Text by the name of its column. */
export type SettingCells = Partial<Record<string, string>>;

/** The settings that can be read; every error goes to `problems`. Paths are taken from `folder`. */
export function readSettings(cells: SettingCells, folder: string, problems: Problems, origin?: Origin): SettingValues {
  const settings: Record<string, unknown> = {};
  for (const { name, column, parse } of SETTING_LIST) {
    const text = cells[column]?.trim();
    if (!text) continue;
    const entries: Context['entries'] = (list, parseEntry) =>
      splitEntries(list).flatMap((entry) => problems.attempt(() => parseEntry(entry), origin, column) ?? []);
    const value = problems.attempt(() => parse(text, { folder, entries }), origin, column);
    if (value !== undefined) settings[name] = value;
  }
  return settings;
}

/** Like `readSettings`, but throws the errors. */
export function parseSettings(cells: SettingCells, folder = '.'): SettingValues {
  return gather((problems) => readSettings(cells, folder, problems));
}
