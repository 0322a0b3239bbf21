/** The options of `exec` that look inside a run. */

import type { Argv } from 'yargs';
import type { DebugFindings, DebugRequest, TraceBound } from '../debug/session.ts';
import type { ChipRun } from '../simulation/chip-run.ts';
import { parseDuration } from '../support/duration.ts';
import { InputError } from '../support/errors.ts';
import { forOption } from '../support/problems.ts';
import { isTime } from '../toolchain/places.ts';
import { flag, repeatable, single, wholeNumber } from './options.ts';

export interface DebugArguments {
  trace?: boolean;
  'trace-from'?: string;
  'trace-to'?: string;
  'trace-in'?: string[];
  break?: string[];
  watch?: string[];
  hits?: string;
  vcd?: string;
  'vcd-pulses'?: boolean;
  profile?: boolean;
  fidelity?: boolean;
}

const OPTIONS = {
  trace: flag('Print each instruction with its source line and what it changed'),
  'trace-from': single('Trace from this time (20ms, 5000cy), label or file:line'),
  'trace-to': single('Trace up to this time, label or file:line'),
  'trace-in': repeatable('Trace only this routine and what it calls; repeatable'),
  break: repeatable('Print the state and call stack at this label, address or file:line, and go on; repeatable'),
  watch: repeatable('The same when this variable or RAM address is written, or this register changes; repeatable'),
  hits: single('How many hits of each --break and --watch to print (default: 10)'),
  vcd: single('Write pins, interrupts and the DAC to this file, for GTKWave or PulseView'),
  'vcd-pulses': flag('Add every pulse of DAC_P and DAC_M to the VCD file (large)'),
  profile: flag('Print cycles by routine, load, interrupt latency and stack depth'),
  fidelity: flag('List the inferred opcodes, behaviour and rulings that the run relied on'),
};
const OPTION_NAMES = Object.keys(OPTIONS) as (keyof DebugArguments)[];
const MAX_HITS = 1e9;

export function withDebugOptions<T>(yargs: Argv<T>): Argv<T & DebugArguments> {
  return (yargs.options(OPTIONS) as Argv<T & DebugArguments>)
    .group(OPTION_NAMES, 'Looking inside:')
    .example('$0 exec main.asm --trace-in timer_isr --trace-to 5ms', 'Trace one handler for five milliseconds')
    .example('$0 exec main.cmm --watch count --break main.cmm:12', 'See who writes a variable, and the state at a line')
    .example('$0 exec celp --speech hello.qfm --profile', 'See where the cycles go');
}

/** Call it before the run, and `finish` after it. The text goes to standard error if `json` needs standard output. */
export async function startDebugging(
  argv: DebugArguments & { json?: boolean },
  { machine, firmware, transcript }: ChipRun,
): Promise<{ finish(): DebugFindings }> {
  if (OPTION_NAMES.every((name) => argv[name] === undefined)) return { finish: () => ({}) };
  const { DebugSession } = await import('../debug/session.ts');
  const { LineWriter } = await import('../debug/line-writer.ts');
  const { printable } = await import('../report/wording.ts');
  const writer = new LineWriter(argv.json ? 2 : 1, () => machine.requestStop());
  const session = new DebugSession(machine, firmware, { ...requestOf(argv), transcript }, (line) =>
    writer.write(printable(line)),
  );
  return {
    finish() {
      try {
        return session.finish();
      } finally {
        writer.flush();
      }
    },
  };
}

function requestOf(argv: DebugArguments): DebugRequest {
  const { vcd, hits, profile, fidelity } = argv;
  if (argv['vcd-pulses'] && vcd === undefined) throw new InputError('--vcd-pulses does nothing without --vcd FILE');
  if (hits !== undefined && !argv.break && !argv.watch) {
    throw new InputError('--hits does nothing without --break or --watch');
  }
  const trace = {
    from: traceBound('trace-from', argv['trace-from']),
    to: traceBound('trace-to', argv['trace-to']),
    inside: argv['trace-in'],
  };
  return {
    trace: argv.trace || Object.values(trace).some((limit) => limit !== undefined) ? trace : undefined,
    breaks: argv.break,
    watches: argv.watch,
    hits: hits === undefined ? undefined : wholeNumber('hits', hits, 0, MAX_HITS),
    vcd: vcd === undefined ? undefined : { file: vcd, pulses: argv['vcd-pulses'] },
    profile,
    fidelity,
  };
}

/** Digits alone are refused as a time without its unit: as an address they would quietly trace nothing. */
function traceBound(option: string, text: string | undefined): TraceBound | undefined {
  if (text === undefined || !(isTime(text) || /^\d+$/.test(text))) return text;
  return forOption(option, () => parseDuration(text));
}
