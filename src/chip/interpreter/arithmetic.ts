/** The instructions that go through the ALU and the multiplier. */
import type { Instruction, Operand } from '../../isa/decode.ts';
import { type AluOperation, PRODUCTS, type ProductOperation } from '../../isa/form.ts';
import * as Cell from '../cells.ts';
import { Alu } from './alu.ts';
import type { Datapath } from './datapath.ts';

const HALF = 0x8000;
const WORD = 0x10000;

export class Arithmetic {
  private readonly cells: Int32Array;
  private readonly alu: Alu;

  constructor(private readonly path: Datapath) {
    this.cells = path.cells;
    this.alu = new Alu(path.cells);
  }

  operate(operation: AluOperation, { operands, shape }: Instruction): void {
    const { path, alu } = this;
    const destination = operands[0];
    const source = operands[operands.length - 1];
    if (shape === 'continuation') {
      path.write(destination, this.combine(operation, operands, 0, this.takeHigh()));
      return;
    }
    const lowestBit = operation === 'shiftRight' ? path.read(source) & 1 : 0;
    alu.begin(operation === 'subtract' || operation === 'compare' || operation === 'negate' ? 1 : 0);
    for (let index = 0; index < path.length; index++) {
      const result = this.combine(operation, operands, index, path.read(source, index));
      if (operation !== 'compare') path.write(destination, result, index);
    }
    if (operation === 'shiftRight') this.cells[Cell.CF] = lowestBit;
  }

  /** MR, or 2^SV, times a word or a whole string. The top word of the product is left in PH. */
  multiply(operation: ProductOperation, { operands, shape }: Instruction): void {
    const { path, alu, cells } = this;
    const destination = operands[0];
    const source = operands[operands.length - 1];
    const { shifts, low: use } = PRODUCTS[operation];
    const factor = shifts ? 1 << cells[Cell.SV] : this.multiplier();
    if (use !== 'drop') alu.begin(use === 'subtract' ? 1 : 0);

    let high = operation === 'multiplyRounded' && shape === 'word' ? HALF : 0;
    for (let index = 0; index < path.length; index++) {
      const isTop = index === path.length - 1;
      const word = path.read(source, index);
      const product = factor * (isTop ? alu.extend(word) : word) + high;
      const low = product & 0xffff;
      high = Math.floor(product / WORD);
      if (use === 'load') path.write(destination, alu.pass(low), index);
      else if (use !== 'drop') path.write(destination, alu[use](path.read(destination, index), low, isTop), index);
      else if (source.kind === 'memory') noteTransfer(cells, word, true);
    }
    cells[Cell.PH] = high & 0xffff;
    if (operation === 'shiftLoad' && shape === 'string') path.write(destination, cells[Cell.PH], path.length);
  }

  /** MOVAPH and MOVSPH: finish the last product and load MR for the next. */
  accumulateHigh(subtracts: boolean, { operands, shape }: Instruction): void {
    const { path, alu, cells } = this;
    if (shape === 'word') alu.begin(subtracts ? 1 : 0);
    const high = shape === 'word' ? cells[Cell.PH] : this.takeHigh();
    const sum = path.read(operands[0]);
    path.write(operands[0], subtracts ? alu.subtract(sum, high, true) : alu.add(sum, high, true));
    cells[Cell.MR] = path.read(operands[2]);
  }

  /**
   * One tap of FIR, FIRK, COR or CORK; the order of its steps is inferred. We follow User's Guide §4.11 against
   * §4.14.18, which gives FIR's sum three words, leaves TAG alone, and once points Rx at the coefficients.
   */
  filterTap(sumWords: number, coefficientsInRom: boolean, register: number): void {
    const { path, cells } = this;
    const samplePointer = Cell.R + register;
    const address = cells[samplePointer];
    const product = Math.imul(this.multiplier(), this.alu.extend(path.bus.readWord(address)));
    cells[Cell.PH] = product >>> 16;

    let carry = 0;
    for (let index = 0; index < sumWords; index++) {
      const cell = path.accumulatorCell(false, index);
      const total = cells[cell] + (index < 2 ? (product >> (16 * index)) & 0xffff : this.highExtension()) + carry;
      cells[cell] = total & 0xffff;
      carry = total >> 16;
    }

    // The ring wraps one word after the tagged one, since the step is chosen by the tag of the sample before.
    cells[samplePointer] = (address + (cells[Cell.TAG] ? cells[Cell.R5] : 2)) & 0xffff;
    cells[Cell.TAG] = path.bus.tagBeside(address);

    if (coefficientsInRom) {
      cells[Cell.MR] = path.lookUpNext();
    } else {
      const coefficientPointer = Cell.R + ((register + 1) & 7);
      cells[Cell.MR] = path.bus.readWord(cells[coefficientPointer], 'coefficient');
      cells[coefficientPointer] = (cells[coefficientPointer] + 2) & 0xffff;
    }
  }

  /** One word of a result, from word `b` of the last operand. */
  private combine(operation: AluOperation, operands: readonly Operand[], index: number, b: number): number {
    const { path, alu } = this;
    const isTop = index === path.length - 1;
    switch (operation) {
      case 'load':
        return alu.pass(b);
      case 'zero':
        return alu.pass(0);
      case 'not':
        return alu.pass(b ^ 0xffff);
      case 'negate':
        return alu.subtract(0, b, isTop);
      case 'shiftLeft':
        return alu.shiftLeft(b, isTop);
      case 'shiftRight':
        return alu.shiftRight(b, isTop ? alu.extend(b) >> 16 : path.read(operands[1], index + 1));
    }
    const a = path.read(operands[operands.length - 2], index);
    switch (operation) {
      case 'add':
        return alu.add(a, b, isTop);
      case 'subtract':
        return alu.subtract(a, b, isTop);
      case 'compare':
        return alu.subtract(a, b, false);
      case 'and':
        return alu.pass(a & b);
      case 'or':
        return alu.pass(a | b);
      case 'xor':
        return alu.pass(a ^ b);
    }
  }

  /** §4.6 gives XM both factors, and Table 4-41 gives UM both. We give UM to MR and XM to the other, as the examples do. */
  private multiplier(): number {
    const { cells } = this;
    return (cells[Cell.UM] ? cells[Cell.MR] : (cells[Cell.MR] << 16) >> 16) << cells[Cell.FM];
  }

  /** What a continuation takes: PH the first time, and its extension word from then on. */
  private takeHigh(): number {
    const word = this.cells[Cell.PH_SPENT] ? this.highExtension() : this.cells[Cell.PH];
    this.cells[Cell.PH_SPENT] = 1;
    return word;
  }

  private highExtension(): number {
    return (this.alu.extend(this.cells[Cell.PH]) >> 16) & 0xffff;
  }
}

/** XSF and XZF describe whatever is moved to neither an accumulator nor Rx: a word, or a whole string. */
export function noteTransfer(cells: Int32Array, word: number, isFirst: boolean): void {
  cells[Cell.XSF] = word >> 15;
  cells[Cell.XZF] = (isFirst ? 1 : cells[Cell.XZF]) & Number(word === 0);
}
