/** Joins blocks into one function, which takes the number of a block and returns the PC at which to go on. */
import { BlockWriter, type Surroundings } from './block-writer.ts';
import type { Block } from './blocks.ts';
import { BUDGET_OFFSET, HOPPING_OFFSET, LEAVE, type Subject, TRY_STEPS } from './layout.ts';
import { block, branch, branchTable, type Code, loop } from './wasm/code.ts';
import { type Expr, Local, load, or, store, when } from './wasm/expressions.ts';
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

  const writers: BlockWriter[] = [];
  /** Jumps within the function, whose stores are filled in once every block is known. */
  const jumps: { number: number; mayLeave: Expr; stores: ReadonlyMap<number, Code>; code: Code[] }[] = [];

  let nest: Code = branchTable(chosen.value, labels);
  for (const [current, each] of blocks.entries()) {
    const goTo = (pc: Expr, stores: ReadonlyMap<number, Code>): Code => {
      const number = typeof pc === 'number' && !wholeStarts?.has(pc) ? numbers.get(pc) : undefined;
      if (number === undefined) return [[...stores.values()], finish(pc)];
      const code: Code[] = [];
      const mayLeave = number > current ? 0 : load(4, HOPPING_OFFSET);
      jumps.push({ number, mayLeave, stores, code });
      if (number > current) return [code, branch(labels[number])];
      return [code, when(mayLeave, finish(pc)), chosen.set(number), branch(dispatch)];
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
    writers.push(writer);
    nest = [block(labels[current], nest), writer.write()];
    locals = Math.max(locals, writer.frame.nextLocal);
  }

  // What the next block overwrites, mostly flags, needs storing only if that block will not start.
  for (const { number, mayLeave, stores, code } of jumps) {
    const { frame, isShort } = writers[number];
    const dead = frame.deadOnEntry.filter((cell) => stores.has(cell));
    for (const [cell, storing] of stores) if (!dead.includes(cell)) code.push(storing);
    const deadStores = dead.map((cell) => stores.get(cell) as Code);
    if (dead.length > 0) code.push(when(or(isShort, mayLeave), deadStores));
  }

  const body = [
    budget.set(load(4, BUDGET_OFFSET)),
    block(done, loop(dispatch, nest)),
    store(4, BUDGET_OFFSET, 0, budget.value),
    result.value,
  ];
  return { body, locals };
}
