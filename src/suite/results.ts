/** What a run of suites found. This is also the content of `report.json`, so everything here is plain JSON. */
import type { Failure, Finding, Stop } from '../simulation/outcome.ts';
import type { Said } from '../simulation/transcript/entry.ts';
import type { PhraseDifference } from './transcript/differences.ts';

export const REPORT_FORMAT = 'msp50-harness-report';
export const REPORT_VERSION = 1;

/** `updated`: its goldens were written. `skipped`: `--bail` ended the run first. */
export type CaseStatus = 'passed' | 'failed' | 'updated' | 'skipped';

/** A failure that the transcript explains has both of these. */
export interface CaseFailure extends Failure {
  /** The same words in every case that fails for the same reason. */
  cause?: string;
  difference?: PhraseDifference;
}

export interface CaseResult {
  suite: string;
  name: string;
  /** The suite file and the line of the case's row. */
  file: string;
  line: number;
  tags: string[];
  status: CaseStatus;
  /** The first is the headline. Empty unless the case failed. */
  failures: CaseFailure[];
  /** Of an updated case: how it differed from the golden that it replaced. */
  accepted?: CaseFailure[];
  diagnostics: Finding[];
  /** Absent if the firmware never ran. */
  run?: { stop: Stop; cycles: number; seconds: number; samples: number; sampleRate: number };
  said?: Said[];
  /** Of a case that differs from a golden that has a transcript. */
  goldenSaid?: Said[];
  hostSeconds: number;
  /** The difference that `tolerance` let pass. */
  tolerated?: string;
  /** Of a failed case, where they exist. The paths are as given, so relative ones start at the working folder. */
  goldenWav?: string;
  actualWav?: string;
  /** The shell command that accepts the change, where recording new goldens would mend the case. */
  accept?: string;
}

/** The `index`-th of `count` parts, from 1. */
export interface Shard {
  index: number;
  count: number;
}

/** The options that bear on a verdict, and a digest of each file that any of the shards reads. */
export type Fingerprint = Record<'options' | 'files', Record<string, string>>;

export interface RunReport {
  format: typeof REPORT_FORMAT;
  version: typeof REPORT_VERSION;
  /** `selection` is a digest of all the cases that were split, the same in every shard of one run. */
  shard?: Shard & { selection: string; ran?: Fingerprint };
  /** Of a merged report: the shards whose reports were not given. Any fails it. */
  missingShards?: Shard[];
  /** In the order of the suites. */
  cases: CaseResult[];
  /** Golden files that no case owns, and whether they fail the run or were removed by `--prune`. */
  orphans: { files: string[]; outcome: 'listed' | 'failed' | 'pruned' };
  hostSeconds: number;
}

export function countByStatus(cases: readonly CaseResult[]): Record<CaseStatus, number> {
  const counts = { passed: 0, failed: 0, updated: 0, skipped: 0 };
  for (const { status } of cases) counts[status]++;
  return counts;
}

export function hasFailed({ cases, orphans, missingShards = [] }: RunReport): boolean {
  return missingShards.length > 0 || orphans.outcome === 'failed' || cases.some(({ status }) => status === 'failed');
}

/** Unique among all suites of a run, since no suite's name holds a slash. */
export function caseKey({ suite, name }: Pick<CaseResult, 'suite' | 'name'>): string {
  return `${suite}/${name}`;
}
