/** A folder with a suite, its firmware and speech, for the tests of simulations and suites. */
import { join } from 'node:path';
import fc from 'fast-check';
import { type CaseResult, REPORT_FORMAT, REPORT_VERSION, type RunReport } from '../suite/results.ts';
import type { RunOptions } from '../suite/run-suites.ts';
import { InputError } from '../support/errors.ts';
import { scratchFolder } from './command.ts';
import { ENDLESS, program, RAW_PLAYER, rampSpeech } from './sample-firmware.ts';

/** `vectors/suite.csv` holds `suite`. The function gives the absolute path of a file of the project. */
export function sampleProject(
  suite: string,
  files: Record<string, string | Uint8Array> = {},
): (path?: string) => string {
  const folder = scratchFolder({
    'vectors/suite.csv': suite,
    'vectors/raw.asm': RAW_PLAYER,
    'vectors/endless.asm': ENDLESS,
    'vectors/quiet.asm': program(''),
    'vectors/ramp.qfm': rampSpeech(),
    ...files,
  });
  return (path = '') => join(folder, path);
}

/** The options of a plain `harness run suite --jobs 1` in a sample project. */
export function runOptionsFor(path: (path: string) => string, more: Partial<RunOptions> = {}): RunOptions {
  const places = { suites: [path('vectors/suite')], golden: path('golden'), out: path('out') };
  const switches = { update: false, prune: false, keep: false, coverage: false, bail: false, ci: false };
  return { ...places, ...switches, jobs: 1, grep: [], tags: [], lastFailed: false, ...more };
}

export function sampleResult(name: string, more: Partial<CaseResult> = {}): CaseResult {
  const status = more.failures?.length ? 'failed' : 'passed';
  const place = { suite: 'suite', name, file: 'vectors/suite.csv', line: 2 };
  return { ...place, tags: [], status, failures: [], diagnostics: [], hostSeconds: 0.25, ...more };
}

export function sampleReport(cases: CaseResult[], more: Partial<RunReport> = {}): RunReport {
  const orphans = { files: [], outcome: 'listed' as const };
  return { format: REPORT_FORMAT, version: REPORT_VERSION, cases, orphans, hostSeconds: 1.5, ...more };
}

/** The lines of the `InputError` that `action` throws; none if it throws nothing. */
export function refusals(action: () => unknown): string[] {
  try {
    action();
    return [];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.message.split('\n');
  }
}

/** One of `samples`, with a few stretches replaced by marks that mean something to a parser, or by any text. */
export function mutationsOf(samples: readonly string[]): fc.Arbitrary<string> {
  const marks = fc.constantFrom(...',;"\'\n#=<>![]:.-%\\ \t09ex', '', '1e999', '__proto__', 'constructor');
  const edit = fc.tuple(fc.nat(), fc.nat(4), fc.oneof(marks, fc.string({ unit: 'binary', maxLength: 3 })));
  return fc.tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 4 })).map(([sample, edits]) =>
    edits.reduce((text, [position, length, insert]) => {
      const start = position % (text.length + 1);
      return text.slice(0, start) + insert + text.slice(start + length);
    }, sample),
  );
}
