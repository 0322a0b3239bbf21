/** Single operations on A0, each in the shortest form that its operand allows. None of them changes R0. */
import type { Operation, Relation } from '../check/program.ts';
import { A0, type Code, type Mode, OTHER } from './code.ts';
import { asByte, asMask, numberOperand, type Operand } from './operands.ts';

/** These take A0 and A0~. A division leaves its quotient in A0~ and its remainder in A0 (User's Guide p. 5-26). */
const ROUTINES: Partial<Record<Operation, { label: string; result: Operand }>> = {
  divide: { label: '__divide', result: OTHER },
  remainder: { label: '__divide', result: A0 },
  'divide-unsigned': { label: '__divide_unsigned', result: OTHER },
  'remainder-unsigned': { label: '__divide_unsigned', result: A0 },
  'shift-left': { label: '__shift_left', result: A0 },
  'shift-right': { label: '__shift_right', result: A0 },
  'shift-right-unsigned': { label: '__shift_right_unsigned', result: A0 },
};

export function load(code: Code, source: Operand): void {
  const byte = asByte(source);
  if (source.number === 0) code.emit('zac', A0);
  else code.emit(byte ? 'movb' : 'mov', A0, byte ?? source);
}

/** A0 = A0 operation operand. */
export function apply(code: Code, operation: Operation, operand: Operand): void {
  const { number } = operand;
  const routine = ROUTINES[operation];
  if (number !== undefined && operation === 'shift-left') shiftLeft(code, number);
  else if (number !== undefined && operation === 'shift-right') shiftRight(code, Math.min(number, 15), 'sxm');
  else if (number !== undefined && operation === 'shift-right-unsigned') shiftRightUnsigned(code, number);
  else if (isPowerOfTwo(number) && operation === 'divide') divideByPowerOfTwo(code, number);
  else if (isPowerOfTwo(number) && operation === 'remainder') remainderByPowerOfTwo(code, number);
  else if (routine) callRoutine(code, routine, operand);
  else if (operation === 'multiply') multiply(code, operand);
  else if (operation === 'add' || operation === 'subtract') add(code, operation === 'add', operand);
  else logic(code, operation, operand);
}

/** Sets the flags by A0 − operand. L and G are signed only with XM = 1. */
export function compareWith(code: Code, operand: Operand, relation: Relation): void {
  const byte = asByte(operand);
  code.emitIn(/^[lg]/.test(relation) ? 'sxm' : undefined, byte ? 'cmpb' : 'cmp', A0, byte ?? operand);
}

function add(code: Code, adds: boolean, operand: Operand): void {
  const isNegative = operand.number !== undefined && operand.number > 0x8000;
  const amount = isNegative ? numberOperand(0x10000 - (operand.number as number), true) : operand;
  const mnemonic = adds === isNegative ? 'sub' : 'add';
  const byte = asByte(amount);
  if (amount.number === 0) return;
  if (byte) code.emitIn('rovm', `${mnemonic}b`, A0, byte);
  else code.emitIn('rovm', mnemonic, A0, A0, amount);
}

function logic(code: Code, mnemonic: string, operand: Operand): void {
  const byte = asByte(operand);
  if (byte) code.emit(`${mnemonic}b`, A0, asMask(byte));
  else if (operand.kind === 'constant' || operand === OTHER) code.emit(mnemonic, A0, A0, asMask(operand));
  else code.emit(mnemonic, A0, operand);
}

/** The low word of a product is the same whether its factors are signed or not. */
function multiply(code: Code, operand: Operand): void {
  const byte = asByte(operand);
  const isConstant = operand.kind === 'constant';
  code.emit(byte ? 'movb' : 'mov', 'mr', byte ?? (isConstant ? operand : A0));
  code.emitIn('rfm', 'multpl', A0, isConstant ? A0 : operand);
}

function shiftLeft(code: Code, places: number): void {
  if (places > 15) {
    code.emit('zac', A0);
  } else if (places > 1) {
    code.emit('mov', 'sv', String(places));
    code.emit('shltpl', A0, A0);
  } else if (places === 1) {
    code.emitIn('rovm', 'shlac', A0, A0);
  }
}

/** The shifter only goes left; its high word is the operand shifted right by the rest of 16 places. */
function shiftRight(code: Code, places: number, mode: Mode | undefined): void {
  if (places <= 3) {
    for (let done = 0; done < places; done++) code.emitIn(mode, 'shrac', A0, A0);
    return;
  }
  code.emit('mov', 'sv', String(16 - places));
  code.emitIn(mode, 'shl', A0);
  code.emit('mov', A0, 'ph');
}

/** The mask takes off whatever sign bits came in, so XM does not matter. */
function shiftRightUnsigned(code: Code, places: number): void {
  if (places <= 15) shiftRight(code, places, undefined);
  logic(code, 'and', numberOperand(0xffff >> Math.min(places, 16), true));
}

function isPowerOfTwo(number: number | undefined): number is number {
  return number !== undefined && number < 0x8000 && Number.isInteger(Math.log2(number));
}

function ifNegative(code: Code, emitCorrection: () => void): void {
  const skip = code.labels.family('positive')();
  compareWith(code, numberOperand(0, false), 'ge');
  code.jump(skip, 'ge');
  emitCorrection();
  code.label(skip);
}

/** A shift rounds down, so a negative dividend is first raised enough to make it round toward zero. */
function divideByPowerOfTwo(code: Code, divisor: number): void {
  ifNegative(code, () => add(code, true, numberOperand(divisor - 1, true)));
  shiftRight(code, Math.log2(divisor), 'sxm');
}

/** The low bits; for a negative dividend, those less the divisor, unless they are all zero. */
function remainderByPowerOfTwo(code: Code, divisor: number): void {
  const one = numberOperand(1, false);
  logic(code, 'and', numberOperand(0x8000 | (divisor - 1), true));
  ifNegative(code, () => {
    add(code, false, one);
    logic(code, 'or', numberOperand(0x10000 - divisor, true));
    add(code, true, one);
  });
}

function callRoutine(code: Code, { label, result }: { label: string; result: Operand }, operand: Operand): void {
  if (operand !== OTHER) code.emit('mov', OTHER, operand);
  code.callLibrary(label);
  if (result !== A0) code.emit('mov', A0, result);
}
