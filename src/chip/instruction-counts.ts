import type { Instruction } from '../isa/decode.ts';
import { ROM_WORDS } from '../isa/memory-map.ts';
import { instructionAt } from './program.ts';

/** An instruction at the top of the ROM ends up to two words past it. */
const ADDRESSES = ROM_WORDS + 2;
/** Byte offsets of the two arrays of doubles. */
export const CHANGES = 0;
export const TAKEN = 8 * ADDRESSES;
export const COUNTS_BYTES = 2 * TAKEN;

export function isConditional({ condition }: Instruction): boolean {
  return condition !== undefined && condition.test !== 'always';
}

/**
 * How often each instruction ran. What is kept is the change from the count of the instruction before, so that a
 * straight run of any length costs two additions: one where it starts, and one where it ends.
 */
export class InstructionCounts {
  /** For each conditional jump or call, how often it was taken. */
  readonly taken: Float64Array;
  private readonly changes: Float64Array;

  constructor(
    private readonly rom: Uint32Array,
    memory: Uint8Array = new Uint8Array(COUNTS_BYTES),
  ) {
    this.changes = new Float64Array(memory.buffer, memory.byteOffset + CHANGES, ADDRESSES).fill(0);
    this.taken = new Float64Array(memory.buffer, memory.byteOffset + TAKEN, ADDRESSES).fill(0);
  }

  /** By program address. A repeated instruction counts once. */
  get runs(): Float64Array {
    const runs = this.changes.slice();
    for (let pc = 0; pc < ROM_WORDS; pc++) {
      if (runs[pc] !== 0) runs[pc + (instructionAt(this.rom, pc)?.size ?? 1)] += runs[pc];
    }
    return runs.subarray(0, ROM_WORDS);
  }

  add(pc: number, size: number, taken: boolean): void {
    this.changes[pc]++;
    this.changes[pc + size]--;
    if (taken) this.taken[pc]++;
  }
}
