/** Which registers a function changes, so that code which interrupts another saves those and no more. */
import type { Routine } from '../check/program.ts';
import type { Line } from './code.ts';
import { reachable } from './flow.ts';

/** Besides STAT, A0 and A0~, which all code changes, and R5 and R7, which it keeps. In the order of saving. */
export const REGISTERS = [
  ...['r0', 'r1', 'r2', 'r3', 'r4', 'r6', 'mr', 'ph', 'sv', 'dp'],
  ...['str', 'ap0', 'ap1', 'ap2', 'ap3', 'accumulators'],
];

const ARITHMETIC_LIBRARY = ['ph', 'sv'];
const FUNCTION_LIBRARY = ['r0', 'r1', 'r2', 'r3', 'r4', 'mr', 'ph', 'sv', 'dp'];
const WRITES_PH = new Set(['multpl', 'shltpl', 'shl']);

export interface CompiledFunction {
  routine: Routine;
  /** By its own instructions. */
  changes: string[];
  /** The labels that it calls, each with the bundled header that declares it, if one does. */
  calls: Map<string, string | undefined>;
}

/** The functions of one file, by label. */
export type CompiledFile = ReadonlyMap<string, CompiledFunction>;

export function describeFunction(
  routine: Routine,
  lines: readonly Line[],
  headers: ReadonlyMap<string, string>,
): CompiledFunction {
  const labels = lines.flatMap((line) => (line.kind === 'call' && !line.library ? line.label : []));
  return {
    routine,
    changes: [...new Set(lines.flatMap(changedBy))],
    calls: new Map(labels.map((label) => [label, headers.get(label)])),
  };
}

function changedBy(line: Line): string[] {
  if (line.kind === 'assembly') return REGISTERS;
  if (line.kind === 'call') return line.library ? ARITHMETIC_LIBRARY : [];
  if (line.kind !== 'instruction') return [];
  const [target, source] = line.operands.map(({ text }) => text);
  if (WRITES_PH.has(line.mnemonic)) return ['ph'];
  if (source === '*a0') return ['dp'];
  return REGISTERS.includes(target) ? [target] : [];
}

export interface Footprint {
  /** In the order of `REGISTERS`. */
  registers: string[];
  /** It can lead to a routine of the talk library that plays a phrase or waits for one. */
  speaks: boolean;
}

/** Follows calls through every C-- file. Assembly that is not ours may change anything, as the calling rules allow. */
export function footprintOf(start: CompiledFunction, files: readonly CompiledFile[]): Footprint {
  const changed = new Set<string>();
  let speaks = false;
  reachable([start], (caller) => {
    for (const register of caller.changes) changed.add(register);
    const own = files.find((file) => file.get(caller.routine.label) === caller);
    return [...caller.calls].flatMap(([label, header]) => {
      const callee = own?.get(label) ?? files.map((file) => file.get(label)).find((found) => found?.routine.exported);
      if (callee) return callee;
      const isSpeech = header === 'talk.h' && label.startsWith('_speak') && label !== '_speak_stop';
      speaks ||= isSpeech;
      for (const register of changedOutside(header, isSpeech, label)) changed.add(register);
      return [];
    });
  });
  return { registers: REGISTERS.filter((register) => changed.has(register)), speaks };
}

function changedOutside(header: string | undefined, isSpeech: boolean, label: string): string[] {
  if (header === undefined || isSpeech) return REGISTERS;
  return header === 'talk.h' && label !== '_talk_init' ? [] : FUNCTION_LIBRARY;
}
