import { quote } from '../../../support/problems.ts';
import { fail, type Position } from '../diagnostics.ts';
import type { ArithmeticOperator, Expression, ExpressionOf } from '../parse/syntax.ts';
import { bundledHeaderOf } from '../preprocess/files.ts';
import { checkBuiltin, isBuiltin } from './builtins.ts';
import type { Context } from './context.ts';
import { resolveTypeName } from './declared-types.ts';
import {
  cheapen,
  choose,
  combine,
  compare,
  complement,
  constant,
  lowByte,
  negate,
  numberIn,
  operate,
  signed,
} from './fold.ts';
import { arithmetic, commonType, comparison, isComparison, promoted, resolve, type Typed } from './operators.ts';
import { MAIN_LABEL, type Value, type Width } from './program.ts';
import {
  agree,
  arrayOf,
  CHAR,
  describeType,
  INT,
  isComplete,
  pointerTo,
  sizeOf,
  type Type,
  UNSIGNED,
} from './types.ts';

/** An object in memory: what C calls an lvalue. */
interface Located {
  type: Type;
  address: Value;
}

export function widthOf(type: Type): Width {
  return type.kind === 'char' ? 'byte' : 'word';
}

export function checkValue(context: Context, node: Expression): Typed {
  return requireValue(context, node, checkValueOrVoid(context, node));
}

/** An expression whose value is thrown away, and so may be void. */
export function checkEffect(context: Context, node: Expression): Value {
  return checkValueOrVoid(context, node).value;
}

/** A void function does leave something in A0, and programs that use it are only warned. */
function requireValue(context: Context, node: Expression, result: Typed): Typed {
  if (result.type.kind !== 'void') return result;
  if (!isVoidCall(node)) fail(node.at, 'this has the type void, so it has no value');
  context.diagnostics.warn(node.at, 'this uses the result of a void function');
  return { type: INT, value: result.value };
}

function isVoidCall(node: Expression): boolean {
  if (node.kind === 'conditional') return isVoidCall(node.ifTrue) || isVoidCall(node.ifFalse);
  if (node.kind === 'binary') return isVoidCall(node.right);
  return node.kind === 'call' && !isBuiltin(node.name);
}

/** Reads an object, lets an array decay to a pointer, and promotes a char. */
function checkValueOrVoid(context: Context, node: Expression): Typed {
  const result = check(context, node);
  if ('value' in result) return result.type.kind === 'char' ? { type: INT, value: result.value } : result;
  const { type, address } = result;
  if (type.kind === 'void') return { type, value: address };
  if (type.kind === 'array') return { type: pointerTo(type.element), value: address };
  const value: Value = type.rom ? { kind: 'lookup', address } : { kind: 'load', width: widthOf(type), address };
  return { type: promoted(type), value };
}

/** A value for a variable or parameter of the given type. C-- lets ints and pointers mix without a cast. */
export function checkValueFor(context: Context, target: Type, node: Expression): Value {
  const { type, value } = requireValue(context, node, checkPreferringRom(context, pointsToRom(target), node));
  if (target.kind === 'pointer' && type.kind === 'pointer') {
    const mismatch = `${describeType(type)} is given where ${describeType(target)} is wanted`;
    if (pointsToRom(target) !== pointsToRom(type)) {
      context.diagnostics.warn(node.at, `${mismatch}, but ROM and RAM have separate addresses`);
    } else if (!agree(target.target, type.target) && !mixFreely(target.target, type.target)) {
      context.diagnostics.warn(node.at, `${mismatch}; cast it if that is meant`);
    }
  }
  return value;
}

/** The signed or unsigned value of an expression that must be known now. */
export function checkNumber(context: Context, node: Expression, what: string): number {
  const { type, value } = checkValue(context, node);
  const number = numberIn(value) ?? fail(node.at, `${what} must be a number that is known when compiling`);
  return type.kind === 'int' ? signed(number) : number;
}

function pointsToRom(type: Type): boolean {
  return type.kind === 'pointer' && type.target.rom === true;
}

function mixFreely(...targets: Type[]): boolean {
  const kinds = targets.map(({ kind }) => kind);
  return kinds.includes('void') || kinds.every((kind) => kind === 'int' || kind === 'unsigned');
}

/** A string literal lies in RAM, unless it is given to a pointer to ROM. */
function checkPreferringRom(context: Context, rom: boolean, node: Expression): Typed {
  if (rom && node.kind === 'conditional') return checkConditional(context, node, rom);
  if (!rom || node.kind !== 'string') return checkValueOrVoid(context, node);
  return { type: pointerTo({ ...CHAR, rom }), value: context.placeText(node.at, node.bytes, rom) };
}

