/** Options that `run`, `exec` and `merge` share. */
import type { Argv } from 'yargs';
import type { EngineSettings } from '../simulation/settings/settings.ts';
import { InputError } from '../support/errors.ts';
import { engineOption, flag, repeatable, single, wholeNumber } from './options.ts';
import { DEFAULT_OUT, REPORTER_NAMES, type ReporterName } from './reporters.ts';

export interface EngineArguments {
  engine?: string;
  strict?: boolean;
  fill?: string;
  seed?: string;
}

export function withEngineOptions<T>(yargs: Argv<T>): Argv<T & EngineArguments> {
  return yargs
    .option('strict', flag('Add the checks that follow every instruction'))
    .option('fill', { ...single('RAM and registers at power-up (default: zero)'), choices: ['zero', 'random'] })
    .option('seed', single('The seed of --fill random (default: 1)'))
    .option('engine', engineOption)
    .group(['strict', 'fill', 'seed', 'engine'], 'Emulation:');
}

export function engineSettings({ engine, strict, fill, seed }: EngineArguments): EngineSettings {
  if (seed !== undefined && fill !== 'random') throw new InputError('--seed does nothing without --fill random');
  const randomSeed = fill === 'random' ? wholeNumber('seed', seed ?? '1', 0, 2 ** 32 - 1) : undefined;
  return { engine: engine as EngineSettings['engine'], strict, randomSeed };
}

export interface ReportArguments {
  reporter?: string[];
  out: string;
}

export function withReportOptions<T>(yargs: Argv<T>): Argv<T & ReportArguments> {
  const coerce = (given: string[]): string[] => given.flatMap((names) => names.split(','));
  return yargs
    .option('reporter', { ...repeatable('How to report; repeatable (default: list)'), choices: REPORTER_NAMES, coerce })
    .option('out', { ...single('The folder for reports and the sound of failed cases'), default: DEFAULT_OUT })
    .group(['reporter', 'out'], 'Reports:');
}

export function reporterNames({ reporter = ['list'] }: ReportArguments): ReporterName[] {
  return reporter as ReporterName[];
}
