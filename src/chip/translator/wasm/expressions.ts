/** 32-bit integer expressions that fold constants as they are built. */
import { type Code, ifElse, RARE, signed, unsigned } from './code.ts';

/** A constant, or code that leaves one value. */
export type Expr = number | readonly Code[];

const LOCAL_GET = 0x20;
const LOCAL_SET = 0x21;
const CONST = 0x41;

export function push(value: Expr): Code {
  return typeof value === 'number' ? [CONST, signed(value)] : value;
}

/** Whether using the value twice costs nothing. */
export function isSimple(value: Expr): boolean {
  return typeof value === 'number' || value[0] === LOCAL_GET;
}

export class Local {
  readonly value: readonly Code[];

  constructor(private readonly index: number) {
    this.value = [LOCAL_GET, unsigned(index)];
  }

  set(value: Expr): Code {
    return [push(value), LOCAL_SET, unsigned(this.index)];
  }
}

type Binary = (a: Expr, b: Expr) => Expr;

/** `neutral` is the right operand that changes nothing. */
function binary(opcode: number, fold: (a: number, b: number) => number | boolean, neutral?: number): Binary {
  return (a, b) => {
    if (typeof a === 'number' && typeof b === 'number') return Number(fold(a, b)) | 0;
    return b === neutral ? a : [push(a), push(b), opcode];
  };
}

function commutative(opcode: number, fold: (a: number, b: number) => number, neutral: number): Binary {
  const operate = binary(opcode, fold, neutral);
  return (a, b) => (typeof a === 'number' ? operate(b, a) : operate(a, b));
}

export const add = commutative(0x6a, (a, b) => a + b, 0);
export const sub = binary(0x6b, (a, b) => a - b, 0);
export const mul = commutative(0x6c, Math.imul, 1);
export const remainder = binary(0x70, (a, b) => (a >>> 0) % (b >>> 0));
export const quotient = binary(0x6e, (a, b) => (a >>> 0) / (b >>> 0));
export const and = commutative(0x71, (a, b) => a & b, -1);
export const or = commutative(0x72, (a, b) => a | b, 0);
export const xor = commutative(0x73, (a, b) => a ^ b, 0);
export const shiftLeft = binary(0x74, (a, b) => a << b, 0);
export const shiftRightSigned = binary(0x75, (a, b) => a >> b, 0);
export const shiftRight = binary(0x76, (a, b) => a >>> b, 0);
export const rotateLeft = binary(0x77, (a, b) => (a << b) | (a >>> -b), 0);
export const equal = binary(0x46, (a, b) => a === b);
export const unequal = binary(0x47, (a, b) => a !== b);
export const greater = binary(0x4a, (a, b) => a > b);
export const atMost = binary(0x4c, (a, b) => a <= b);
export const belowUnsigned = binary(0x49, (a, b) => a >>> 0 < b >>> 0);
export const atLeastUnsigned = binary(0x4f, (a, b) => a >>> 0 >= b >>> 0);

export function isZero(value: Expr): Expr {
  return typeof value === 'number' ? Number(value === 0) : [value, 0x45];
}

export function low16(value: Expr): Expr {
  return and(value, 0xffff);
}

export function signExtend16(value: Expr): Expr {
  return typeof value === 'number' ? (value << 16) >> 16 : [value, 0xc1];
}

export function select(condition: Expr, then: Expr, otherwise: Expr): Expr {
  if (typeof condition === 'number') return condition ? then : otherwise;
  return [push(then), push(otherwise), condition, 0x1b];
}

export function when(condition: Expr, then: Code, otherwise?: Code): Code {
  if (typeof condition === 'number') return condition ? then : (otherwise ?? []);
  return ifElse(condition, then, otherwise);
}

/** In bytes. */
export type Width = 1 | 2 | 4;

const LOAD = { 1: 0x2d, 2: 0x2f, 4: 0x28 } as const;
const STORE = { 1: 0x3a, 2: 0x3b, 4: 0x36 } as const;
const ANY_ALIGNMENT = 0;

/** Reads an unsigned value at `base` + `offset`. */
export function load(bytes: Width, base: number, offset: Expr = 0): Expr {
  return [push(offset), LOAD[bytes], ANY_ALIGNMENT, unsigned(base)];
}

export function store(bytes: Width, base: number, offset: Expr, value: Expr): Code {
  return [push(offset), push(value), STORE[bytes], ANY_ALIGNMENT, unsigned(base)];
}

/** A double is plain `Code`, since no operator above takes one. */
export function loadDouble(address: number): Code {
  return [push(0), 0x2b, ANY_ALIGNMENT, unsigned(address)];
}

export function scaleDouble(double: Code, factor: Expr): Code {
  if (factor === 1) return double;
  return factor === -1 ? [double, 0x9a] : [double, push(factor), 0xb7, 0xa2];
}

export function addToDouble(address: number, double: Code): Code {
  return [push(0), loadDouble(address), double, 0xa0, 0x39, ANY_ALIGNMENT, unsigned(address)];
}

/** Calls an imported function. */
export function call(index: number, ...values: Expr[]): Expr {
  return [RARE, values.map(push), 0x10, unsigned(index)];
}

/** Calls the function in a slot of the table. */
export function callSlot(slot: Expr, argument: Expr): Expr {
  return [push(argument), push(slot), 0x11, 0, 0];
}

export function discard(value: Expr): Code {
  return [push(value), 0x1a];
}