function check(context: Context, node: Expression): Typed | Located {
  switch (node.kind) {
    case 'number':
      return checkLiteral(node);
    case 'string':
      return { type: arrayOf(CHAR, node.bytes.length + 1), address: context.placeText(node.at, node.bytes, false) };
    case 'name':
      return checkName(context, node);
    case 'unary':
      return checkUnary(context, node);
    case 'step':
      return checkStep(context, node);
    case 'binary':
      return checkBinary(context, node);
    case 'assignment':
      return checkAssignment(context, node);
    case 'conditional':
      return checkConditional(context, node, false);
    case 'index': {
      const [array, index] = [checkValue(context, node.array), checkValue(context, node.index)];
      return dereference(node.at, arithmetic(context, node.at, '+', array, index));
    }
    case 'call':
      return checkCall(context, node);
    case 'cast':
      return checkCast(context, node);
    case 'sizeof':
      if (node.operand.kind === 'string') return { type: UNSIGNED, value: constant(node.operand.bytes.length + 1) };
      return measure(node.at, check(context, node.operand).type);
    case 'sizeof-type':
      return measure(node.at, resolveTypeName(context, node.type));
  }
}

function checkLiteral({ at, value, suffix }: ExpressionOf<'number'>): Typed {
  if (suffix.includes('l')) fail(at, 'C-- has no "long", so a number cannot end in L');
  if (value > 0xffff) fail(at, 'this number does not fit in 16 bits, and C-- has no "long"');
  return { type: suffix || value > 0x7fff ? UNSIGNED : INT, value: constant(value) };
}

function checkName(context: Context, { at, name }: ExpressionOf<'name'>): Typed | Located {
  const meaning = context.lookUp(name, at);
  if (meaning.kind === 'enumerator') return { type: INT, value: constant(meaning.value) };
  if (meaning.kind === 'typedef') fail(at, `${quote(name)} is a type, not a value`);
  if (meaning.kind === 'function') fail(at, `C-- has no pointers to functions; to call this one, write ${name}(...)`);
  const { type, address } = meaning;
  if (address.kind === 'constant' && address.symbol) context.used.add(address.symbol);
  return { type, address };
}

function checkUnary(context: Context, { at, operator, operand }: ExpressionOf<'unary'>): Typed | Located {
  if (operator === '&') {
    const object = check(context, operand);
    if (!('address' in object)) fail(at, '"&" needs a variable, an element of an array or *pointer');
    return { type: pointerTo(object.type), value: object.address };
  }
  const { type, value } = checkValue(context, operand);
  if (operator === '*') return dereference(at, { type, value });
  if (operator === '!') return { type: INT, value: compare('e', value, constant(0)) };
  if (type.kind === 'pointer') fail(at, `"${operator}" cannot take a pointer; cast it`);
  if (operator !== '-') return { type, value: operator === '~' ? complement(value) : value };
  if (operand.kind !== 'number' || !operand.decimal || operand.suffix) return { type, value: negate(value) };
  // 32768 alone is unsigned, for want of a long; but -32768 is surely meant as an int.
  if (operand.value > 0x8000) fail(at, 'this number does not fit in 16 bits, and C-- has no "long"');
  return { type: INT, value: negate(value) };
}

function dereference(at: Position, { type, value }: Typed): Located {
  if (type.kind !== 'pointer') fail(at, `this needs a pointer or an array, not ${describeType(type)}`);
  return { type: type.target, address: value };
}

function checkBinary(context: Context, { at, operator, left, right }: ExpressionOf<'binary'>): Typed {
  if (operator === ',') {
    const first = checkEffect(context, left);
    const { type, value } = checkValueOrVoid(context, right);
    return { type, value: { kind: 'sequence', left: first, right: value } };
  }
  const [a, b] = [checkValue(context, left), checkValue(context, right)];
  if (operator === '&&') return { type: INT, value: combine('both', a.value, b.value) };
  if (operator === '||') return { type: INT, value: combine('either', a.value, b.value) };
  return isComparison(operator) ? comparison(operator, a, b) : arithmetic(context, at, operator, a, b);
}

