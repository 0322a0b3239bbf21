/** One case from start to outcome. This runs on a worker thread, which may die at any time, so it writes no file. */
import { existsSync } from 'node:fs';
import { compareWithGolden, readGolden } from '../audio/compare/golden.ts';
import type { Tolerance } from '../audio/compare/tolerance.ts';
import { type DacRecording, recordingToPcm } from '../audio/dac-recording.ts';
import { digestPdm } from '../audio/pdm/digest.ts';
import { type Coverage, CoverageRecorder } from '../debug/coverage.ts';
import type { Failure } from '../simulation/outcome.ts';
import type { EngineSettings } from '../simulation/settings/settings.ts';
import { type BuildCache, Simulation } from '../simulation/simulation.ts';
import { InputError, type Problem } from '../support/errors.ts';
import { Problems } from '../support/problems.ts';
import { type CaseFiles, caseFiles } from './file-names.ts';
import type { GoldenContent } from './goldens.ts';
import type { CaseResult } from './results.ts';
import type { Case } from './suite-file.ts';

export interface CaseOptions extends EngineSettings {
  golden: string;
  /** The sound of a case that passes is wanted too. */
  keep: boolean;
  coverage: boolean;
}

export interface CaseOutcome
  extends Pick<CaseResult, 'failures' | 'diagnostics' | 'run' | 'tolerated' | 'hostSeconds'> {
  /** What would mend the case, if its goldens are all that is wrong. */
  goldenAction?: 'record' | 'remove';
  sound?: GoldenContent;
  coverage?: Coverage;
}

export type SoundCheck = Pick<CaseOutcome, 'tolerated' | 'goldenAction'> & { failure?: Failure };

function checkSilence(files: CaseFiles, checksSomething: boolean): SoundCheck {
  const golden = [files.wav, files.digest].find(existsSync);
  if (golden) {
    const failure: Failure = { kind: 'audio', message: `made no sound, but has the golden ${golden}` };
    return { failure, goldenAction: checksSomething ? 'remove' : undefined };
  }
  if (checksSomething) return {};
  return { failure: { kind: 'expectation', message: 'made no sound and has no "expect", so it checks nothing' } };
}

export function checkSound(recording: DacRecording, files: CaseFiles, tolerance?: Tolerance): SoundCheck {
  const unusable = (message: string): SoundCheck => ({ failure: { kind: 'golden', message }, goldenAction: 'record' });
  if (existsSync(files.marker)) return unusable(`the recording of its golden was interrupted (${files.marker})`);
  const missing = [files.wav, files.digest].find((file) => !existsSync(file));
  if (missing) return unusable(`has no golden: ${missing} is missing`);
  try {
    const { passed, difference } = compareWithGolden(recording, readGolden(files.wav, files.digest), tolerance);
    if (passed || !difference) return { tolerated: difference?.message };
    return { failure: { kind: 'audio', message: difference.message }, goldenAction: 'record' };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return unusable(error.message);
  }
}

export function runCase(testCase: Case, options: CaseOptions, cache: BuildCache): CaseOutcome {
  const started = performance.now();
  const { engine, strict, randomSeed } = options;
  const simulation = new Simulation({ ...testCase.settings, engine, strict, randomSeed }, cache);
  const recorder = options.coverage ? new CoverageRecorder(simulation.machine, simulation.firmware) : undefined;
  const { stop, cycles, seconds, diagnostics, failures } = simulation.run();

  const { recording } = simulation.machine;
  const { samples, sampleRate } = recordingToPcm(recording);
  const files = caseFiles(options.golden, testCase);
  const { expect = [], until } = testCase.settings;
  const reachedItsPlace = stop === 'until' && typeof until !== 'object';
  const checksSomething =
    expect.length + simulation.timedExpectations.count > 0 || reachedItsPlace || failures.length > 0;
  const checkOutput = (): SoundCheck =>
    samples.length > 0 ? checkSound(recording, files, testCase.tolerance) : checkSilence(files, checksSomething);
  // The sound of a run that a fault cut off would differ only because it was cut off.
  const { failure, goldenAction, tolerated }: SoundCheck = stop === 'fault' ? {} : checkOutput();
  const all = failure?.kind === 'audio' ? [failure, ...failures] : failures.concat(failure ?? []);
  const wantsSound = samples.length > 0 && (all.length > 0 || options.keep);

  return {
    failures: all,
    diagnostics,
    run: { stop, cycles, seconds, samples: samples.length, sampleRate: samples.length > 0 ? sampleRate : 0 },
    tolerated,
    goldenAction: failures.length === 0 ? goldenAction : undefined,
    sound: wantsSound ? { pcm: { samples, sampleRate }, digest: digestPdm(recording) } : undefined,
    coverage: recorder?.coverage,
    hostSeconds: (performance.now() - started) / 1000,
  };
}

export interface Inspection {
  problems: Problem[];
  warnings: string[];
  /** The sources of the firmware that could be built. */
  inputs: string[];
}

/** Sets each case up without running it, which finds every fault in the files and names that it uses. */
export function inspectCases(cases: readonly Case[], { engine }: CaseOptions, cache: BuildCache): Inspection {
  const problems = new Problems();
  const warnings = new Set<string>();
  const inputs = new Set<string>();
  for (const { settings, file, line } of cases) {
    const setUp = (): Simulation => new Simulation({ ...settings, engine }, cache);
    const simulation = problems.attempt(setUp, { file, line });
    for (const warning of simulation?.warnings ?? []) warnings.add(warning);
    for (const input of simulation?.firmware.inputs ?? []) inputs.add(input);
  }
  return { problems: problems.list, warnings: [...warnings], inputs: [...inputs] };
}
