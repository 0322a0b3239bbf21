/** Which registers an instruction reads and writes. STAT, TOS and the PC are left out. */
import * as Cell from '../../chip/cells.ts';
import { operandLength, type Site } from '../../chip/instrument.ts';
import { registerNamed } from '../../chip/registers.ts';
import { filterSumWords } from '../../chip/sequences.ts';
import {
  add,
  type Expr,
  greater,
  or,
  rotateLeft,
  select,
  shiftLeft,
  sub,
} from '../../chip/translator/wasm/expressions.ts';
import { REGISTER_CONDITIONS } from '../../isa/conditions.ts';
import type { Instruction, Operand } from '../../isa/decode.ts';
import { isProductOperation, type Operation, PRODUCTS } from '../../isa/form.ts';

/** Bit n stands for the cell n places after the first of a bank. An instruction reads before it writes. */
export interface BankUse {
  reads: Expr;
  writes: Expr;
}

/** The first cell of each bank: the accumulators, and the registers from AP0 to DP and STR. */
export const BANKS = [Cell.AC, Cell.AP] as const;

/** The registers but the accumulators, which the instruction alone decides. */
class NamedUse implements BankUse {
  reads = 0;
  writes = 0;

  read(cell: number): void {
    if (cell < Cell.TOS) this.reads |= 1 << (cell - Cell.AP);
  }

  write(cell: number): void {
    if (cell < Cell.TOS) this.writes |= 1 << (cell - Cell.AP);
  }

  update(cell: number): void {
    this.read(cell);
    this.write(cell);
  }
}

/** What an operation does with its first operand. `combines`: it updates it, unless two other operands are given. */
// biome-ignore format: a kind of operation to a line
const FIRST_OPERAND: Readonly<Record<Operation, 'reads' | 'writes' | 'updates' | 'combines'>> = {
  add: 'combines', subtract: 'combines', and: 'combines', or: 'combines', xor: 'combines', compare: 'reads',
  load: 'writes', zero: 'writes', negate: 'writes', not: 'writes', shiftLeft: 'writes', shiftRight: 'writes',
  multiply: 'reads', multiplyRounded: 'reads', multiplyLoad: 'writes', multiplyAdd: 'updates', multiplySubtract: 'updates',
  shift: 'reads', shiftLoad: 'writes', shiftAdd: 'updates', shiftSubtract: 'updates',
  addHighLoadMr: 'updates', subtractHighLoadMr: 'updates', extendSign: 'writes',
  transfer: 'writes', loadMrSigned: 'writes', loadMrUnsigned: 'writes', saveStatus: 'writes', restoreStatus: 'writes',
  pointerLoad: 'writes', pointerAdd: 'updates', pointerSubtract: 'updates', pointerCompare: 'reads', accumulatorPointerAdd: 'updates',
  bitMove: 'writes', bitAnd: 'updates', bitOr: 'updates', bitXor: 'updates', bitSet: 'writes', bitClear: 'writes',
  filter: 'updates', filterRom: 'updates', correlate: 'updates', correlateRom: 'updates',
  jump: 'reads', call: 'reads', return: 'reads', returnFromInterrupt: 'reads', repeat: 'reads', beginLoop: 'reads', endLoop: 'reads',
  enableInterrupts: 'reads', disableInterrupts: 'reads', setMode: 'reads', clearMode: 'reads', idle: 'reads', nop: 'reads',
};

/** For each of the `BANKS`, and the instruction that is about to run. */
export function registerUse(site: Site): [accumulators: BankUse, others: BankUse] {
  const { instruction } = site;
  const { operation, operands, pointer, pointerStep, shape } = instruction;
  const accumulators: BankUse = { reads: 0, writes: 0 };
  const use = new NamedUse();
  const first = FIRST_OPERAND[operation];
  for (const [index, operand] of operands.entries()) {
    const isDestination = index === 0 && first !== 'reads';
    const isSource = !isDestination || first === 'updates' || (first === 'combines' && operands.length === 2);
    if (operand.kind === 'accumulator' || operand.kind === 'lookup') {
      if (shape !== 'continuation') use.read(Cell.AP + pointer);
      const length = operand.kind === 'lookup' ? 1 : (filterSumWords(operation) ?? operandLength(site));
      if (isSource) accumulators.reads = or(accumulators.reads, accumulatorMask(site, operand.offset, length));
      const carriesHigh = operation === 'shiftLoad' && shape === 'string';
      if (isDestination) accumulators.writes = accumulatorMask(site, operand.offset, add(length, Number(carriesHigh)));
    } else if (operand.kind === 'register' && operand.name !== 'STAT') {
      const isNextFactor = index === 1 && operand.name === 'MR' && operands.length === 3;
      const { cell } = registerNamed(operand.name);
      if (isSource && !isNextFactor) use.read(cell);
      if (isDestination || isNextFactor) use.write(cell);
    } else {
      addAddressRegisters(use, operand);
    }
  }
  if (pointerStep) use.update(Cell.AP + pointer);
  if (shape === 'string' && site.repeat === undefined) use.read(Cell.STR);
  addImpliedRegisters(use, instruction);
  return [accumulators, use];
}

/** So many words of An or An~. With `++A` or `--A` it is instead one word for each pass. */
function accumulatorMask(site: Site, offset: boolean, words: Expr): Expr {
  const { pointer, pointerStep, shape } = site.instruction;
  const passes = site.repeat === undefined ? 1 : add(site.repeat, 2);
  const count = pointerStep === 0 ? words : passes;
  const start = shape === 'continuation' ? add(site.get(Cell.HP), 1) : site.get(Cell.AP + pointer);
  const lowest = pointerStep < 0 ? sub(start, passes) : add(start, pointerStep);
  const ones = select(greater(count, 31), -1, sub(shiftLeft(1, count), 1));
  return rotateLeft(rotateLeft(ones, offset ? 16 : 0), lowest);
}

function addAddressRegisters(use: NamedUse, operand: Operand): void {
  if (operand.kind === 'flag' && operand.relative) use.read(Cell.R6);
  if (operand.kind === 'memory' && operand.mode !== 'direct') use.read(Cell.R + operand.register);
  if (operand.kind === 'memory' && operand.mode === 'indexed') use.read(Cell.R5);
  if (operand.kind !== 'memory' && operand.kind !== 'pointerStep') return;
  if (operand.post !== 'none') use.update(Cell.R + operand.register);
  if (operand.post === '++R5') use.read(Cell.R5);
}

function addImpliedRegisters(use: NamedUse, { operation, operands, fields, condition }: Instruction): void {
  const tested = condition ?? operands[1];
  if (tested?.kind === 'condition' && REGISTER_CONDITIONS.some((name) => name === tested.test)) {
    use.read(Cell.R + tested.register);
  }
  const source = operands.length > 1 ? operands[operands.length - 1] : undefined;
  if (source?.kind === 'lookup' || source?.kind === 'romString') use.write(Cell.DP);
  if (operation === 'endLoop') use.update(Cell.R4);
  if (operation.endsWith('HighLoadMr')) use.read(Cell.PH);

  if (filterSumWords(operation)) {
    use.read(Cell.R5);
    use.write(Cell.PH);
    use.update(Cell.MR);
    use.update(operation.endsWith('Rom') ? Cell.DP : Cell.R + ((fields.r + 1) & 7));
  } else if (isProductOperation(operation)) {
    use.read(PRODUCTS[operation].shifts ? Cell.SV : Cell.MR);
    use.write(Cell.PH);
  }
}
