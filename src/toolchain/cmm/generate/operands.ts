import { hex } from '../../../isa/memory-map.ts';
import { signed } from '../check/fold.ts';
import type { Constant, FrameAddress } from '../check/program.ts';

export interface Operand {
  text: string;
  /** Absent for a register. A `variable` is memory whose address no instruction of the function can change. */
  kind?: 'constant' | 'variable' | 'memory';
  /** The value of a constant, if it is a plain number. */
  number?: number;
  /** A constant that takes the second word of its instruction. */
  long?: boolean;
  /** The local variable that it lies in. */
  note?: string;
}

/** `+6`, `-2` or nothing. */
export function offsetText(offset: number): string {
  const value = signed(offset);
  return value === 0 ? '' : `${value > 0 ? '+' : ''}${value}`;
}

export function constantText({ value, symbol }: Constant): string {
  return symbol ? symbol + offsetText(value) : String(signed(value));
}

export function constantOperand(constant: Constant): Operand {
  const number = constant.symbol ? undefined : constant.value;
  return { text: constantText(constant), kind: 'constant', number, long: true };
}

export function numberOperand(number: number, long: boolean): Operand {
  return { text: String(number), kind: 'constant', number, long };
}

/** A constant that is a pattern of bits reads better in hexadecimal. */
export function asMask(operand: Operand): Operand {
  return operand.number === undefined ? operand : { ...operand, text: hex(operand.number, operand.long ? 4 : 2) };
}

/** The operand for the one-word form of an instruction (ADDB, CMPB...), if it fits. */
export function asByte({ number }: Operand): Operand | undefined {
  return number !== undefined && number <= 0xff ? numberOperand(number, false) : undefined;
}

export function variableOperand(address: Constant | FrameAddress): Operand {
  if (address.kind === 'frame') return { ...indirectOperand('r5', address), kind: 'variable' };
  return { text: `*${address.symbol ? constantText(address) : hex(address.value)}`, kind: 'variable' };
}

export function indirectOperand(register: string, offset: Constant | FrameAddress): Operand {
  const displacement =
    offset.kind === 'constant' && offset.symbol ? `+${constantText(offset)}` : offsetText(offset.value);
  const note = offset.kind === 'frame' ? offset.name : undefined;
  return { text: `*${register}${displacement}`, kind: 'memory', note };
}
