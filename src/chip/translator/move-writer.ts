/** Code for the instructions that leave the accumulators alone: transfers, address arithmetic and bit logic. */
import type { Instruction, MemoryOperand } from '../../isa/decode.ts';
import { type BitOperation, POINTER_SUMS, type PointerOperation } from '../../isa/form.ts';
import * as Cell from '../cells.ts';
import { STATUS_WORD_CELLS } from '../registers.ts';
import type { Frame } from './frame.ts';
import type { OperandWriter } from './operand-writer.ts';
import { add, and, type Expr, isZero, low16, or, shiftLeft, shiftRight, xor } from './wasm/expressions.ts';

/** `zeroSoFar` is XZF for the words of a string below this one. */
export function noteTransfer(frame: Frame, word: Expr, zeroSoFar: Expr): void {
  frame.defer(Cell.XSF, shiftRight(word, 15));
  frame.defer(Cell.XZF, zeroSoFar === 1 ? isZero(word) : and(zeroSoFar, isZero(word)));
}

export function transfer(path: OperandWriter, { operands: [destination, source] }: Instruction): void {
  const { frame } = path;
  if (source.kind === 'constant') {
    path.write(destination, source.value);
    return;
  }
  const isByte = destination.kind === 'memory' && destination.bytes === 1;
  path.aimLookup(source);
  frame.set(Cell.XZF, 1);
  path.eachWord((index) => {
    const word = path.read(source, index);
    const value = isByte ? frame.hold(and(word, 0xff)) : word;
    noteTransfer(frame, value, frame.get(Cell.XZF));
    path.write(destination, value, index);
  });
}

export function saveStatus(path: OperandWriter, { operands }: Instruction): void {
  const { frame } = path;
  const address = path.takeAddress(operands[0] as MemoryOperand);
  const bits = STATUS_WORD_CELLS.map((cell) => shiftLeft(frame.get(cell), cell - Cell.STAT));
  const word = frame.hold(bits.reduce((all, bit) => or(all, bit)));
  path.setWord(path.writable(address), word);
  path.setTag(path.writable(address, 'tag'), frame.get(Cell.TAG));
  noteTransfer(frame, word, 1);
}

export function restoreStatus(path: OperandWriter, { operands }: Instruction): void {
  const word = path.read(operands[1]);
  for (const cell of STATUS_WORD_CELLS) path.frame.defer(cell, and(shiftRight(word, cell - Cell.STAT), 1));
}

export function addressSum(frame: Frame, a: Expr, b: Expr, carry: 0 | 1): Expr {
  const total = frame.hold(add(a, add(b, carry)));
  const result = frame.hold(low16(total));
  frame.defer(Cell.RCF, shiftRight(total, 16));
  frame.defer(Cell.RZF, isZero(result));
  return result;
}

export function pointerArithmetic(
  path: OperandWriter,
  operation: PointerOperation,
  { operands, fields }: Instruction,
): void {
  const { frame } = path;
  const cell = Cell.R + fields.r;
  const value = path.read(operands[1]);
  const { fromZero, borrows, keeps } = POINTER_SUMS[operation];
  const result = addressSum(
    frame,
    fromZero ? 0 : frame.get(cell),
    borrows ? xor(value, 0xffff) : value,
    borrows ? 1 : 0,
  );
  if (keeps) frame.set(cell, result);
}

const BIT_LOGIC = { bitAnd: and, bitOr: or, bitXor: xor };

export function bitLogic(
  path: OperandWriter,
  operation: BitOperation,
  { operands: [destination, source] }: Instruction,
): void {
  if (operation === 'bitSet' || operation === 'bitClear') path.writeBit(destination, Number(operation === 'bitSet'));
  else if (operation === 'bitMove') path.writeBit(destination, path.read(source));
  else path.writeBit(destination, BIT_LOGIC[operation](path.read(destination), path.read(source)));
}
