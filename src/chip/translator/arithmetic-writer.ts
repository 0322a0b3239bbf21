/** Code for the instructions that go through the ALU and the multiplier. */
import type { Instruction, Operand } from '../../isa/decode.ts';
import { type AluOperation, PRODUCTS, type ProductOperation } from '../../isa/form.ts';
import * as Cell from '../cells.ts';
import { filterSumWords } from '../sequences.ts';
import { AluWriter } from './alu-writer.ts';
import { type Frame, SCRATCH } from './frame.ts';
import { noteTransfer } from './move-writer.ts';
import type { OperandWriter } from './operand-writer.ts';
import {
  add,
  and,
  belowUnsigned,
  type Expr,
  low16,
  mul,
  or,
  select,
  shiftLeft,
  shiftRight,
  shiftRightSigned,
  signExtend16,
  sub,
  xor,
} from './wasm/expressions.ts';

export class ArithmeticWriter {
  private readonly frame: Frame;
  private readonly alu: AluWriter;

  constructor(private readonly path: OperandWriter) {
    this.frame = path.frame;
    this.alu = new AluWriter(path.frame);
  }

  operate(operation: AluOperation, { operands, shape }: Instruction): void {
    const { path, alu } = this;
    const destination = operands[0];
    const source = operands[operands.length - 1];
    if (shape === 'continuation') {
      path.write(destination, this.combine(operation, operands, 0, true, this.takeHigh()));
      return;
    }
    const lowestBit = operation === 'shiftRight' ? and(path.read(source), 1) : 0;
    path.aimLookup(source);
    alu.begin(operation === 'subtract' || operation === 'compare' || operation === 'negate' ? 1 : 0);
    path.eachWord((index, isTop) => {
      const result = this.combine(
        operation,
        operands,
        index,
        isTop,
        operation === 'zero' ? 0 : path.read(source, index),
      );
      if (operation !== 'compare') path.write(destination, result, index);
    });
    if (operation === 'shiftRight') this.frame.defer(Cell.CF, lowestBit);
  }

  multiply(operation: ProductOperation, { operands, shape }: Instruction): void {
    const { path, alu, frame } = this;
    const destination = operands[0];
    const source = operands[operands.length - 1];
    const { shifts, low: use } = PRODUCTS[operation];
    const factor = frame.hold(shifts ? shiftLeft(1, frame.get(Cell.SV)) : this.multiplier());
    if (use !== 'drop') alu.begin(use === 'subtract' ? 1 : 0);

    frame.set(SCRATCH.high, operation === 'multiplyRounded' && shape === 'word' ? 0x8000 : 0);
    path.eachWord((index, isTop) => {
      const word = path.read(source, index);
      const high = frame.get(SCRATCH.high);
      const product = frame.hold(add(mul(factor, isTop ? alu.extend(word) : word), high));
      const low = frame.hold(low16(product));
      if (isTop) frame.defer(Cell.PH, shiftRight(product, 16));
      else frame.set(SCRATCH.high, wideHigh(factor, word, high));
      if (use === 'load') path.write(destination, alu.pass(low), index);
      else if (use !== 'drop') path.write(destination, alu[use](path.read(destination, index), low, isTop), index);
      else if (source.kind === 'memory') noteTransfer(frame, word, 1);
    });
    if (operation === 'shiftLoad' && shape === 'string') path.write(destination, frame.get(Cell.PH), path.length);
  }

  accumulateHigh(subtracts: boolean, { operands, shape }: Instruction): void {
    const { path, alu, frame } = this;
    if (shape === 'word') alu.begin(subtracts ? 1 : 0);
    const high = shape === 'word' ? frame.get(Cell.PH) : this.takeHigh();
    path.write(operands[0], alu[subtracts ? 'subtract' : 'add'](path.read(operands[0]), high, true));
    frame.set(Cell.MR, path.read(operands[2]));
  }

