/** What a run of suites found. This is also the content of `report.json`, so everything here is plain JSON. */

export const REPORT_FORMAT = 'msp50-harness-report';
export const REPORT_VERSION = 1;

/** Why a run ended. `limit` is `duration` or `--max-cycles`; a timeout is a `fault`. */
export type Stop = 'halt' | 'until' | 'limit' | 'fault';

/** A diagnostic of the chip, placed in the firmware's source. */
export interface Finding {
  code: string;
  severity: 'error' | 'warning';
  message: string;
  cycle: number;
  seconds: number;
  pc: number;
  symbol?: string;
  file?: string;
  line?: number;
}

export type FailureKind =
  | 'audio' // the WAV or the PDM stream differs from the golden
  | 'golden' // the golden is missing or unreadable
  | 'expectation' // an `expect` entry, `until` or the sample rate does not hold
  | 'fault' // a check of severity `error`, or a timeout
  | 'error'; // the case could not be run to its end

export interface Failure {
  kind: FailureKind;
  /** A whole phrase, such as `differs from 0.412 s (sample 3296): 80 samples repeated, identical after that`. */
  message: string;
}

/** `updated`: its goldens were written. `skipped`: `--bail` ended the run first. */
export type CaseStatus = 'passed' | 'failed' | 'updated' | 'skipped';

export interface CaseResult {
  suite: string;
  name: string;
  /** The suite file and the line of the case's row. */
  file: string;
  line: number;
  tags: string[];
  status: CaseStatus;
  /** The first is the headline. Empty unless the case failed. */
  failures: Failure[];
  diagnostics: Finding[];
  /** Absent if the firmware never ran. */
  run?: { stop: Stop; cycles: number; seconds: number; samples: number; sampleRate: number };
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

export interface RunReport {
  format: typeof REPORT_FORMAT;
  version: typeof REPORT_VERSION;
  /** `selection` is a digest of all the cases that were split, the same in every shard of one run. */
  shard?: Shard & { selection: string };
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

export function formatSeconds(seconds: number): string {
  return `${seconds.toFixed(seconds > 0 && seconds < 0.01 ? 6 : 3)} s`;
}

/** `in synthesis_filter (firmware/talk/celp.asm:141)`, or the bare address for a ROM without symbols. */
export function describePlace({ pc, symbol, file, line }: Pick<Finding, 'pc' | 'symbol' | 'file' | 'line'>): string {
  const address = `0x${pc.toString(16).toUpperCase().padStart(4, '0')}`;
  const source = file === undefined ? '' : `${file}:${line}, `;
  return symbol === undefined ? `at ${address}` : `in ${symbol} (${source}${address})`;
}

/** One line for a diagnostic: what, when and where, and then any advice that its message has after a semicolon. */
export function describeFinding(finding: Finding): string {
  const { message, seconds, code } = finding;
  const split = message.includes('; ') ? message.lastIndexOf('; ') : message.length;
  const when = `at ${formatSeconds(seconds)} ${describePlace(finding)}`;
  return `${message.slice(0, split)} ${when}${message.slice(split)} [${code}]`;
}

/** Unique among all suites of a run, since no suite's name holds a slash. */
export function caseKey({ suite, name }: Pick<CaseResult, 'suite' | 'name'>): string {
  return `${suite}/${name}`;
}
