import type { Instruction } from '../isa/decode.ts';
import { isFilterOperation, type Operation } from '../isa/form.ts';
import { ROM_ADDRESS_MASK } from '../isa/memory-map.ts';
import { instructionAt } from './program.ts';

/**
 * How an instruction bears on the hidden pointer of special sequences (inferred). Arithmetic always sets it, a move
 * only when a continuation follows, so a handler that only moves accumulators leaves a sequence whole.
 */
export type SequenceRole = 'arithmetic' | 'move' | 'continuation' | 'none';

export function sequenceRole({ operation, operands, shape }: Instruction): SequenceRole {
  if (shape === 'continuation') return 'continuation';
  if (operands[0]?.kind !== 'accumulator') return 'none';
  if (operation === 'compare' || operation === 'multiplyRounded' || operation === 'shift') return 'none';
  return operation === 'load' || operation === 'zero' ? 'move' : 'arithmetic';
}

export function setsSequencePointer(instruction: Instruction, rom: Uint32Array, pc: number): boolean {
  const role = sequenceRole(instruction);
  if (role !== 'move') return role === 'arithmetic';
  return instructionAt(rom, (pc + instruction.size) & ROM_ADDRESS_MASK)?.shape === 'continuation';
}

const SUM_WORDS = { filter: 2, filterRom: 2, correlate: 3, correlateRom: 3 } as const;

/** The words in a filter's sum; undefined for any other operation. */
export function filterSumWords(operation: Operation): 2 | 3 | undefined {
  return isFilterOperation(operation) ? SUM_WORDS[operation] : undefined;
}