  /** All the taps of a filter, with the sum in locals from the first to the last. */
  filter({ operation, fields }: Instruction, taps: Expr): void {
    const { path, frame } = this;
    const isWide = filterSumWords(operation) === 3;
    frame.set(SCRATCH.sum, or(path.readAccumulator(false, 0), shiftLeft(path.readAccumulator(false, 1), 16)));
    if (isWide) frame.set(SCRATCH.sumTop, path.readAccumulator(false, 2));
    frame.repeat(taps, () => this.filterTap(isWide, operation.endsWith('Rom'), fields.r));
    path.writeAccumulator(false, 0, low16(frame.get(SCRATCH.sum)));
    path.writeAccumulator(false, 1, shiftRight(frame.get(SCRATCH.sum), 16));
    if (isWide) path.writeAccumulator(false, 2, low16(frame.get(SCRATCH.sumTop)));
  }

  private filterTap(isWide: boolean, coefficientsInRom: boolean, register: number): void {
    const { path, frame } = this;
    const pointer = frame.get(Cell.R + register);
    const address = path.readable(pointer);
    const product = frame.hold(mul(this.multiplier(), this.alu.extend(path.wordAt(address))));
    frame.defer(Cell.PH, shiftRight(product, 16));
    frame.set(SCRATCH.sum, add(frame.get(SCRATCH.sum), product));
    if (isWide) {
      const carry = belowUnsigned(frame.get(SCRATCH.sum), product);
      const isNegative = and(shiftRight(product, 31), frame.get(Cell.XM));
      frame.set(SCRATCH.sumTop, add(frame.get(SCRATCH.sumTop), sub(carry, isNegative)));
    }

    frame.set(Cell.R + register, low16(add(pointer, select(frame.get(Cell.TAG), frame.get(Cell.R5), 2))));
    frame.set(Cell.TAG, path.tagAt(address));

    if (coefficientsInRom) {
      frame.set(Cell.MR, path.lookUpNext());
    } else {
      const coefficient = frame.get(Cell.R + register + 1);
      frame.set(Cell.MR, path.wordAt(path.readable(coefficient, 'coefficient')));
      frame.set(Cell.R + register + 1, low16(add(coefficient, 2)));
    }
  }

  private combine(operation: AluOperation, operands: readonly Operand[], index: Expr, isTop: boolean, b: Expr): Expr {
    const { path, alu } = this;
    const first = (): Expr => path.read(operands[operands.length - 2], index);
    switch (operation) {
      case 'load':
      case 'zero':
        return alu.pass(b);
      case 'not':
        return alu.pass(xor(b, 0xffff));
      case 'negate':
        return alu.subtract(0, b, isTop);
      case 'shiftLeft':
        return alu.shiftLeft(b, isTop);
      case 'shiftRight':
        return alu.shiftRight(b, isTop ? shiftRight(alu.extend(b), 16) : path.read(operands[1], add(index, 1)));
      case 'add':
      case 'subtract':
        return alu[operation](first(), b, isTop);
      case 'compare':
        return alu.subtract(first(), b, false);
      case 'and':
        return alu.pass(and(first(), b));
      case 'or':
        return alu.pass(or(first(), b));
      case 'xor':
        return alu.pass(xor(first(), b));
    }
  }

  private multiplier(): Expr {
    const { frame } = this;
    const kept = or(sub(frame.get(Cell.UM), 1), 0xffff);
    return shiftLeft(and(signExtend16(frame.get(Cell.MR)), kept), frame.get(Cell.FM));
  }

  private takeHigh(): Expr {
    const { frame } = this;
    const high = frame.get(Cell.PH);
    const word = frame.hold(select(frame.get(Cell.PH_SPENT), shiftRight(this.alu.extend(high), 16), high));
    frame.set(Cell.PH_SPENT, 1);
    return word;
  }
}

/** ⌊(factor × word + high) / 2^16⌋. The product can have 34 bits, so the halves are multiplied apart. */
function wideHigh(factor: Expr, word: Expr, high: Expr): Expr {
  const upper = add(mul(shiftRightSigned(factor, 16), word), shiftRightSigned(high, 16));
  return add(upper, shiftRight(add(mul(low16(factor), word), low16(high)), 16));
}
