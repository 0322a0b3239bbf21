/**
 * Code for expressions. A result goes to A0; A0~ holds a second operand and R0 an address, each only briefly; anything
 * that must wait goes on the stack. So nothing is kept in a register over a call, and AP0 may point anywhere.
 * Operands are evaluated from left to right, and the right side of an assignment before its left.
 */
import { hex } from '../../../isa/memory-map.ts';
import { isCommutative, numberIn, RELATIONS, signed, splitSum } from '../check/fold.ts';
import type { FrameAddress, Value, ValueOf, Width } from '../check/program.ts';
import { apply, compareWith, load } from './arithmetic.ts';
import { A0, type Code, OTHER } from './code.ts';
import { constantOperand, indirectOperand, numberOperand, type Operand, variableOperand } from './operands.ts';
import {
  hasEffects,
  isOperand,
  isSteppedVariable,
  isVariable,
  isWithinReach,
  mayFollowAddress,
  partsOf,
} from './properties.ts';

const MOVES: Record<Width, string> = { word: 'mov', byte: 'movb' };
const ZERO = numberOperand(0, false);

/** Leaves the value in A0. */
export function compute(code: Code, value: Value): void {
  switch (value.kind) {
    case 'constant':
      load(code, constantOperand(value));
      break;
    case 'frame':
      computeFrameAddress(code, value);
      break;
    case 'load':
      code.emit(MOVES[value.width], A0, locate(code, value.address));
      break;
    case 'lookup':
      compute(code, value.address);
      code.emit('mov', A0, '*a0');
      break;
    case 'store':
    case 'update':
      perform(code, value);
      if (value.width === 'byte') apply(code, 'and', numberOperand(0xff, false));
      break;
    case 'negate':
      compute(code, value.value);
      code.emitIn('rovm', 'negac', A0, A0);
      break;
    case 'complement':
      compute(code, value.value);
      code.emit('notac', A0, A0);
      break;
    case 'operation':
      computeOperation(code, value);
      break;
    case 'sequence':
      perform(code, value.left);
      compute(code, value.right);
      break;
    case 'choice':
      choose(
        code,
        value.condition,
        () => compute(code, value.ifTrue),
        () => compute(code, value.ifFalse),
      );
      break;
    case 'call':
      call(code, value);
      break;
    case 'builtin':
      builtin(code, value);
      break;
    default:
      choose(
        code,
        value,
        () => load(code, numberOperand(1, false)),
        () => load(code, ZERO),
      );
  }
}

/** Carries out the value's assignments and calls, and nothing else. */
export function perform(code: Code, value: Value): void {
  if (!hasEffects(value)) return;
  switch (value.kind) {
    case 'store':
      store(code, value);
      break;
    case 'update':
      update(code, value);
      break;
    case 'call':
      call(code, value);
      break;
    case 'builtin':
      builtin(code, value);
      break;
    case 'choice':
      choose(
        code,
        value.condition,
        () => perform(code, value.ifTrue),
        () => perform(code, value.ifFalse),
      );
      break;
    case 'both':
    case 'either': {
      const skip = code.labels.family('skip')();
      branch(code, value.left, value.kind === 'either', skip);
      perform(code, value.right);
      code.label(skip);
      break;
    }
    default:
      for (const part of partsOf(value)) perform(code, part);
  }
}

/** Jumps to `label` if the truth of the value is `when`, without ever making a 0 or 1 of it. */
export function branch(code: Code, value: Value, when: boolean, label: string): void {
  const known = numberIn(value);
  if (known !== undefined) {
    if ((known !== 0) === when) code.jump(label);
  } else if (value.kind === 'comparison') {
    branchOnComparison(code, value, when, label);
  } else if (value.kind === 'both' || value.kind === 'either') {
    const deciding = value.kind === 'either';
    const skip = when === deciding ? undefined : code.labels.family('skip')();
    branch(code, value.left, deciding, skip ?? label);
    branch(code, value.right, when, label);
    if (skip) code.label(skip);
  } else {
    compute(code, value);
    compareWith(code, ZERO, 'e');
    code.jump(label, when ? 'nz' : 'z');
  }
}

function branchOnComparison(
  code: Code,
  { relation, left, right }: ValueOf<'comparison'>,
  when: boolean,
  label: string,
): void {
  if (numberIn(right) === 0 && (relation === 'e' || relation === 'ne')) {
    branch(code, left, when === (relation === 'ne'), label);
    return;
  }
  const { operand, swapped } = computePair(code, left, right, true);
  const tested = swapped ? RELATIONS[relation].mirror : relation;
  compareWith(code, operand, tested);
  code.jump(label, when ? tested : RELATIONS[tested].opposite);
}

function choose(code: Code, condition: Value, ifTrue: () => void, ifFalse: () => void): void {
  const name = code.labels.family('choice');
  branch(code, condition, false, name('else'));
  ifTrue();
  code.jump(name('end'));
  code.label(name('else'));
  ifFalse();
  code.label(name('end'));
}

