/** `harness run`: read the suites, refuse them if anything is wrong, then run their cases on worker threads. */
import { resolve } from 'node:path';
import type { Coverage } from '../debug/coverage.ts';
import { formatProblem, InputError } from '../support/errors.ts';
import { Problems } from '../support/problems.ts';
import { CasePool } from './case-pool.ts';
import { findOrphans, isSameFile, removeFiles } from './goldens.ts';
import { type OutputOptions, ResultWriter, skippedResult } from './result-writer.ts';
import { type CaseResult, REPORT_FORMAT, REPORT_VERSION, type RunReport } from './results.ts';
import type { CaseOptions, CaseOutcome } from './run-case.ts';
import { type Filters, type Selection, selectCases } from './selection.ts';
import { type Case, readSuites, type Suite } from './suite-file.ts';
import { resolvePhrases } from './transcript/accept.ts';

export interface RunOptions extends Filters, CaseOptions, OutputOptions {
  suites: readonly string[];
  jobs?: number;
  bail: boolean;
  /** Orphaned goldens fail the run. */
  ci: boolean;
}

export interface RunListener {
  /** Files that the run depends on. They come before any refusal. */
  depends?(files: readonly string[]): void;
  warned?(warning: string): void;
  started?(cases: readonly Case[]): void;
  /** In the order of the suites, whichever thread is first. */
  caseEnded?(result: CaseResult): void;
  covered?(coverage: Coverage): void;
}

/** The cases that a run would take. It reads the suites, and none of the files that they name. */
export function listCases(options: Filters & Pick<RunOptions, 'suites'>, warned?: RunListener['warned']): Case[] {
  const problems = new Problems();
  const suites = readSuites(options.suites, problems);
  for (const warning of problems.warnings) warned?.(formatProblem(warning));
  problems.throwIfAny();
  return selectCases(suites, options).cases;
}

function namedFiles({ settings: { firmware, speech = [], stimulus } }: Case): string[] {
  return [firmware, ...speech, stimulus].filter((file) => typeof file === 'string');
}

async function prepare(
  options: RunOptions,
  pool: CasePool,
  listener: RunListener,
): Promise<[Suite[], Selection, phrases: string[]]> {
  const problems = new Problems();
  const suites = readSuites(options.suites, problems);
  listener.depends?.(suites.map(({ file }) => file));
  for (const warning of problems.warnings) listener.warned?.(formatProblem(warning));
  // A suite with faults may have lost the very rows that a filter asks for, so all of it is inspected.
  const selection =
    problems.list.length > 0 ? { cases: suites.flatMap(({ cases }) => cases) } : selectCases(suites, options);
  listener.depends?.(selection.cases.flatMap(namedFiles));

  const inspections = await pool.inspect(selection.cases);
  listener.depends?.(inspections.flatMap(({ inputs }) => inputs));
  for (const warning of new Set(inspections.flatMap(({ warnings }) => warnings))) listener.warned?.(warning);
  for (const problem of inspections.flatMap((inspection) => inspection.problems)) problems.add(problem);
  problems.throwIfAny();
  const known = inspections.flatMap(({ phrases = [] }) => phrases);
  return [suites, selection, resolvePhrases(options.phrases ?? [], known)];
}

async function runAll(
  suites: Suite[],
  cases: Case[],
  pool: CasePool,
  options: RunOptions,
  listener: RunListener,
): Promise<CaseResult[]> {
  const writers = new Map(suites.map((suite) => [suite.name, new ResultWriter(suite, options)]));
  const results = new Array<CaseResult | undefined>(cases.length);
  let announced = 0;
  let hasFailed = false;
  const take = (outcome: CaseOutcome, index: number): void => {
    const result = (writers.get(cases[index].suite) as ResultWriter).record(cases[index], outcome);
    results[index] = result;
    hasFailed ||= result.status === 'failed';
    if (outcome.coverage) listener.covered?.(outcome.coverage);
    for (let next = results[announced]; next; next = results[++announced]) listener.caseEnded?.(next);
  };
  listener.started?.(cases);
  await pool.runCases(cases, take, () => options.bail && hasFailed);
  return cases.map((testCase, index) => results[index] ?? skippedResult(testCase));
}

interface FinishedRun extends Pick<Selection, 'shard'> {
  suites: Suite[];
  results: CaseResult[];
}

/** The threads and their memory are gone when this returns. */
async function runOnThreads(options: RunOptions, listener: RunListener): Promise<FinishedRun> {
  const pool = new CasePool(options.jobs, options);
  try {
    const [suites, { cases, shard }, phrases] = await prepare(options, pool, listener);
    return { suites, shard, results: await runAll(suites, cases, pool, { ...options, phrases }, listener) };
  } finally {
    await pool.close();
  }
}

function settleOrphans(
  suites: Suite[],
  results: CaseResult[],
  { golden, prune, ci }: RunOptions,
): RunReport['orphans'] {
  const files = suites.flatMap((suite) => findOrphans(golden, suite));
  // The orphan may be the only golden of a renamed case that could not be recorded.
  if (prune && results.every(({ status }) => status !== 'failed')) {
    removeFiles(files);
    return { files, outcome: 'pruned' };
  }
  return { files, outcome: ci && files.length > 0 ? 'failed' : 'listed' };
}

export async function runSuites(options: RunOptions, listener: RunListener = {}): Promise<RunReport> {
  const { golden, out } = options;
  if (resolve(golden) === resolve(out) || isSameFile(golden, out)) {
    throw new InputError('--out and --golden are the same folder, where the output would replace the goldens');
  }
  const started = performance.now();
  const { suites, shard, results } = await runOnThreads(options, listener);
  const orphans = settleOrphans(suites, results, options);
  const hostSeconds = (performance.now() - started) / 1000;
  return { format: REPORT_FORMAT, version: REPORT_VERSION, shard, cases: results, orphans, hostSeconds };
}
