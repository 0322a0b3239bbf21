/** Builds and runs C-- programs for tests. */
import { join } from 'node:path';
import { expect } from 'vitest';
import { Machine } from '../../chip/index.ts';
import { attachStrictChecks } from '../../debug/strict/index.ts';
import { InputError, type Problem } from '../../support/errors.ts';
import { packagePath } from '../../support/package-path.ts';
import { buildFirmware, describeAddress, type Firmware } from '../../toolchain/index.ts';
import { scratchFolder } from '../command.ts';

type Files = Record<string, string | Uint8Array>;

const HOSTILE_MAIN = packagePath('src', 'testing', 'cmm', 'hostile-main.asm');
const MOST_CYCLES = 5_000_000;

export interface Run {
  firmware: Firmware;
  machine: Machine;
  /** The words at a symbol, as signed numbers. */
  words(symbol: string, count?: number): number[];
  /** What `main` or `test` returned. */
  result(): number;
}

/** Writes the files to a scratch folder, and gives the paths of the sources among them. A text is `main.cmm`. */
export function sourcesOf(files: string | Files): string[] {
  const named = typeof files === 'string' ? { 'main.cmm': files } : files;
  const folder = scratchFolder(named);
  return Object.keys(named)
    .filter((name) => /\.(cmm|asm)$/i.test(name))
    .map((name) => join(folder, name));
}

/** Why a build is refused. */
export function problemsOf(files: string | Files): readonly Problem[] {
  try {
    buildFirmware(sourcesOf(files));
  } catch (error) {
    if (error instanceof InputError) return error.problems;
    throw error;
  }
  return [];
}

/** A chip that powers up at random and is under the strict checks. */
export function powerUp(firmware: Firmware, randomSeed = 1): Run {
  const machine = new Machine({ rom: firmware.rom, randomSeed });
  attachStrictChecks(machine, firmware);
  const signed = (name: string): number => (machine.get(name) << 16) >> 16;
  const words = (symbol: string, count = 1): number[] => {
    const first = (firmware.symbols.get(symbol)?.value ?? Number.NaN) / 2;
    return Array.from({ length: count }, (_, index) => signed(`ram:${first + index}`));
  };
  return { firmware, machine, words, result: () => signed(`AC${machine.get('AP0')}`) };
}

/** Expects a halt with no finding. */
export function finish(run: Run): Run {
  const { machine, firmware } = run;
  const stop = machine.run({ maxCycles: MOST_CYCLES });
  expect(machine.diagnostics.map(({ message, pc }) => `${message} in ${describeAddress(firmware, pc)}`)).toEqual([]);
  expect(stop).toBe('halt');
  return run;
}

export function runProgram(files: string | Files): Run {
  return finish(powerUp(buildFirmware(sourcesOf(files))));
}

/** Builds a function `test` to be called from hostile-main.asm, with an interrupt every `period` cycles, or none if 0. */
export function buildUnderStress(sources: string[], period = 0): Firmware {
  return buildFirmware([...sources, HOSTILE_MAIN], { defines: { PERIOD: period } });
}