function checkConditional(context: Context, node: ExpressionOf<'conditional'>, prefersRom: boolean): Typed {
  const condition = checkValue(context, node.condition).value;
  const ifTrue = checkPreferringRom(context, prefersRom, node.ifTrue);
  const ifFalse = checkPreferringRom(context, prefersRom, node.ifFalse);
  const bothPoint = ifTrue.type.kind === 'pointer' && ifFalse.type.kind === 'pointer';
  if (bothPoint && pointsToRom(ifTrue.type) !== pointsToRom(ifFalse.type)) {
    fail(node.at, 'one side of this "?" points to ROM and the other to RAM');
  }
  const types = [ifTrue.type, ifFalse.type] as const;
  const type = types.find(({ kind }) => kind === 'void') ?? commonType(...types);
  return { type, value: choose(condition, ifTrue.value, ifFalse.value) };
}

function checkTarget(context: Context, at: Position, node: Expression): Located {
  const target = check(context, node);
  if (!('address' in target) || target.type.kind === 'void') {
    fail(at, 'only a variable, an element of an array or *pointer can be given a value');
  }
  if (target.type.kind === 'array') fail(at, 'an array cannot be given a value as a whole; copy its elements');
  if (target.type.rom) fail(at, 'this is "constant": it lies in ROM and cannot change');
  if (target.type.readOnly) fail(at, 'this is "const" and cannot change');
  return target;
}

function checkAssignment(context: Context, node: ExpressionOf<'assignment'>): Typed {
  const target = checkTarget(context, node.at, node.target);
  if (node.operator) return update(context, node.at, target, node.operator, checkValue(context, node.value));
  const value = checkValueFor(context, target.type, node.value);
  return {
    type: promoted(target.type),
    value: { kind: 'store', width: widthOf(target.type), address: target.address, value },
  };
}

function update(context: Context, at: Position, target: Located, operator: ArithmeticOperator, by: Typed): Typed {
  const type = promoted(target.type);
  const resolved = resolve(context, at, operator, type, by);
  const [operation, value] = cheapen(resolved.operation, resolved.right);
  return { type, value: { kind: 'update', width: widthOf(target.type), address: target.address, operation, value } };
}

/** `x++` is `(x += 1) - 1`. Where the value is not used, the generator drops the subtraction. */
function checkStep(context: Context, { at, operator, operand, postfix }: ExpressionOf<'step'>): Typed {
  const target = checkTarget(context, at, operand);
  const one: Typed = { type: INT, value: constant(1) };
  const stepped = update(context, at, target, operator, one);
  if (!postfix) return stepped;
  const undo = resolve(context, at, operator === '+' ? '-' : '+', stepped.type, one);
  const before = operate(undo.operation, stepped.value, undo.right);
  return { type: stepped.type, value: target.type.kind === 'char' ? lowByte(before) : before };
}

function checkCall(context: Context, node: ExpressionOf<'call'>): Typed {
  const { at, name, arguments: given } = node;
  if (isBuiltin(name) && !context.find(name)) return checkBuiltin(context, name, node);
  const meaning = context.lookUp(name, at, `; a function of another file needs a prototype: cmm_func ${name}(...);`);
  if (meaning.kind !== 'function') fail(at, `${quote(name)} is not a function`);
  const { label, parameters, returns = INT } = meaning;
  if (label === MAIN_LABEL) fail(at, 'main cannot be called: it is entered by a jump, and the chip halts when it ends');
  if (given.length !== parameters.length) {
    fail(at, `${quote(name)} takes ${parameters.length} argument(s), not ${given.length}`);
  }
  context.used.add(label);
  const values = given.map((argument, index) => checkValueFor(context, parameters[index], argument));
  const header = bundledHeaderOf(meaning.at);
  if (header) context.program.headers.set(label, header);
  const value: Value = { kind: 'call', label, arguments: values };
  // A routine in assembly may leave anything in the high byte.
  return { type: returns, value: returns.kind === 'char' && !meaning.defined ? lowByte(value) : value };
}

function checkCast(context: Context, { at, type: typeName, operand }: ExpressionOf<'cast'>): Typed {
  const type = resolveTypeName(context, typeName);
  if (type.kind === 'array') fail(at, 'nothing can be cast to an array');
  if (type.kind === 'void') return { type, value: checkEffect(context, operand) };
  const { value } = requireValue(context, operand, checkPreferringRom(context, pointsToRom(type), operand));
  return type.kind === 'char' ? { type, value: lowByte(value) } : { type: promoted(type), value };
}

function measure(at: Position, type: Type): Typed {
  if (!isComplete(type)) fail(at, `the size of ${describeType(type)} is unknown`);
  return { type: UNSIGNED, value: constant(sizeOf(type)) };
}
