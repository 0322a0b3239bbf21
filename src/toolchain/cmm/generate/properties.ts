/** What the generator must know of a value to choose an order for its parts. */
import { isFixed, numberIn, splitSum } from '../check/fold.ts';
import type { Value, ValueOf } from '../check/program.ts';

export function partsOf(value: Value): Value[] {
  switch (value.kind) {
    case 'constant':
    case 'frame':
      return [];
    case 'load':
    case 'lookup':
      return [value.address];
    case 'store':
    case 'update':
      return [value.value, value.address];
    case 'negate':
    case 'complement':
      return [value.value];
    case 'choice':
      return [value.condition, value.ifTrue, value.ifFalse];
    case 'call':
    case 'builtin':
      return value.arguments;
    default:
      return [value.left, value.right];
  }
}

/** A test for whether a value or any part of it passes `test`. It remembers, or deep values would take square time. */
function anywhere(test: (value: Value) => boolean): (value: Value) => boolean {
  const known = new WeakMap<Value, boolean>();
  return function search(value: Value): boolean {
    const found = known.get(value) ?? (test(value) || partsOf(value).some(search));
    known.set(value, found);
    return found;
  };
}

export const hasEffects = anywhere(({ kind }) => ['store', 'update', 'call', 'builtin'].includes(kind));

const readsThroughPointer = anywhere((value) => value.kind === 'load' && !isFixed(value.address));

/** It can be computed after an address has been put in R0, and to the same result as before. */
export function mayFollowAddress(value: Value, address: Value): boolean {
  return isFixed(value) || !(hasEffects(value) || readsThroughPointer(value) || hasEffects(address));
}

export function isVariable(value: Value): value is ValueOf<'load'> {
  return value.kind === 'load' && value.width === 'word' && isFixed(value.address);
}

/** `p++` or the like, on a variable. */
export function isSteppedVariable(value: Value): value is ValueOf<'update'> {
  if (value.kind !== 'update' || value.width !== 'word' || !isFixed(value.address)) return false;
  return (value.operation === 'add' || value.operation === 'subtract') && numberIn(value.value) !== undefined;
}

/** The address can be formed without the accumulators: that of `x`, `*p`, `p[2]` or `*p++`. */
export function isWithinReach(address: Value): boolean {
  const { varying } = splitSum(address);
  return !varying || isVariable(varying) || isSteppedVariable(varying);
}

/** It can be the second operand of an instruction, with A0 left as it is. */
export function isOperand(value: Value): boolean {
  return value.kind === 'constant' || (value.kind === 'load' && value.width === 'word' && isWithinReach(value.address));
}
