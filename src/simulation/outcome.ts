/** How a run ended and what went wrong in it. Plain JSON, since `report.json` holds it. */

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
