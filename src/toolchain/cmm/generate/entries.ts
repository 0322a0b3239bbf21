/**
 * The assembly through which an interrupt, or the talk library's tick, enters a C-- function. What it must save depends
 * on all that the function calls, so it is made once every file has been compiled.
 */

import { hex, INTERRUPT_VECTORS } from '../../../isa/memory-map.ts';
import { quote } from '../../../support/problems.ts';
import { HANDLER_NAMES, TICK_LABEL } from '../check/program.ts';
import type { Diagnostics } from '../diagnostics.ts';
import { type CompiledFile, type CompiledFunction, footprintOf } from './footprint.ts';
import { Listing } from './listing.ts';

/** The decoders expect to lose these in `put_sample`, from which the tick is called. */
const FREE_IN_TICK = ['r0', 'mr', 'ph', 'sv', 'dp'];
const LEAVE_IT = 'set a variable here, and speak from main';
/** ADDB would change STAT before it is saved. The tag of a stack word means nothing. */
const RAISE_R7 = 'rtag *r7++';
const ACCUMULATORS = 32;
const ALL_ACCUMULATORS = [`mov str, ${ACCUMULATORS}-2`, 'mov ap0, 0'];
const ACCUMULATOR_PLACE = `*r7-${2 * (ACCUMULATORS - 1)}`;
/** As the start-up code leaves them, which assembly may count on. */
const USUAL_POINTERS = ['mov str, 0', 'mov ap1, 4', 'mov ap2, 8', 'mov ap3, 12'];

function push(register: string): string[] {
  if (register !== 'accumulators') return ['addb r7, 2', `mov *r7, ${register}`];
  return [`addb r7, ${2 * ACCUMULATORS}`, ...ALL_ACCUMULATORS, `movs ${ACCUMULATOR_PLACE}, a0`, ...USUAL_POINTERS];
}

/** A line that starts with `$` is a label. */
function pop(register: string, label: string): string[] {
  if (register === 'accumulators') {
    return [...ALL_ACCUMULATORS, `movs a0, ${ACCUMULATOR_PLACE}`, `subb r7, ${2 * ACCUMULATORS}`];
  }
  if (register !== 'dp') return [`mov ${register}, *r7--`];
  // Only a lookup loads DP. A value outside the ROM came from none, and is not worth a finding.
  const skip = `$${label}_dp_restored`;
  return ['rovm', 'mov a0, *r7--', 'subb a0, 1', 'cmp a0, 0x8000', `jae ${skip}`, 'mov a0, *a0', skip];
}

function callSaving(label: string, registers: readonly string[]): string[] {
  return [...registers.flatMap(push), `call ${label}`, ...registers.toReversed().flatMap((name) => pop(name, label))];
}

function returnThrough(label: string, registers: readonly string[]): string[] {
  return registers.length === 0 ? [`jmp ${label}`] : [...callSaving(label, registers), 'iret'];
}

function write(listing: Listing, { routine }: CompiledFunction, label: string, lines: readonly string[]): void {
  listing.add(label, routine.at);
  for (const line of lines) {
    if (line.startsWith('$')) listing.add(line, routine.at);
    else listing.statement(line, routine.at);
  }
}

function functionsOf(files: readonly CompiledFile[]): CompiledFunction[] {
  return files.flatMap((file) => [...file.values()]);
}

/** The vectors and entries of the `interrupt` functions, if there are any. */
export function writeHandlerEntries(files: readonly CompiledFile[], diagnostics: Diagnostics): Listing | undefined {
  // A handler that two files define is the linker's to refuse, once.
  const byName = new Map(
    functionsOf(files).flatMap((found) => (found.routine.isHandler ? [[found.routine.name, found] as const] : [])),
  );
  const handlers = [...byName.values()].map((handler) => ({
    handler,
    level: HANDLER_NAMES.indexOf(handler.routine.name),
    ...footprintOf(handler, files),
  }));
  if (handlers.length === 0) return undefined;
  const listing = new Listing(handlers[0].handler.routine.at.source.path);
  for (const { handler, level, registers, speaks } of handlers) {
    const { at, name, label } = handler.routine;
    if (speaks)
      diagnostics.warn(at, `${quote(name)} can speak, which would wreck a phrase that it interrupts; ${LEAVE_IT}`);
    listing.heading(`The entry of ${name}`);
    listing.statement(`global ${name}`, at);
    listing.statement(`aorg ${hex(INTERRUPT_VECTORS + level)}`, at);
    listing.data([name], at);
    listing.statement('rorg 0', at);
    const rest =
      level === 0
        ? ['mov *r7, stat', ...callSaving(label, ['a0', 'a0~', ...registers]), 'mov stat, *r7--', 'inte', 'iret']
        : ['mov *r7++, stat', 'mov *r7, a0', `movb a0, ${1 << level}`, 'jmp __interrupt'];
    write(listing, handler, name, [RAISE_R7, ...rest]);
  }

  const shared = handlers.filter(({ level }) => level > 0);
  if (shared.length === 0) return listing;
  listing.heading('For __interrupt: calls the handler whose bit is in A0~');
  listing.statement('global __call_handler', shared[0].handler.routine.at);
  for (const [index, { handler, level, registers }] of shared.entries()) {
    const test = index < shared.length - 1 ? [`cmp a0~, ${1 << level}`, `jnz $handler_${index + 1}`] : [];
    const label = index === 0 ? '__call_handler' : `$handler_${index}`;
    write(listing, handler, label, [...test, ...returnThrough(handler.routine.label, registers)]);
  }
  return listing;
}

/** `talk_tick`, which the talk library calls, if C-- has a function of that name. */
export function writeTickEntry(
  files: readonly CompiledFile[],
  isCalled: boolean,
  diagnostics: Diagnostics,
): Listing | undefined {
  const tick = functionsOf(files).find(({ routine }) => routine.label === TICK_LABEL && routine.exported);
  if (!tick) return undefined;
  const { at, name, parameterCount } = tick.routine;
  const { registers, speaks } = footprintOf(tick, files);
  if (isCalled && speaks) diagnostics.error(at, `${name} runs inside a phrase, so it cannot speak; ${LEAVE_IT}`);
  if (isCalled && parameterCount > 0) diagnostics.error(at, `the talk library gives ${name} no arguments`);
  const listing = new Listing(at.source.path);
  listing.heading(`The entry of ${name}`);
  listing.statement(`global ${name}`, at);
  const saved = registers.filter((register) => !FREE_IN_TICK.includes(register));
  write(listing, tick, name, returnThrough(TICK_LABEL, saved));
  return listing;
}
