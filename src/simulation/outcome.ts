/** How a run ended and what went wrong in it. Plain JSON, since `report.json` holds it. */
import { hex } from '../isa/memory-map.ts';

/** Why a run ended. `limit` is `duration` or `--max-cycles`; a timeout is a `fault`. */
export type Stop = 'halt' | 'until' | 'limit' | 'fault';

export interface CodePlace {
  pc: number;
  symbol?: string;
  file?: string;
  line?: number;
  /** It is in one of the package's libraries, not in the user's own code. */
  bundled?: true;
}

/** A call in progress, or where the interrupt of a level came. */
export interface Call extends CodePlace {
  interrupt?: number;
}

/** A diagnostic of the chip, placed in the firmware's source. Older reports have no `count` or `calls`. */
export interface Finding extends CodePlace {
  code: string;
  severity: 'error' | 'warning';
  message: string;
  cycle: number;
  seconds: number;
  /** How often it happened. The other fields are those of the first time. */
  count?: number;
  /** Innermost first. */
  calls?: Call[];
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
export function describePlace({ pc, symbol, file, line }: CodePlace): string {
  const address = hex(pc);
  const source = file === undefined ? '' : `${file}:${line}, `;
  return symbol === undefined ? `at ${address}` : `in ${symbol} (${source}${address})`;
}

/** The innermost place in the user's own code, or the finding's if there is none. */
export function ownPlace(finding: Finding): CodePlace {
  return [finding, ...(finding.calls ?? [])].find(({ bundled }) => !bundled) ?? finding;
}

const MOST_CALLS_SHOWN = 6;

/** The calls from the user's own code. A recursion is shown once, and a long chain without its middle. */
function describeCalls(calls: readonly Call[]): string {
  const steps: { text: string; times: number }[] = [];
  let isInterrupted = false;
  for (const { pc, symbol, file, line, bundled, interrupt } of calls) {
    isInterrupted ||= interrupt !== undefined;
    if (bundled) continue;
    const where = `${symbol ?? hex(pc)}${file === undefined ? '' : ` (${file}:${line})`}`;
    const text = `${isInterrupted ? 'interrupting' : 'called from'} ${where}`;
    const last = steps.at(-1);
    if (last?.text === text) last.times++;
    else steps.push({ text, times: 1 });
    isInterrupted = false;
  }
  const texts = steps.map(({ text, times }) => (times === 1 ? text : `${text} ${times} deep`));
  const surplus = texts.length - MOST_CALLS_SHOWN;
  if (surplus > 1) texts.splice(MOST_CALLS_SHOWN - 2, surplus, `${surplus} more calls`);
  return texts.map((text) => `, ${text}`).join('');
}

/** One line for a finding: what, when and where, and then any advice that its message has after a semicolon. */
export function describeFinding(finding: Finding): string {
  const { message, seconds, code, severity, bundled, count = 1, calls = [] } = finding;
  const split = message.includes('; ') ? message.lastIndexOf('; ') : message.length;
  const when = `${count > 1 ? `, ${count} times, first` : ''} at ${formatSeconds(seconds)}`;
  const where = `${describePlace(finding)}${severity === 'error' || bundled ? describeCalls(calls) : ''}`;
  return `${message.slice(0, split)}${when} ${where}${message.slice(split)} [${code}]`;
}
