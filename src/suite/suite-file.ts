/** Finds and reads suite files. */

import { statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { parseTolerance, type Tolerance } from '../audio/compare/tolerance.ts';
import { isPlayerName } from '../players/names.ts';
import { parseExpectations } from '../simulation/settings/expectations.ts';
import { parsePresses } from '../simulation/settings/presses.ts';
import { readSettings, SETTING_LIST, type SimulationSettings, splitWords } from '../simulation/settings/settings.ts';
import { isSpeechFile } from '../speech/qfm/file-name.ts';
import { InputError } from '../support/errors.ts';
import { accepts, type Problems, quote } from '../support/problems.ts';
import { parseTable, type Row, type TableFormat } from '../support/table.ts';
import { readText } from '../support/text.ts';
import { isSameFile } from '../support/write-guard.ts';
import { isImagePath } from '../toolchain/files/image-names.ts';
import { fileStem, foldName, MAX_STEM_BYTES } from './file-names.ts';
import { projectFolder, SUITE_FOLDER } from './project-folder.ts';

export interface Case {
  suite: string;
  name: string;
  file: string;
  line: number;
  tags: string[];
  settings: SimulationSettings;
  tolerance?: Tolerance;
}

export interface Suite {
  /** The file's name without `.csv`. It names the folder of the goldens. */
  name: string;
  file: string;
  cases: Case[];
}

const MAX_BYTES = 16 << 20;
const FORMAT: TableFormat = {
  columns: ['name', ...SETTING_LIST.map(({ column }) => column), 'tolerance', 'tags'],
  required: ['name', 'firmware'],
  freeText: ['tags'],
  lists: { expect: parseExpectations, press: parsePresses },
  maxRows: 100_000,
  isRow: ({ firmware = '', speech = '', expect }) =>
    isPlayerName(firmware.toLowerCase()) ||
    /\.(?:asm|cmm|rpj)$/i.test(firmware) ||
    isImagePath(firmware) ||
    isSpeechFile(speech) ||
    (expect !== undefined && accepts(() => parseExpectations(expect))),
};

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** `wanted` is a path, else `wanted.csv`, else `vectors/wanted.csv`, here or at the root of the project. */
function candidatesFor(wanted: string, from: string): string[] {
  const withExtension = /\.csv$/i.test(wanted) ? wanted : `${wanted}.csv`;
  const inFolder = (root: string): string => join(root, SUITE_FOLDER, withExtension);
  return [...new Set([wanted, withExtension, inFolder('.'), inFolder(relative(from, projectFolder(from)))])];
}

export function findSuite(wanted: string): string {
  const candidates = candidatesFor(wanted, '.');
  const found = candidates.find(isFile);
  if (found === undefined) throw new InputError(`there is no suite "${wanted}"; looked for ${candidates.join(', ')}`);
  return found;
}

/** Whether `harness run NAME` in the folder `from` would run this very suite. */
export function isFoundByName({ name, file }: Suite, from: string): boolean {
  const found = candidatesFor(name, from)
    .map((path) => resolve(from, path))
    .find(isFile);
  return found !== undefined && isSameFile(found, file);
}

export function suiteName(file: string): string {
  return basename(file).replace(/(?<=.)\.(?:csv|tsv|txt)$/i, '');
}

function nameFault(name: string | undefined, earlier: ReadonlyMap<string, Row>): string | undefined {
  if (name === undefined) return 'the case has no name';
  if (Buffer.byteLength(fileStem(name)) > MAX_STEM_BYTES) return `the name ${quote(name)} is too long for a file`;
  const twin = earlier.get(foldName(name));
  if (twin === undefined) return undefined;
  if (twin.cells.name === name) return `the name ${quote(name)} is taken by line ${twin.line}`;
  const clash = `${quote(name)} and ${quote(twin.cells.name)} (line ${twin.line})`;
  return `${clash} would share their goldens on Windows and macOS; rename one`;
}

/** Every fault goes to `problems`. A row with faults still gives a case, so that its files can be checked too. */
export function parseSuite(text: string, file: string, problems: Problems): Suite {
  const suite = suiteName(file);
  const folder = dirname(file);
  const names = new Map<string, Row>();
  const cases: Case[] = [];
  for (const row of parseTable(text, file, FORMAT, problems)) {
    const { line, cells } = row;
    const place = { file, line };
    const fault = nameFault(cells.name, names);
    if (fault) problems.add({ ...place, message: fault });
    else names.set(foldName(cells.name), row);

    const { firmware, ...settings } = readSettings(cells, folder, problems, place);
    const tolerance = problems.attempt(() => parseTolerance(cells.tolerance ?? ''), place, 'tolerance');
    const tags = splitWords(cells.tags ?? '');
    if (firmware === undefined) problems.add({ ...place, message: 'the case has no firmware' });
    else
      cases.push({ suite, name: cells.name ?? '', file, line, tags, settings: { firmware, ...settings }, tolerance });
  }
  return { name: suite, file, cases };
}

export function readSuites(wanted: readonly string[], problems: Problems): Suite[] {
  const suites: Suite[] = [];
  for (const name of wanted) {
    const file = problems.attempt(() => findSuite(name));
    if (file === undefined || suites.some((other) => resolve(other.file) === resolve(file))) continue;
    const text = problems.attempt(() => readText(file, MAX_BYTES, problems));
    if (text === undefined) continue;
    const suite = parseSuite(text, file, problems);
    const twin = suites.find((other) => foldName(other.name) === foldName(suite.name));
    if (twin) problems.add({ file, message: `it would share its goldens with ${twin.file}; rename one of them` });
    suites.push(suite);
  }
  return suites;
}
