/** C's operators on 16-bit ints, worked out with big integers. It shares nothing with the compiler. */

export type Scalar = 'int' | 'unsigned' | 'char';
export type Promoted = Exclude<Scalar, 'char'>;

export function convert(type: Scalar, value: bigint): bigint {
  return type === 'int' ? BigInt.asIntN(16, value) : BigInt.asUintN(type === 'char' ? 8 : 16, value);
}

export function promote(type: Scalar): Promoted {
  return type === 'unsigned' ? type : 'int';
}

export function commonType(a: Promoted, b: Promoted): Promoted {
  return a === 'int' ? b : a;
}

type Rule = (a: bigint, b: bigint) => bigint | boolean;

const shiftCount = (count: bigint): bigint => (count < 0n || count > 16n ? 16n : count);

/** Where C leaves the result undefined, this is what the manual of our compiler promises. */
const ARITHMETIC: Record<string, Rule> = {
  '*': (a, b) => a * b,
  '/': (a, b) => (b === 0n ? 0n : a / b),
  '%': (a, b) => (b === 0n ? 0n : a % b),
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '<<': (a, b) => a << shiftCount(b),
  '>>': (a, b) => a >> shiftCount(b),
  '&': (a, b) => a & b,
  '^': (a, b) => a ^ b,
  '|': (a, b) => a | b,
};

const COMPARISONS: Record<string, Rule> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
};

export const ARITHMETIC_OPERATORS = Object.keys(ARITHMETIC);
export const BINARY_OPERATORS = [...ARITHMETIC_OPERATORS, ...Object.keys(COMPARISONS)];

export function binary(
  operator: string,
  left: Promoted,
  right: Promoted,
): [Promoted, (a: bigint, b: bigint) => bigint] {
  const shifts = operator === '<<' || operator === '>>';
  const operands = shifts ? left : commonType(left, right);
  const type = operator in COMPARISONS ? 'int' : operands;
  const rule = ARITHMETIC[operator] ?? COMPARISONS[operator];
  return [type, (a, b) => convert(type, BigInt(rule(convert(operands, a), shifts ? b : convert(operands, b))))];
}

export const EDGES = [-32768, -32767, -256, -2, -1, 0, 1, 2, 7, 15, 16, 255, 256, 16384, 32767].map(BigInt);

export function literal(type: Promoted, value: bigint): string {
  if (type === 'unsigned') return `${convert(type, value)}u`;
  return value < 0n ? `(${value})` : `${value}`;
}
