/** Turns what the checks reported into findings that lead to the cause: rated, placed in the source, one for each cause. */
import type { Severity } from '../chip/checks.ts';
import { type CheckCode, type Diagnostic, type Machine, TICKS_PER_SECOND } from '../chip/index.ts';
import { INTERRUPT, INTERRUPT_SOURCES } from '../chip/peripherals/interrupts.ts';
import { counted } from '../debug/names.ts';
import { RAM_BYTES } from '../isa/memory-map.ts';
import { displayPath } from '../support/display-path.ts';
import type { Firmware } from '../toolchain/firmware.ts';
import { locate, symbolUpTo } from '../toolchain/locate.ts';
import { type CodePlace, type Finding, ownPlace } from './outcome.ts';
import { isChecked, type Severities, severityOf } from './settings/severities.ts';

interface Run {
  machine: Machine;
  firmware: Firmware;
  checks?: Severities;
  strict?: boolean;
}

/** Findings on how a run ended, which `checks` cannot rate. */
const END_SEVERITIES = { timeout: 'error', 'max-cycles': 'warning' } as const;
type EndCode = keyof typeof END_SEVERITIES;

export type Reported = Omit<Diagnostic, 'code'> & { code: CheckCode | EndCode };

const PAST_RAM = 'past RAM';

/** The run's end, as if a check had reported it. */
export function reportEnd({ cycles, time, pc, calls }: Machine, code: EndCode, message: string): Reported {
  return { code, cause: pc, message, cycle: cycles, time, pc, calls: calls.frames, count: 1 };
}

export function findingsOf(diagnostics: readonly Reported[], run: Run): Finding[] {
  const findings: Finding[] = [];
  const byCause = new Map<string, Finding>();
  const rated = diagnostics.map((diagnostic) => ({ diagnostic, severity: rate(diagnostic, run) }));
  const hasUnderrun = rated.some(({ diagnostic, severity }) => isOfTheDac(diagnostic) && severity === 'error');
  for (const { diagnostic, severity } of rated) {
    const { code, cycle, time, pc, calls, count } = diagnostic;
    // The DAC's interrupt is lost in the very periods that go without a sample.
    const isEcho = hasUnderrun && code === 'lost-interrupt' && severity === 'warning' && isOfTheDac(diagnostic);
    if (severity === 'off' || isEcho) continue;
    const finding: Finding = {
      code,
      severity,
      message: explain(diagnostic, run),
      cycle,
      seconds: time / TICKS_PER_SECOND,
      ...placeOf(run.firmware, pc),
      count: code === 'stack-overflow' ? 1 : count,
      calls: calls.toReversed().map(({ from, level }) => ({ ...placeOf(run.firmware, from), interrupt: level })),
    };
    const causes = causesOf(diagnostic, finding).map((cause) => `${code} ${severity} ${cause}`);
    const earlier = causes.map((cause) => byCause.get(cause)).find((known) => known !== undefined);
    if (earlier) earlier.count = (earlier.count ?? 1) + (finding.count ?? 1);
    else findings.push(finding);
    for (const cause of causes) byCause.set(cause, earlier ?? finding);
    // It has destroyed variables or return addresses, so whatever comes after says nothing new.
    if (code === 'stack-overflow' && severity === 'error') break;
  }
  return findings;
}

/** Return addresses have been lost, so nothing that the run has done since is worth judging. */
export function hasLostItsStack(diagnostics: readonly Reported[], checks?: Severities): boolean {
  return diagnostics.some((diagnostic) => diagnostic.cause === PAST_RAM && rate(diagnostic, { checks }) === 'error');
}

function isOfTheDac({ cause }: Reported): boolean {
  return cause === INTERRUPT_SOURCES[INTERRUPT.dac];
}

/** A stack past RAM is also an access past RAM, so a case that tolerates the one tolerates the other. */
function rate({ code, cause }: Reported, { checks = {}, strict }: Pick<Run, 'checks' | 'strict'>): Severity {
  if (code === 'timeout' || code === 'max-cycles') return END_SEVERITIES[code];
  if (!isChecked(code, { checks, strict })) return 'off';
  return severityOf(cause === PAST_RAM && !(code in checks) ? 'ram-range' : code, checks);
}

function placeOf(firmware: Firmware, pc: number): CodePlace {
  const { symbol, file, line } = locate(firmware, pc);
  const bundled = symbol === undefined ? undefined : symbolUpTo(firmware, 'rom', pc)?.bundled;
  return { pc, symbol, file: file && displayPath(file), line, bundled };
}

/** Findings of one code that share any of these are one. */
function causesOf({ code, cause, message }: Reported, finding: Finding): string[] {
  if (code === 'stack-overflow') return ['the stack'];
  if (typeof cause === 'string') return [];
  const { file, line } = ownPlace(finding);
  // The message names the variable, which is as unwritten at one line as at the next.
  return [file === undefined ? [] : `${file}:${line}`, code === 'uninitialized-read' ? message : []].flat();
}

function explain(diagnostic: Reported, run: Run): string {
  const { code, cause, message } = diagnostic;
  if (code !== 'stack-overflow') return message;
  const advice = cause === PAST_RAM ? weighStack(diagnostic, run.firmware) : undefined;
  return `stack overflow: ${advice === undefined ? message : `${message.split('; ')[0]}; ${advice}`}`;
}

/** Names the routine that holds most of the stack. Nothing is known of a stack that is not above the variables. */
function weighStack({ pc, calls }: Reported, firmware: Firmware): string | undefined {
  const base = firmware.ramEnd;
  if (!firmware.symbols.get('__start')?.bundled || calls.some(({ slot }) => slot < base)) return undefined;
  const bounds = [base, ...calls.map(({ slot }) => Math.min(slot, RAM_BYTES - 2)), RAM_BYTES - 2];
  const holders = new Map<string, { words: number; calls: number }>();
  for (const [depth, address] of [...calls.map(({ from }) => from), pc].entries()) {
    const { symbol = 'the code at reset' } = locate(firmware, calls[depth - 1]?.entry ?? address);
    const held = holders.get(symbol) ?? { words: 0, calls: 0 };
    holders.set(symbol, { words: held.words + (bounds[depth + 1] - bounds[depth]) / 2, calls: held.calls + 1 });
  }
  const [[name, most]] = [...holders].sort(([, a], [, b]) => b.words - a.words);
  const room = counted((RAM_BYTES - 2 - base) / 2, 'word');
  return `the variables leave it ${room}, of which ${name} holds ${most.words}${most.calls > 1 ? ` in ${most.calls} calls` : ''}`;
}
