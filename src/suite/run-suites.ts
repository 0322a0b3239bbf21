/** `harness run`: read the suites, refuse them if anything is wrong, then run their cases on worker threads. */
import type { Coverage } from '../debug/coverage.ts';
import { formatProblem } from '../support/errors.ts';
import { removeFiles } from '../support/files.ts';
import { Problems } from '../support/problems.ts';
import { CasePool } from './case-pool.ts';
import { claimGoldens } from './golden-folder.ts';
import { findOrphans } from './goldens.ts';
import { prepareRun, withGoldenFolder } from './prepare-run.ts';
import { type OutputOptions, ResultWriter, skippedResult } from './result-writer.ts';
import { type CaseResult, REPORT_FORMAT, REPORT_VERSION, type RunReport } from './results.ts';
import type { CaseOptions, CaseOutcome } from './run-case.ts';
import { type Filters, selectCases } from './selection.ts';
import { type Case, readSuites, type Suite } from './suite-file.ts';

export interface RunOptions extends Filters, CaseOptions, OutputOptions {
  suites: readonly string[];
  jobs?: number;
  bail: boolean;
  /** Orphaned goldens fail the run. */
  ci: boolean;
}

/** Without `golden`, the goldens are those of the project. */
export type RunRequest = Omit<RunOptions, 'golden'> & { golden?: string };

export interface RunListener {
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
  return selectCases(suites, options, warned).cases;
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

/** The threads and their memory are gone when this returns. */
async function runOnThreads(
  suites: Suite[],
  problems: Problems,
  options: RunOptions,
  listener: RunListener,
): Promise<Pick<RunReport, 'shard' | 'cases'>> {
  const pool = new CasePool(options.jobs, options);
  try {
    const { cases, shard, phrases } = await prepareRun(suites, problems, options, pool, listener);
    return { shard, cases: await runAll(suites, cases, pool, { ...options, phrases }, listener) };
  } finally {
    await pool.close();
  }
}

function settleOrphans(suites: Suite[], results: CaseResult[], options: RunOptions): RunReport['orphans'] {
  const { golden, prune, ci, names = [] } = options;
  const files = suites.flatMap((suite) => findOrphans(golden, suite));
  // The orphan may be the only golden of a renamed case that could not be recorded.
  if (prune && names.length === 0 && results.every(({ status }) => status !== 'failed')) {
    removeFiles(files);
    return { files, outcome: 'pruned' };
  }
  return { files, outcome: ci && files.length > 0 ? 'failed' : 'listed' };
}

export async function runSuites(request: RunRequest, listener: RunListener = {}): Promise<RunReport> {
  const started = performance.now();
  const problems = new Problems();
  const suites = readSuites(request.suites, problems);
  const options = withGoldenFolder(request, suites, listener);
  const { shard, cases } = await runOnThreads(suites, problems, options, listener);
  for (const suite of options.update ? suites : []) claimGoldens(options.golden, suite);
  const orphans = settleOrphans(suites, cases, options);
  const hostSeconds = (performance.now() - started) / 1000;
  return { format: REPORT_FORMAT, version: REPORT_VERSION, shard, cases, orphans, hostSeconds };
}
