/** All that `harness run` does before its first case, which is to find every reason to refuse it. */
import { relative } from 'node:path';
import { isPlayerName } from '../players/names.ts';
import { formatProblem, InputError } from '../support/errors.ts';
import type { Problems } from '../support/problems.ts';
import { isSameFile, notedInputs, noteInputs } from '../support/write-guard.ts';
import type { CasePool } from './case-pool.ts';
import { fingerprintOf } from './fingerprint.ts';
import { adviceOnGoldens, defaultGoldenFolder, holdsGoldens, ownerConflict } from './golden-folder.ts';
import type { RunReport } from './results.ts';
import type { Inspection } from './run-case.ts';
import type { RunListener, RunOptions, RunRequest } from './run-suites.ts';
import { type Selection, selectCases } from './selection.ts';
import type { Case, Suite } from './suite-file.ts';
import { resolvePhrases } from './transcript/accept.ts';

export interface PreparedRun {
  cases: Case[];
  shard?: RunReport['shard'];
  /** The labels that `--phrase` stands for. */
  phrases: string[];
}

export function withGoldenFolder(request: RunRequest, suites: readonly Suite[], listener: RunListener): RunOptions {
  const golden = request.golden ?? relative('.', defaultGoldenFolder(suites, '.'));
  if (isSameFile(golden, request.out)) {
    throw new InputError('--out and --golden are the same folder, where the output would replace the goldens');
  }
  if (suites.some((suite) => holdsGoldens(request.out, suite))) {
    throw new InputError({
      file: request.out,
      message: 'it holds goldens, which the output would replace; give another --out',
    });
  }
  for (const suite of request.golden === undefined ? suites : []) {
    const advice = adviceOnGoldens(golden, suite);
    if (advice) listener.warned?.(advice);
  }
  return { ...request, golden };
}

function namedFiles({ settings: { firmware, speech = [], stimulus, board } }: Case): string[] {
  return [firmware, ...speech, stimulus, board].filter((file) => typeof file === 'string');
}

/** One of `others` for each set of files that none of `cases` has. */
function withOtherFiles(cases: readonly Case[], others: readonly Case[]): Case[] {
  const keyOf = (each: Case): string => JSON.stringify([namedFiles(each), each.settings.device]);
  const byFiles = new Map(others.map((each) => [keyOf(each), each]));
  for (const each of byFiles.size > 0 ? cases : []) byFiles.delete(keyOf(each));
  return [...byFiles.values()];
}

/** Each once, however the cases were shared out. One that names no file is about the settings of its first row. */
function warningsOf(inspections: readonly Inspection[]): string[] {
  const located = new Map<string, string>();
  for (const [warning, row] of inspections.flatMap(({ warnings }) => warnings)) {
    if (!located.has(warning)) located.set(warning, warning.startsWith('warning:') ? `${row}: ${warning}` : warning);
  }
  return [...located.values()];
}

/** `problems` holds what was wrong in the suites themselves. */
export async function prepareRun(
  suites: readonly Suite[],
  problems: Problems,
  options: RunOptions,
  pool: CasePool,
  listener: RunListener,
): Promise<PreparedRun> {
  for (const warning of problems.warnings) listener.warned?.(formatProblem(warning));
  // A suite with faults may have lost the very rows that a filter asks for, so all of it is inspected.
  const selection: Selection =
    problems.count > 0
      ? { cases: suites.flatMap(({ cases }) => cases) }
      : selectCases(suites, options, listener.warned);
  const { cases, others = [] } = selection;
  noteInputs([...new Set(cases.flatMap(namedFiles))].filter((name) => !isPlayerName(name)));

  const inspections = await pool.inspect(cases);
  noteInputs(inspections.flatMap(({ inputs }) => inputs));
  for (const warning of warningsOf(inspections)) listener.warned?.(warning);
  for (const problem of inspections.flatMap((inspection) => inspection.problems)) problems.add(problem);
  for (const suite of options.update ? suites : []) {
    for (const problem of ownerConflict(options.golden, suite)?.problems ?? []) problems.add(problem);
  }
  problems.throwIfAny();

  // Only by reading the other shards' files too can a shard show that they ran the same ones. Their faults are theirs.
  const ofOthers = await pool.inspect(withOtherFiles(cases, others));
  const known = [...inspections, ...ofOthers].flatMap(({ phrases = [] }) => phrases);
  const shard = selection.shard && { ...selection.shard, ran: fingerprintOf(options, suites[0].file, notedInputs()) };
  return { cases, shard, phrases: resolvePhrases(options.phrases ?? [], known) };
}
