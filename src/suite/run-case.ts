/** One case from start to outcome. This runs on a worker thread, which may die at any time, so it writes no file. */
import { recordingToPcm } from '../audio/dac-recording.ts';
import { type Coverage, CoverageRecorder } from '../debug/coverage.ts';
import { bindExpectation } from '../simulation/expect.ts';
import { parseExpectation } from '../simulation/settings/expectations.ts';
import type { EngineSettings } from '../simulation/settings/settings.ts';
import { type BuildCache, Simulation } from '../simulation/simulation.ts';
import { saidOf } from '../simulation/transcript/entry.ts';
import type { Problem } from '../support/errors.ts';
import { accepts, Problems, quote } from '../support/problems.ts';
import { checkSilence, checkSound, goldenContent, type SoundCheck } from './check-sound.ts';
import { caseFiles } from './file-names.ts';
import type { GoldenContent } from './goldens.ts';
import type { CaseResult } from './results.ts';
import type { Case } from './suite-file.ts';
import { transcribedSound } from './transcript/control-run.ts';

export interface CaseOptions extends EngineSettings {
  golden: string;
  /** The sound of a case that passes is wanted too. */
  keep: boolean;
  update: boolean;
  coverage: boolean;
}

export interface CaseOutcome extends SoundCheck, Pick<CaseResult, 'diagnostics' | 'run' | 'said' | 'hostSeconds'> {
  sound?: GoldenContent;
  coverage?: Coverage;
}

export function runCase(testCase: Case, options: CaseOptions, cache: BuildCache): CaseOutcome {
  const started = performance.now();
  const { engine, strict, randomSeed } = options;
  const simulation = new Simulation({ ...testCase.settings, engine, strict, randomSeed }, cache);
  const recorder = options.coverage ? new CoverageRecorder(simulation.machine, simulation.firmware) : undefined;
  const { stop, cycles, seconds, diagnostics, failures } = simulation.run();

  const { recording } = simulation.machine;
  const { samples, sampleRate } = recordingToPcm(recording);
  // A control run takes over the translator, so all that lives in the chip is read before it.
  const coverage = recorder?.coverage;
  const sound = transcribedSound(simulation, { ...testCase.settings, engine, randomSeed }, cache);
  const files = caseFiles(options.golden, testCase);
  const { expect = [], until } = testCase.settings;
  const reachedItsPlace = stop === 'until' && typeof until !== 'object';
  const checksSomething =
    expect.length + simulation.timedExpectations.count > 0 || reachedItsPlace || failures.length > 0;
  const checkOutput = (): SoundCheck =>
    samples.length > 0 ? checkSound(sound, files, testCase.tolerance) : checkSilence(files, checksSomething);
  // The sound of a run that a fault cut off would differ only because it was cut off.
  const check: SoundCheck = stop === 'fault' ? { failures: [] } : checkOutput();
  const all = check.failures[0]?.kind === 'audio' ? [...check.failures, ...failures] : [...failures, ...check.failures];
  // Only a case whose goldens are all that is wrong can be mended.
  const goldenAction = failures.length === 0 ? check.goldenAction : undefined;
  const wantsSound = all.length > 0 || options.keep || (options.update && goldenAction !== undefined);

  return {
    ...check,
    failures: all,
    diagnostics,
    run: { stop, cycles, seconds, samples: samples.length, sampleRate: samples.length > 0 ? sampleRate : 0 },
    said: sound.entries.map(saidOf),
    goldenAction,
    sound: samples.length > 0 && wantsSound ? goldenContent(sound) : undefined,
    coverage,
    hostSeconds: (performance.now() - started) / 1000,
  };
}

export interface Inspection {
  problems: Problem[];
  /** Each warning, with the first row that has it as `file:line`. */
  warnings: [warning: string, row: string][];
  /** The sources of the firmware that could be built. */
  inputs: string[];
  /** The labels of each phrase in their ROMs. */
  phrases?: string[][];
}

/** `x=1,y=2` without quotes makes a tag of `y=2`. Only the firmware tells that from a tag such as `priority=1`. */
function warnOfTags(tags: readonly string[], simulation: Simulation): void {
  for (const tag of tags.filter((text) => /[=<>]/.test(text))) {
    if (!accepts(() => bindExpectation(parseExpectation(tag), simulation))) continue;
    simulation.warn(`${quote(tag)} is a tag, and is not checked; if it is an expectation, move it to "expect"`);
  }
}

/** Sets each case up without running it, which finds every fault in the files and names that it uses. */
export function inspectCases(cases: readonly Case[], { engine }: CaseOptions, cache: BuildCache): Inspection {
  const problems = new Problems();
  const warnings = new Map<string, string>();
  const inputs = new Set<string>();
  const phrases = new Set<string[]>();
  for (const { settings, tags, file, line } of cases) {
    const setUp = (): Simulation => new Simulation({ ...settings, engine }, cache);
    const simulation = problems.attempt(setUp, { file, line });
    if (simulation) warnOfTags(tags, simulation);
    for (const warning of simulation?.warnings ?? []) {
      if (!warnings.has(warning)) warnings.set(warning, `${file}:${line}`);
    }
    for (const input of simulation?.firmware.inputs ?? []) inputs.add(input);
    for (const { labels } of simulation?.transcript.phrases.all ?? []) phrases.add(labels);
  }
  return { problems: problems.list, warnings: [...warnings], inputs: [...inputs], phrases: [...phrases] };
}
