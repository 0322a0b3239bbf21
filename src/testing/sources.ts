/** Helpers for tests that build firmware from files. */
import { join } from 'node:path';
import { InputError, type Problem } from '../support/errors.ts';
import { type BuildOptions, buildFirmware, type Firmware } from '../toolchain/index.ts';
import { scratchFolder } from './command.ts';

type Files = Record<string, string | Uint8Array>;

/** Writes `files` to a scratch folder and builds `sources`, by default the first file. Paths are within the folder. */
export function buildScratch(
  files: Files,
  sources = Object.keys(files).slice(0, 1),
  options: BuildOptions = {},
): Firmware {
  const folder = scratchFolder(files);
  const within = (paths: readonly string[] = []): string[] => paths.map((path) => join(folder, path));
  const { libraries, dataRom, includeDirs } = options;
  return buildFirmware(within(sources), {
    ...options,
    libraries: within(libraries),
    dataRom: within(dataRom),
    includeDirs: within(includeDirs),
  });
}

/** The problems with which `action` refuses its input; none if it accepts it. Any other error is thrown on. */
export function problemsOf(action: () => unknown): readonly Problem[] {
  try {
    action();
    return [];
  } catch (error) {
    if (error instanceof InputError) return error.problems;
    throw error;
  }
}

/** The program words from a label or an address. */
export function wordsAt({ rom, symbols }: Firmware, start: string | number, count = 1): number[] {
  const address = typeof start === 'number' ? start : symbols.get(start)?.value;
  if (address === undefined) throw new Error(`no symbol ${start}`);
  return [...rom.subarray(address, address + count)];
}
