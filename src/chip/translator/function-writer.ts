/** Joins blocks into one function, which takes the number of a block and returns the PC at which to go on. */
import { BlockWriter, type Surroundings } from './block-writer.ts';
import type { Block } from './blocks.ts';
import { BLOCK_BITS, BUDGET_OFFSET, ENTRIES_OFFSET, LEAVE, type Subject, TRY_STEPS } from './layout.ts';
import { block, branch, branchTable, type Code, loop } from './wasm/code.ts';
import {
  belowUnsigned,
  callSlot,
  type Expr,
  Local,
  load,
  low16,
  push,
  shiftLeft,
  shiftRight,
  store,
  when,
} from './wasm/expressions.ts';
import type { FunctionCode } from './wasm/module.ts';

/**
 * Each block follows the end of a nested `block` instruction, so a jump forwards is one branch. A jump backwards
 * goes round the outer loop. Single steps go straight only to those of their kind that no whole block starts at.
 */
export function writeFunction(
  subject: Subject,
  blocks: readonly Block[],
  wholeStarts?: ReadonlySet<number>,
): FunctionCode {
  const [chosen, budget, result] = [new Local(0), new Local(1), new Local(2)];
  const [dispatch, done] = [Symbol(), Symbol()];
  const labels = blocks.map(() => Symbol());
  const numbers = new Map(blocks.map(({ start }, number) => [start, number]));
  const finish = (value: Expr): Code => [result.set(value), branch(done)];
  let locals = 3;

  let nest: Code = branchTable(chosen.value, labels);
  for (const [current, each] of blocks.entries()) {
    const goTo = (pc: Expr): Code => {
      const number = typeof pc === 'number' && !wholeStarts?.has(pc) ? numbers.get(pc) : undefined;
      if (number === undefined) return finish(pc);
      return number > current ? branch(labels[number]) : [chosen.set(number), branch(dispatch)];
    };
    const around: Surroundings = {
      ...subject,
      budget,
      firstFreeLocal: 3,
      whenShort: wholeStarts ? LEAVE : TRY_STEPS,
      goTo,
      finish,
    };
    const writer = new BlockWriter(each, around);
    nest = [block(labels[current], nest), writer.write()];
    locals = Math.max(locals, writer.frame.nextLocal);
  }

  const body = [
    budget.set(load(4, BUDGET_OFFSET)),
    block(done, loop(dispatch, nest)),
    store(4, BUDGET_OFFSET, 0, budget.value),
    result.value,
  ];
  return { body, locals };
}

/** Takes a PC, runs function after function while there is one to go on with, and returns the PC it stopped at. */
export function writeDispatcher(): FunctionCode {
  const [pc, entry] = [new Local(0), new Local(1)];
  const again = Symbol();
  const enter = [pc.set(callSlot(shiftRight(entry.value, BLOCK_BITS), low16(entry.value))), branch(again)];
  // The two tables lie end to end, so adding TRY_STEPS to a PC selects the second.
  const lookUp = entry.set(load(4, ENTRIES_OFFSET, shiftLeft(pc.value, 2)));
  const body = [
    loop(again, when(belowUnsigned(pc.value, LEAVE), [lookUp, when(entry.value, enter)])),
    push(low16(pc.value)),
  ];
  return { body, locals: 2 };
}
