import type { Instruction, Operand } from '../../isa/decode.ts';
import { isFilterOperation } from '../../isa/form.ts';
import { sequenceRole } from '../sequences.ts';
import type { Block } from './blocks.ts';

/**
 * Whether a looping block only watches: it stores nothing, and no pass uses an accumulator that the pass before wrote.
 * Its `Frame` knows whether it carries a register, and the host whether a pass read a volatile port, such as a running
 * timer, or made a report. With none of these, every pass after the first is the same until an alarm rings.
 */
export function onlyWatches({ steps }: Block): boolean {
  const written: Accumulator[] = [];
  const inherited: Accumulator[] = [];
  for (const { instruction } of steps) {
    if (!isPlain(instruction)) return false;
    const { pointer, operands } = instruction;
    const role = sequenceRole(instruction);
    for (const [position, operand] of operands.entries()) {
      const isOnlyDestination = position === 0 && role === 'move';
      if (!isAccumulator(operand) || isOnlyDestination) continue;
      const read = { pointer, offset: operand.offset };
      if (!written.some((other) => other.pointer === pointer && other.offset === read.offset)) inherited.push(read);
    }
    if (role !== 'none' && isAccumulator(operands[0])) written.push({ pointer, offset: operands[0].offset });
  }
  // Two pointers may name the same accumulator, so only An and its own An~ are known to differ.
  return inherited.every((read) =>
    written.every((write) => write.pointer === read.pointer && write.offset !== read.offset),
  );
}

interface Accumulator {
  readonly pointer: number;
  readonly offset: boolean;
}

function isAccumulator(operand: Operand): operand is Extract<Operand, { kind: 'accumulator' | 'lookup' }> {
  return operand.kind === 'accumulator' || operand.kind === 'lookup';
}

function isPlain({ shape, pointerStep, operands, operation }: Instruction): boolean {
  const [first] = operands;
  // Strings, continuations, repeats and `++A` reach other accumulators than An and An~, the two that are followed above.
  if (shape !== 'word' || pointerStep !== 0 || operation === 'repeat') return false;
  // The next pass may read a stored word or tag, and nothing here follows values through RAM.
  if (first?.kind === 'memory' || first?.kind === 'flag') return false;
  // Once APn has moved, An is another accumulator, so a write of An no longer covers a later read of it.
  if (first?.kind === 'register' && first.name.startsWith('AP')) return false;
  // A filter adds to the accumulators above An, which are no operands of it.
  return !isFilterOperation(operation);
}
