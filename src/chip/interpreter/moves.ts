/** The instructions that leave the accumulators alone: transfers, address arithmetic and bit logic. */
import type { Instruction, MemoryOperand, Operand } from '../../isa/decode.ts';
import { type BitOperation, POINTER_SUMS, type PointerOperation } from '../../isa/form.ts';
import * as Cell from '../cells.ts';
import { noteTransfer } from './arithmetic.ts';
import type { Datapath } from './datapath.ts';

export function transfer(path: Datapath, { operands }: Instruction): void {
  const destination = operands[0];
  const source = operands[1];
  const mask = destination.kind === 'memory' && destination.bytes === 1 ? 0xff : 0xffff;
  for (let index = 0; index < path.length; index++) {
    const value = path.read(source, index) & mask;
    path.write(destination, value, index);
    if (source.kind !== 'constant') noteTransfer(path.cells, value, index === 0);
  }
}

/** The old STAT is stored, with TAG in the word's tag; then XSF and XZF change. */
export function saveStatus(path: Datapath, { operands }: Instruction): void {
  const address = path.takeAddress(operands[0] as MemoryOperand);
  const word = path.state.statusWord;
  path.bus.writeWord(address, word);
  path.bus.writeTag(address, path.cells[Cell.TAG]);
  noteTransfer(path.cells, word, true);
}

/** `a + b + carry` in the address unit, which has its own two flags. */
export function addressSum(cells: Int32Array, a: number, b: number, carry: number): number {
  const total = a + b + carry;
  cells[Cell.RCF] = total >> 16;
  cells[Cell.RZF] = Number((total & 0xffff) === 0);
  return total & 0xffff;
}

export function pointerArithmetic(
  path: Datapath,
  operation: PointerOperation,
  { operands, fields }: Instruction,
): void {
  const { cells } = path;
  const cell = Cell.R + fields.r;
  const value = path.read(operands[1]);
  const { fromZero, borrows, keeps } = POINTER_SUMS[operation];
  const result = addressSum(cells, fromZero ? 0 : cells[cell], borrows ? value ^ 0xffff : value, Number(borrows));
  if (keeps) cells[cell] = result;
}

export function bitLogic(path: Datapath, operation: BitOperation, { operands }: Instruction): void {
  path.writeBit(operands[0], bitResult(path, operation, operands));
}

function bitResult(path: Datapath, operation: BitOperation, [destination, source]: readonly Operand[]): number {
  switch (operation) {
    case 'bitSet':
    case 'bitClear':
      return Number(operation === 'bitSet');
    case 'bitMove':
      return path.read(source);
    case 'bitAnd':
      return path.read(destination) & path.read(source);
    case 'bitOr':
      return path.read(destination) | path.read(source);
    case 'bitXor':
      return path.read(destination) ^ path.read(source);
  }
}
