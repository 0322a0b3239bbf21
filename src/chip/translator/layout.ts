/** What translated code and its host agree on, beyond the core's own state. */
import { CELLS_OFFSET, STATE_BYTES } from '../core-state.ts';
import { COUNTS_BYTES } from '../instruction-counts.ts';
import type { Instrument, SlowPath } from '../instrument.ts';
import type { Code } from './wasm/code.ts';
import { type Expr, load, store } from './wasm/expressions.ts';

/** Cycles left before the next alarm or limit. Code may overdraw it by its last instruction, as the interpreter may. */
export const BUDGET_OFFSET = STATE_BYTES;
/** Cycles of polling loops that were not run. */
export const SKIPPED_OFFSET = BUDGET_OFFSET + 4;
/** Set by a call of the host that did more than read something steady. A pass that made one does not stand for others. */
export const EFFECT_OFFSET = SKIPPED_OFFSET + 4;
/** While this is set, code returns to the host at each jump backwards and each change of function. */
export const HOPPING_OFFSET = EFFECT_OFFSET + 4;
/** A double: how many runs of an instruction each one is counted as. */
export const WEIGHT_OFFSET = HOPPING_OFFSET + 4;
export const COUNTS_OFFSET = WEIGHT_OFFSET + 8;

/** The fields of a `DacBatch`, 32 bits each. `words` begins an array with the data word at the end of each period. */
export const BATCH = {
  isOpen: 0,
  /** How many periods may end, and how many have. */
  periods: 1,
  ended: 2,
  periodCycles: 3,
  vector: 4,
  control: 5,
  data: 6,
  awaitsSample: 7,
  slept: 8,
  /** The worst so far. */
  latency: 9,
  /** Whether observers must hear of the handler's frame. */
  isObserved: 10,
  words: 11,
} as const;
export const MAX_BATCH_PERIODS = 512;
export const BATCH_OFFSET = COUNTS_OFFSET + COUNTS_BYTES;

/**
 * Two tables from a PC to the code that starts there, or 0. The first gives whole blocks where it can, the second
 * single steps. They cover every 16-bit PC, so a jump needs no range check.
 */
export const TABLE_ENTRIES = 0x10000;
export const ENTRIES_OFFSET = batchOffset(BATCH.words + MAX_BATCH_PERIODS);
export const STEP_ENTRIES_OFFSET = ENTRIES_OFFSET + 4 * TABLE_ENTRIES;

const PAGE_BYTES = 0x10000;
export const MEMORY_PAGES = Math.ceil((STEP_ENTRIES_OFFSET + 4 * TABLE_ENTRIES) / PAGE_BYTES);

/** An entry is a function's slot above this many bits, and the number of one of its blocks in them. */
export const BLOCK_BITS = 16;

// A function returns the next PC, with one of these added if it cannot simply go on from there.
/** The block there would pass the deadline, but single steps may not. */
export const TRY_STEPS = 0x10000;
/** The machine must look: for an interrupt, for sleep or for a fault. */
export const LEAVE = 0x20000;

/** Imported functions, by position. Each takes the instruction's PC, the budget at that moment and two values. */
export const HOST = {
  readPort: 0,
  writePort: 1,
  lookUp: 2,
  pastRam: 3,
  nestedLoop: 4,
  enterFrame: 5,
  enterHandler: 6,
  leaveFrame: 7,
  slowPath: 8,
} as const;
/** The number of a slow path goes above the PC, in the same argument. */
export const SLOW_PATH_SHIFT = 16;

export interface HostCaller {
  /** A call of a `HOST` function, at the start of the instruction or `delay` cycles into it. */
  callHost(index: number, a?: Expr, b?: Expr, options?: { delay?: number; slowPath?: SlowPath }): Expr;
}

/** All that code is made from. */
export interface Subject {
  readonly rom: Uint32Array;
  readonly instruments: readonly Instrument[];
  /** Whether it keeps the `InstructionCounts`. */
  readonly counts: boolean;
}

export function cellOffset(cell: number): number {
  return CELLS_OFFSET + 4 * cell;
}

export function loadCell(cell: number): Expr {
  return load(4, cellOffset(cell));
}

export function batchOffset(field: number): number {
  return BATCH_OFFSET + 4 * field;
}

export function loadBatch(field: number): Expr {
  return load(4, batchOffset(field));
}

export function storeBatch(field: number, value: Expr): Code {
  return store(4, batchOffset(field), 0, value);
}
