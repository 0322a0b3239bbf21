/** One case from start to verdict. This runs on a worker thread, which may die at any time, so it writes no file. */
import { existsSync } from 'node:fs';
import { compareWithGolden, readGolden } from '../../audio/compare/golden.ts';
import type { Tolerance } from '../../audio/compare/tolerance.ts';
import { type DacRecording, recordingToPcm } from '../../audio/dac-recording.ts';
import { digestPdm } from '../../audio/pdm/digest.ts';
import { type Coverage, CoverageRecorder } from '../../debug/coverage.ts';
import { InputError, type Problem } from '../../support/errors.ts';
import { type CaseFiles, caseFiles } from '../file-names.ts';
import type { CaseResult, Failure } from '../results.ts';
import { Problems } from '../settings/problems.ts';
import type { EngineSettings } from '../settings/settings.ts';
import type { Case } from '../settings/suite.ts';
import { type BuildCache, Simulation } from '../simulation/index.ts';
import type { Sound } from './goldens.ts';

export interface JudgeOptions extends EngineSettings {
  golden: string;
  /** The sound of a case that passes is wanted too. */
  keep: boolean;
  coverage: boolean;
}

export interface Verdict extends Pick<CaseResult, 'failures' | 'diagnostics' | 'run' | 'tolerated' | 'hostSeconds'> {
  /** What would mend the case, if its goldens are all that is wrong. */
  remedy?: 'record' | 'remove';
  sound?: Sound;
  coverage?: Coverage;
}

export type SoundVerdict = Pick<Verdict, 'tolerated' | 'remedy'> & { failure?: Failure };

function judgeSilence(files: CaseFiles, checksSomething: boolean): SoundVerdict {
  const golden = [files.wav, files.digest].find(existsSync);
  if (golden) {
    const failure: Failure = { kind: 'audio', message: `made no sound, but has the golden ${golden}` };
    return { failure, remedy: checksSomething ? 'remove' : undefined };
  }
  if (checksSomething) return {};
  return { failure: { kind: 'expectation', message: 'made no sound and has no "expect", so it checks nothing' } };
}

export function judgeSound(recording: DacRecording, files: CaseFiles, tolerance?: Tolerance): SoundVerdict {
  const unusable = (message: string): SoundVerdict => ({ failure: { kind: 'golden', message }, remedy: 'record' });
  if (existsSync(files.marker)) return unusable(`the recording of its golden was interrupted (${files.marker})`);
  const missing = [files.wav, files.digest].find((file) => !existsSync(file));
  if (missing) return unusable(`has no golden: ${missing} is missing`);
  try {
    const { passed, difference } = compareWithGolden(recording, readGolden(files.wav, files.digest), tolerance);
    if (passed || !difference) return { tolerated: difference?.message };
    return { failure: { kind: 'audio', message: difference.message }, remedy: 'record' };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return unusable(error.message);
  }
}

export function judgeCase(testCase: Case, options: JudgeOptions, cache: BuildCache): Verdict {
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
  const checksSomething = expect.length > 0 || reachedItsPlace || failures.length > 0;
  const judgeOutput = (): SoundVerdict =>
    samples.length > 0 ? judgeSound(recording, files, testCase.tolerance) : judgeSilence(files, checksSomething);
  // The sound of a run that a fault cut off would differ only because it was cut off.
  const { failure, remedy, tolerated }: SoundVerdict = stop === 'fault' ? {} : judgeOutput();
  const all = failure?.kind === 'audio' ? [failure, ...failures] : failures.concat(failure ?? []);
  const wantsSound = samples.length > 0 && (all.length > 0 || options.keep);

  return {
    failures: all,
    diagnostics,
    run: { stop, cycles, seconds, samples: samples.length, sampleRate: samples.length > 0 ? sampleRate : 0 },
    tolerated,
    remedy: failures.length === 0 ? remedy : undefined,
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
export function inspectCases(cases: readonly Case[], { engine }: JudgeOptions, cache: BuildCache): Inspection {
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
