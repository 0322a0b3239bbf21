/** Builds values, working out at once whatever does not have to wait for the program to run. */
import type { Constant, FrameAddress, Operation, Relation, Value } from './program.ts';

export function signed(word: number): number {
  return (word << 16) >> 16;
}

/** As in the run-time library, a division by zero gives 0, and a shift by 16 or more leaves no bit of its operand. */
const OPERATIONS: Record<Operation, (a: number, b: number) => number> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: Math.imul,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  divide: (a, b) => b && Math.trunc(signed(a) / signed(b)),
  'divide-unsigned': (a, b) => b && Math.trunc(a / b),
  remainder: (a, b) => b && signed(a) % signed(b),
  'remainder-unsigned': (a, b) => b && a % b,
  'shift-left': (a, b) => a << Math.min(b, 16),
  'shift-right': (a, b) => signed(a) >> Math.min(b, 16),
  'shift-right-unsigned': (a, b) => a >> Math.min(b, 16),
};

interface RelationFacts {
  holds: (a: number, b: number) => boolean;
  opposite: Relation;
  /** The relation that holds with the operands exchanged. */
  mirror: Relation;
}

export const RELATIONS: Record<Relation, RelationFacts> = {
  e: { holds: (a, b) => a === b, opposite: 'ne', mirror: 'e' },
  ne: { holds: (a, b) => a !== b, opposite: 'e', mirror: 'ne' },
  l: { holds: (a, b) => signed(a) < signed(b), opposite: 'ge', mirror: 'g' },
  le: { holds: (a, b) => signed(a) <= signed(b), opposite: 'g', mirror: 'ge' },
  g: { holds: (a, b) => signed(a) > signed(b), opposite: 'le', mirror: 'l' },
  ge: { holds: (a, b) => signed(a) >= signed(b), opposite: 'l', mirror: 'le' },
  b: { holds: (a, b) => a < b, opposite: 'ae', mirror: 'a' },
  be: { holds: (a, b) => a <= b, opposite: 'a', mirror: 'ae' },
  a: { holds: (a, b) => a > b, opposite: 'be', mirror: 'b' },
  ae: { holds: (a, b) => a >= b, opposite: 'b', mirror: 'be' },
};

export function isCommutative(operation: Operation): boolean {
  return ['add', 'multiply', 'and', 'or', 'xor'].includes(operation);
}

export function constant(value: number | boolean): Constant {
  return { kind: 'constant', value: Number(value) & 0xffff };
}

/** The value, if the compiler knows it. */
export function numberIn(value: Value): number | undefined {
  return value.kind === 'constant' && value.symbol === undefined ? value.value : undefined;
}

/** A number or an address that is settled by the time the function is entered. */
export function isFixed(value: Value): value is Constant | FrameAddress {
  return value.kind === 'constant' || value.kind === 'frame';
}

/** A value as the sum of a part to be computed and a fixed part, which an addressing mode can add for free. */
export function splitSum(value: Value): { varying?: Value; fixed: Constant | FrameAddress } {
  if (isFixed(value)) return { fixed: value };
  if (value.kind === 'operation' && value.operation === 'add' && isFixed(value.right)) {
    return { varying: value.left, fixed: value.right };
  }
  return { varying: value, fixed: constant(0) };
}

function add(left: Value, right: Value): Value {
  const [a, b] = [splitSum(left), splitSum(right)];
  const [base, offset] = numberIn(b.fixed) === undefined ? [b.fixed, a.fixed] : [a.fixed, b.fixed];
  if (numberIn(offset) === undefined) return { kind: 'operation', operation: 'add', left, right };
  const fixed = { ...base, value: (base.value + offset.value) & 0xffff };
  const varying: Value | undefined =
    a.varying && b.varying
      ? { kind: 'operation', operation: 'add', left: a.varying, right: b.varying }
      : (a.varying ?? b.varying);
  if (!varying) return fixed;
  return numberIn(fixed) === 0 ? varying : { kind: 'operation', operation: 'add', left: varying, right: fixed };
}

function shareBase(a: Value, b: Value): boolean {
  return a.kind === 'constant' ? b.kind === 'constant' && a.symbol === b.symbol : a.kind === b.kind;
}

/** The same operation by a constant in a cheaper form, where there is one. */
export function cheapen(operation: Operation, right: Value): [Operation, Value] {
  const number = numberIn(right) ?? 0;
  const log = Math.log2(number);
  if (!Number.isInteger(log)) return [operation, right];
  if (operation === 'multiply') return ['shift-left', constant(log)];
  if (operation === 'divide-unsigned') return ['shift-right-unsigned', constant(log)];
  return operation === 'remainder-unsigned' ? ['and', constant(number - 1)] : [operation, right];
}

/** The right operand that leaves the left one as it is. */
const NEUTRAL: Partial<Record<Operation, number>> = {
  and: 0xffff,
  or: 0,
  xor: 0,
  divide: 1,
  'shift-left': 0,
  'shift-right': 0,
  'shift-right-unsigned': 0,
};

export function operate(operation: Operation, left: Value, right: Value): Value {
  const [a, b] = [numberIn(left), numberIn(right)];
  if (a !== undefined && b !== undefined) return constant(OPERATIONS[operation](a, b));
  if (operation === 'add') return add(left, right);
  if (a !== undefined && isCommutative(operation)) return operate(operation, right, left);
  if (operation === 'subtract') {
    if (b !== undefined) return add(left, constant(-b));
    if (a === 0) return negate(right);
    if (isFixed(left) && isFixed(right) && shareBase(left, right)) return constant(left.value - right.value);
  }
  if (operation === 'multiply' && b !== undefined) {
    // (i + 1) * 2 as i * 2 + 2, so that the 2 of a[i + 1] joins the address of a.
    const { varying, fixed } = splitSum(left);
    if (varying && numberIn(fixed)) return add(operate(operation, varying, right), constant(fixed.value * b));
  }
  const [cheaper, operand] = cheapen(operation, right);
  if (b !== undefined && numberIn(operand) === NEUTRAL[cheaper]) return left;
  return { kind: 'operation', operation: cheaper, left, right: operand };
}

export function negate(value: Value): Value {
  const number = numberIn(value);
  return number === undefined ? { kind: 'negate', value } : constant(-number);
}

export function complement(value: Value): Value {
  const number = numberIn(value);
  return number === undefined ? { kind: 'complement', value } : constant(~number);
}

export function lowByte(value: Value): Value {
  return 'width' in value && value.width === 'byte' ? value : operate('and', value, constant(0xff));
}

export function compare(relation: Relation, left: Value, right: Value): Value {
  const [a, b] = [numberIn(left), numberIn(right)];
  if (a !== undefined && b !== undefined) return constant(RELATIONS[relation].holds(a, b));
  if (a !== undefined) return { kind: 'comparison', relation: RELATIONS[relation].mirror, left: right, right: left };
  return { kind: 'comparison', relation, left, right };
}

/** `&&` is `both`, and `||` is `either`. */
export function combine(kind: 'both' | 'either', left: Value, right: Value): Value {
  const known = numberIn(left);
  if (known === undefined) return { kind, left, right };
  const decides = (known !== 0) === (kind === 'either');
  return decides ? constant(known !== 0) : compare('ne', right, constant(0));
}

export function choose(condition: Value, ifTrue: Value, ifFalse: Value): Value {
  const known = numberIn(condition);
  if (known === undefined) return { kind: 'choice', condition, ifTrue, ifFalse };
  return known === 0 ? ifFalse : ifTrue;
}
