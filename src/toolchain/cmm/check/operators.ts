/** The rules of C for the types of operands: promotion, signedness and the scaling of pointers. */
import { fail, type Position } from '../diagnostics.ts';
import type { ArithmeticOperator, ComparisonOperator } from '../parse/syntax.ts';
import type { Context } from './context.ts';
import { compare, constant, numberIn, operate, signed } from './fold.ts';
import type { Operation, Relation, Value } from './program.ts';
import { agree, describeType, extentOf, INT, isComplete, type Type, UNSIGNED } from './types.ts';

/** A value whose type is int, unsigned or a pointer: a char has been promoted, and an array has decayed. */
export interface Typed {
  type: Type;
  value: Value;
}

const OPERATIONS: Record<ArithmeticOperator, [signed: Operation, unsigned: Operation]> = {
  '+': ['add', 'add'],
  '-': ['subtract', 'subtract'],
  '*': ['multiply', 'multiply'],
  '&': ['and', 'and'],
  '|': ['or', 'or'],
  '^': ['xor', 'xor'],
  '/': ['divide', 'divide-unsigned'],
  '%': ['remainder', 'remainder-unsigned'],
  '<<': ['shift-left', 'shift-left'],
  '>>': ['shift-right', 'shift-right-unsigned'],
};

const COMPARISONS: Record<ComparisonOperator, [signed: Relation, unsigned: Relation]> = {
  '==': ['e', 'e'],
  '!=': ['ne', 'ne'],
  '<': ['l', 'b'],
  '<=': ['le', 'be'],
  '>': ['g', 'a'],
  '>=': ['ge', 'ae'],
};

export function isComparison(operator: string): operator is ComparisonOperator {
  return Object.hasOwn(COMPARISONS, operator);
}

export function promoted(type: Type): Type {
  if (type.kind === 'pointer') return { kind: 'pointer', target: type.target };
  return type.kind === 'unsigned' ? UNSIGNED : INT;
}

export function commonType(a: Type, b: Type): Type {
  if (a.kind === 'pointer' || b.kind === 'pointer') return a.kind === 'pointer' ? a : b;
  return a.kind === 'unsigned' || b.kind === 'unsigned' ? UNSIGNED : INT;
}

function strideOf(at: Position, target: Type): number {
  if (!isComplete(target)) fail(at, `a pointer to ${describeType(target)} cannot be stepped: its size is unknown`);
  return extentOf(target);
}

export interface Resolved {
  operation: Operation;
  /** Scaled, if it steps a pointer. */
  right: Value;
  type: Type;
}

/** What `left OPERATOR right` does, given only the type of the left operand, so that `+=` can share it. */
export function resolve(
  context: Context,
  at: Position,
  operator: ArithmeticOperator,
  left: Type,
  right: Typed,
): Resolved {
  const steps = operator === '+' || operator === '-';
  if (right.type.kind === 'pointer' || (left.kind === 'pointer' && !steps)) {
    fail(at, `"${operator}" cannot take ${describeType(left)} and ${describeType(right.type)}; cast the pointer`);
  }
  if (left.kind === 'pointer') {
    const distance = operate('multiply', right.value, constant(strideOf(at, left.target)));
    return { operation: OPERATIONS[operator][0], right: distance, type: left };
  }
  const shifts = operator === '<<' || operator === '>>';
  const known = numberIn(right.value);
  if (known === 0 && (operator === '/' || operator === '%')) context.diagnostics.warn(at, 'division by zero gives 0');
  if (shifts && known !== undefined && known > 15) {
    context.diagnostics.warn(at, `a shift by ${signed(known)} leaves none of the 16 bits`);
  }
  const type = shifts ? left : commonType(left, right.type);
  return { operation: OPERATIONS[operator][type.kind === 'unsigned' ? 1 : 0], right: right.value, type };
}

export function arithmetic(context: Context, at: Position, operator: ArithmeticOperator, a: Typed, b: Typed): Typed {
  if (operator === '+' && a.type.kind !== 'pointer' && b.type.kind === 'pointer') {
    const distance = resolve(context, at, operator, b.type, a).right;
    return { type: b.type, value: operate('add', distance, b.value) };
  }
  if (operator === '-' && a.type.kind === 'pointer' && b.type.kind === 'pointer') {
    if (!agree(a.type, b.type)) fail(at, `cannot subtract ${describeType(b.type)} from ${describeType(a.type)}`);
    const stride = strideOf(at, a.type.target);
    const distance = operate('subtract', a.value, b.value);
    // The division is exact, so a shift will do even for a negative distance.
    const value =
      stride === 2 ? operate('shift-right', distance, constant(1)) : operate('divide', distance, constant(stride));
    return { type: INT, value };
  }
  const { operation, right, type } = resolve(context, at, operator, a.type, b);
  return { type, value: operate(operation, a.value, right) };
}

export function comparison(operator: ComparisonOperator, a: Typed, b: Typed): Typed {
  const relation = COMPARISONS[operator][commonType(a.type, b.type).kind === 'int' ? 0 : 1];
  return { type: INT, value: compare(relation, a.value, b.value) };
}
