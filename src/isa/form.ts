/** The vocabulary of the instruction table: what a row can say about its operands, its effect and its cost. */

export const NAMED_REGISTERS = ['MR', 'PH', 'SV', 'STR', 'TOS', 'DP', 'STAT'] as const;
export type NamedRegister = (typeof NAMED_REGISTERS)[number];

/** An operand as the table spells it. The letters in brackets are the pattern fields that hold it. */
export type OperandSyntax =
  | 'An' // An, never An~ (a)
  | 'An~' // An~, never An (a)
  | 'Ad' // An or An~ as destination (a, d)
  | 'As' // An or An~ as source (a, s)
  | 'At' // whichever of An and An~ `As` is not (a, s)
  | '*An' // program memory at An (a)
  | '*As' // program memory at An or An~ (a, s)
  | 'APn' // an accumulator pointer (a)
  | 'Rx' // an address register (r)
  | 'R5'
  | '*Rx' // a filter's sample pointer, also written *Rx++ (r)
  | 'Rmod' // optional: the register that a jump tests or steps (r, q)
  | 'TFn' // TF1 or TF2 (f)
  | 'adrs' // a RAM word (m, and word 2 in the direct and long relative modes)
  | 'byte' // a RAM byte, addressed like adrs
  | 'flag' // the tag of a RAM word, as destination (g)
  | '!flag' // the same as source, which may be inverted (g, N)
  | 'cc' // a condition, with an optional Rx after it (c, N, r)
  | 'imm4' // (k)
  | 'imm5' // (k)
  | 'imm8' // (k)
  | 'imm16' // word 2; in a string form, the program address of a constant string
  | 'pma16' // word 2, a branch target
  | 'vector8' // (k)
  | 'loopStep' // optional: 1 or 2 (k holds one less)
  | 'port4' // a port address (p holds a quarter of it)
  | 'port6' // a port address (p)
  | NamedRegister;

/** Accumulator operations. The destination is the first operand; the sources are the last, or the last two. */
const ALU_OPERATIONS = [
  'load',
  'zero',
  'add',
  'subtract',
  'compare',
  'negate',
  'and',
  'or',
  'xor',
  'not',
  'shiftLeft',
  'shiftRight',
] as const;
export type AluOperation = (typeof ALU_OPERATIONS)[number];
const aluOperations = new Set<string>(ALU_OPERATIONS);

export function isAluOperation(operation: Operation): operation is AluOperation {
  return aluOperations.has(operation);
}

/** The last operand times MR, or times 2^SV if it `shifts`. `low` is what the accumulator does with the low word. */
export const PRODUCTS = {
  multiply: { shifts: false, low: 'drop' },
  multiplyRounded: { shifts: false, low: 'drop' },
  multiplyLoad: { shifts: false, low: 'load' },
  multiplyAdd: { shifts: false, low: 'add' },
  multiplySubtract: { shifts: false, low: 'subtract' },
  shift: { shifts: true, low: 'drop' },
  shiftLoad: { shifts: true, low: 'load' },
  shiftAdd: { shifts: true, low: 'add' },
  shiftSubtract: { shifts: true, low: 'subtract' },
} as const;
export type ProductOperation = keyof typeof PRODUCTS;
const productOperations = new Set(Object.keys(PRODUCTS));

export function isProductOperation(operation: Operation): operation is ProductOperation {
  return productOperations.has(operation);
}

/** The address unit adds the operand to Rx or to zero, or subtracts it if it `borrows`. Rx `keeps` the result, or not. */
export const POINTER_SUMS = {
  pointerLoad: { fromZero: true, borrows: false, keeps: true },
  pointerAdd: { fromZero: false, borrows: false, keeps: true },
  pointerSubtract: { fromZero: false, borrows: true, keeps: true },
  pointerCompare: { fromZero: false, borrows: true, keeps: false },
} as const;
export type PointerOperation = keyof typeof POINTER_SUMS;

export type BitOperation = 'bitMove' | 'bitAnd' | 'bitOr' | 'bitXor' | 'bitSet' | 'bitClear';
export type FilterOperation = 'filter' | 'filterRom' | 'correlate' | 'correlateRom';

export function isFilterOperation(operation: Operation): operation is FilterOperation {
  return (
    operation === 'filter' || operation === 'filterRom' || operation === 'correlate' || operation === 'correlateRom'
  );
}

/** These decide what runs next, or whether an interrupt may come. */
export type FlowOperation =
  | 'jump'
  | 'call'
  | 'return'
  | 'returnFromInterrupt'
  | 'repeat'
  | 'beginLoop'
  | 'endLoop'
  | 'enableInterrupts'
  | 'disableInterrupts'
  | 'idle';

/** Every switch over these is exhaustive, so the type checker names each one that lacks a new operation. */
export type Operation =
  | AluOperation
  | ProductOperation
  | PointerOperation
  | BitOperation
  | FilterOperation
  | FlowOperation
  | 'addHighLoadMr'
  | 'subtractHighLoadMr'
  | 'extendSign'
  | 'transfer' // a move to anything but an accumulator or Rx
  | 'loadMrSigned'
  | 'loadMrUnsigned'
  | 'saveStatus'
  | 'restoreStatus'
  | 'accumulatorPointerAdd'
  | 'setMode'
  | 'clearMode'
  | 'nop';

/**
 * Clocks, not counting the word 2 of an address, which adds one to `once` and two to the others.
 * With a count n from RPT or STR, the cost is `repeated` or `string`, plus n × `perPass` (default 1).
 */
export interface Timing {
  readonly once: number;
  /** Absent if RPT may not repeat the instruction. */
  readonly repeated?: number;
  /** Absent if there is no string form. `continuation`: the string form is one word of a special sequence. */
  readonly string?: number | 'continuation';
  readonly perPass?: number;
}

/** One row of the instruction table. */
export interface Form {
  /** Bit 16 first: fixed bits, `x` for don't-care, and field letters. A field's bits need not be adjacent. */
  readonly pattern: string;
  /** `Jcc` and `Ccc` stand for J or C and a condition; `JMP` and `CALL` to a label are those with `ALWAYS`. */
  readonly mnemonic: string;
  /** Chosen by `n` = 3 or `S` = 1. The other values of `n` are `++A` and `--A`. */
  readonly stringMnemonic: string | undefined;
  readonly operands: readonly OperandSyntax[];
  readonly operation: Operation;
  readonly timing: Timing;
  /** Where TI's User's Guide (SPSU014) gives the opcode; undefined if it is inferred. */
  readonly source: string | undefined;
  /** The word with every field 0, and the bits that are fixed. */
  readonly base: number;
  readonly mask: number;
}

/** Builds a row from its pattern, with spaces between fields, and its syntax, such as `ADD Ad, An, adrs`. */
export function form(spaced: string, syntax: string, operation: Operation, timing: Timing, source?: string): Form {
  const pattern = spaced.replaceAll(' ', '');
  const [mnemonic, ...operands] = syntax.split(/,? /);
  return {
    pattern,
    mnemonic,
    stringMnemonic: timing.string === undefined ? undefined : `${mnemonic}S`,
    operands: operands as OperandSyntax[],
    operation,
    timing,
    source,
    base: Number.parseInt(pattern.replace(/[^1]/g, '0'), 2),
    mask: Number.parseInt(pattern.replaceAll('0', '1').replace(/[^1]/g, '0'), 2),
  };
}