/** Gets one of two values into A0 and makes an operand of the other. If they are `swapped`, A0 holds the right one. */
function computePair(
  code: Code,
  left: Value,
  right: Value,
  symmetric: boolean,
): { operand: Operand; swapped: boolean } {
  if (isOperand(right)) {
    compute(code, left);
    return { operand: operandFor(code, right), swapped: false };
  }
  if (left.kind === 'constant' || (isOperand(left) && !hasEffects(left) && !hasEffects(right))) {
    compute(code, right);
    return { operand: operandFor(code, left), swapped: true };
  }
  compute(code, left);
  if (symmetric && right.kind === 'load' && isWithinReach(right.address)) {
    code.emit('mov', OTHER, A0);
    compute(code, right);
    return { operand: OTHER, swapped: true };
  }
  code.push();
  compute(code, right);
  return { operand: code.pop(), swapped: true };
}

function computeOperation(code: Code, { operation, left, right }: ValueOf<'operation'>): void {
  const { operand, swapped } = computePair(code, left, right, isCommutative(operation));
  if (!swapped || isCommutative(operation)) {
    apply(code, operation, operand);
  } else if (operation === 'subtract') {
    code.emit('mov', OTHER, operand);
    code.emitIn('rovm', 'sub', A0, OTHER, A0);
  } else {
    code.emit('mov', OTHER, A0);
    load(code, operand);
    apply(code, operation, OTHER);
  }
}

function operandFor(code: Code, value: Value): Operand {
  return value.kind === 'constant' ? constantOperand(value) : locate(code, (value as ValueOf<'load'>).address);
}

/** No instruction moves a word between an accumulator and an address register, so it goes by way of the stack. */
function computeFrameAddress(code: Code, { value }: FrameAddress): void {
  code.push('r5');
  code.emit('mov', A0, code.pop());
  apply(code, 'add', constantOperand({ kind: 'constant', value }));
}

/** The operand for the memory at an address. It holds until R0 changes. A0 survives if the address is within reach. */
function locate(code: Code, address: Value): Operand {
  const { varying, fixed } = splitSum(address);
  if (!varying) return variableOperand(fixed);
  if (isVariable(varying)) {
    code.emit('mov', 'r0', locate(code, varying.address));
  } else if (isSteppedVariable(varying)) {
    const pointer = locate(code, varying.address);
    const step = signed(numberIn(varying.value) as number);
    code.emit('mov', 'r0', pointer);
    code.addTo('r0', varying.operation === 'add' ? step : -step);
    code.emit('mov', pointer, 'r0');
  } else {
    compute(code, varying);
    code.push();
    code.emit('mov', 'r0', code.pop());
  }
  if (fixed.kind === 'frame') code.emit('add', 'r0', 'r5');
  return indirectOperand('r0', fixed);
}

function store(code: Code, { width, address, value }: ValueOf<'store'>): void {
  let place: Operand;
  if (isWithinReach(address)) {
    compute(code, value);
    place = locate(code, address);
  } else if (mayFollowAddress(value, address)) {
    place = locate(code, address);
    compute(code, value);
  } else {
    compute(code, value);
    code.push();
    place = locate(code, address);
    code.emit('mov', A0, code.pop());
  }
  code.emit(MOVES[width], place, A0);
}

function update(code: Code, { width, address, operation, value }: ValueOf<'update'>): void {
  const isAtHand = isOperand(value) && mayFollowAddress(value, address);
  const worksInPlace = !isAtHand && width === 'word' && isCommutative(operation) && isWithinReach(address);
  if (!isAtHand) compute(code, value);
  if (!isAtHand && !worksInPlace) code.push();
  const place = locate(code, address);
  if (worksInPlace) {
    apply(code, operation, place);
  } else {
    code.emit(MOVES[width], A0, place);
    apply(code, operation, isAtHand ? operandFor(code, value) : code.pop());
  }
  code.emit(MOVES[width], place, A0);
}

/** The caller pushes the arguments from left to right, and removes them (User's Guide p. 5-25). */
function call(code: Code, { label, arguments: given }: ValueOf<'call'>): void {
  for (const argument of given) {
    compute(code, argument);
    code.push();
  }
  code.call(label);
  code.growStack(-given.length);
}

/** A lone INTD lets one more interrupt in, whose INTE would undo it. */
const INTERRUPTS_OFF = ['rpt 2-2', 'intd'];

function builtin(code: Code, { name, port = 0, arguments: [argument] }: ValueOf<'builtin'>): void {
  switch (name) {
    case '__port_in':
      code.control([`in a0, ${hex(port, 2)}`]);
      return;
    case '__port_out':
      compute(code, argument);
      code.control([`out ${hex(port, 2)}, a0`]);
      return;
    case '__interrupts_on':
      code.control(['inte']);
      return;
    case '__interrupts_off':
      code.control(INTERRUPTS_OFF);
      return;
    case '__idle':
      code.control(['idle']);
      return;
    case '__uninterrupted':
      code.push('stat');
      code.control(INTERRUPTS_OFF);
      perform(code, argument);
      code.control([`mov stat, ${code.pop().text}`], true);
      return;
    default:
      name satisfies never;
  }
}
