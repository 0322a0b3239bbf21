/** The arithmetic of expressions: exact on integers of up to 53 bits, with division toward zero. */
import type { SymbolKind } from '../firmware.ts';
import type { Term } from './expression.ts';
import type { Token } from './lexer.ts';
import { LineError } from './messages.ts';

const MAX_SHIFT = 52;

const PREFIX: Readonly<Record<string, (a: number) => number>> = {
  '+': (a) => a,
  '-': (a) => 0 - a,
  '~': (a) => -1 - a,
  '!': (a) => Number(a === 0),
};

const BINARY: Readonly<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (a - (a % b)) / b,
  '%': (a, b) => a % b,
  '<<': (a, b) => a * 2 ** b,
  '>>': (a, b) => Math.floor(a / 2 ** b),
  '&': (a, b) => Number(BigInt(a) & BigInt(b)),
  '|': (a, b) => Number(BigInt(a) | BigInt(b)),
  '^': (a, b) => Number(BigInt(a) ^ BigInt(b)),
  '==': (a, b) => Number(a === b),
  '!=': (a, b) => Number(a !== b),
  '<': (a, b) => Number(a < b),
  '<=': (a, b) => Number(a <= b),
  '>': (a, b) => Number(a > b),
  '>=': (a, b) => Number(a >= b),
  '&&': (a, b) => Number(a !== 0 && b !== 0),
  '||': (a, b) => Number(a !== 0 || b !== 0),
};

/** Works out postfix terms. The result is undefined if the value of any name is. */
export function calculate(terms: readonly Term[], valueFor: (name: Token) => number | undefined): number | undefined {
  const stack: (number | undefined)[] = [];
  for (const term of terms) {
    if (typeof term === 'number') stack.push(term);
    else if (term.kind === 'name') stack.push(valueFor(term));
    else {
      const last = stack.pop();
      if (term.kind === 'prefix') stack.push(last === undefined ? last : PREFIX[term.text](last));
      else stack.push(applyBinary(term, stack.pop(), last));
    }
  }
  return stack[0];
}

function applyBinary({ text, column }: Token, a: number | undefined, b: number | undefined): number | undefined {
  if (a === undefined || b === undefined) return undefined;
  if (b === 0 && (text === '/' || text === '%')) throw new LineError(column, 'division by zero');
  if ((text === '<<' || text === '>>') && (b < 0 || b > MAX_SHIFT)) {
    throw new LineError(column, `a shift is by 0 to ${MAX_SHIFT} bits, not ${b}`);
  }
  const result = BINARY[text](a, b);
  if (!Number.isSafeInteger(result)) throw new LineError(column, 'the result needs more than 53 bits');
  return result === 0 ? 0 : result; // never -0
}

/** An address plus or minus a constant is an address in the same memory; all else is a constant. */
export function kindOfResult(terms: readonly Term[], kindFor: (name: Token) => SymbolKind): SymbolKind {
  const stack: SymbolKind[] = [];
  for (const term of terms) {
    if (typeof term === 'number') stack.push('constant');
    else if (term.kind === 'name') stack.push(kindFor(term));
    else {
      const right = stack.pop() as SymbolKind;
      const left = term.kind === 'prefix' ? 'constant' : (stack.pop() as SymbolKind);
      if (right === 'constant' && (term.text === '+' || term.text === '-')) stack.push(left);
      else stack.push(left === 'constant' && term.text === '+' ? right : 'constant');
    }
  }
  return stack[0];
}
