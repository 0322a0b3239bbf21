/** The instructions that leave the accumulators alone: transfers, address arithmetic and bit logic. */
import type { Instruction, MemoryOperand } from '../../isa/decode.ts';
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

export function pointerArithmetic(path: Datapath, { operation, operands, fields }: Instruction): void {
  const { cells } = path;
  const cell = Cell.R + fields.r;
  const value = path.read(operands[1]);
  if (operation === 'pointerLoad') cells[cell] = addressSum(cells, 0, value, 0);
  else if (operation === 'pointerAdd') cells[cell] = addressSum(cells, cells[cell], value, 0);
  else if (operation === 'pointerSubtract') cells[cell] = addressSum(cells, cells[cell], value ^ 0xffff, 1);
  else addressSum(cells, cells[cell], value ^ 0xffff, 1);
}

export function bitLogic(path: Datapath, { operation, operands }: Instruction): void {
  const destination = operands[0];
  if (operation === 'bitSet') path.writeBit(destination, 1);
  else if (operation === 'bitClear') path.writeBit(destination, 0);
  else if (operation === 'bitMove') path.writeBit(destination, path.read(operands[1]));
  else if (operation === 'bitAnd') path.writeBit(destination, path.read(destination) & path.read(operands[1]));
  else if (operation === 'bitOr') path.writeBit(destination, path.read(destination) | path.read(operands[1]));
  else path.writeBit(destination, path.read(destination) ^ path.read(operands[1]));
}
