/** Code that keeps the `InstructionCounts`. */
import { CHANGES, isConditional, TAKEN } from '../instruction-counts.ts';
import { addressAfter, type Step } from './blocks.ts';
import { COUNTS_OFFSET, WEIGHT_OFFSET } from './layout.ts';
import type { Code } from './wasm/code.ts';
import { addToDouble, type Expr, loadDouble, scaleDouble, sub } from './wasm/expressions.ts';

function count(array: number, pc: number, times: Expr): Code {
  return addToDouble(COUNTS_OFFSET + array + 8 * pc, scaleDouble(loadDouble(WEIGHT_OFFSET), times));
}

/** So many straight runs begin at `pc`; a negative number end before it. */
export function countStart(pc: number, times: Expr = 1): Code {
  return count(CHANGES, pc, times);
}

/** So many straight runs end with `step`. */
export function countEnd(step: Step, isTaken: boolean, times: Expr = 1): Code {
  const taken = isTaken && isConditional(step.instruction) ? count(TAKEN, step.pc, times) : [];
  return [countStart(addressAfter(step), sub(0, times)), taken];
}
