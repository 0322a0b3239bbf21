import { type Diagnostics, fail } from '../diagnostics.ts';
import { Cursor } from '../parse/cursor.ts';
import { parseExpression } from '../parse/expressions.ts';
import type { BinaryOperator, Expression, UnaryOperator } from '../parse/syntax.ts';
import type { Token } from './lexer.ts';
import type { Macros } from './macros.ts';

const UNARY: Partial<Record<UnaryOperator, (a: number) => number | boolean>> = {
  '+': (a) => a,
  '-': (a) => -a,
  '~': (a) => ~a,
  '!': (a) => a === 0,
};

const BINARY: Record<Exclude<BinaryOperator, '&&' | '||' | ','>, (a: number, b: number) => number | boolean> = {
  '*': Math.imul,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '&': (a, b) => a & b,
  '^': (a, b) => a ^ b,
  '|': (a, b) => a | b,
};

/** Whether the expression of a `#if` holds. As in C, it is wider than the chip's int, and an unknown name is 0. */
export function conditionHolds(directive: Token, tokens: Token[], macros: Macros, diagnostics: Diagnostics): boolean {
  const numbers = macros
    .expand(replaceDefined(tokens, macros))
    .map((token) => (token.kind === 'name' ? truth(token, false) : token));
  if (numbers.length === 0) fail(directive, `#${directive.text} needs a condition`);
  const cursor = new Cursor(numbers, directive, diagnostics);
  const condition = parseExpression(cursor);
  if (cursor.current.kind !== 'end') cursor.expected('the end of the line');
  return evaluate(condition) !== 0;
}

function truth(at: Token, value: boolean): Token {
  return { ...at, kind: 'number', text: value ? '1' : '0' };
}

function replaceDefined(tokens: Token[], macros: Macros): Token[] {
  const result: Token[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    if (token.text !== 'defined') {
      result.push(token);
      continue;
    }
    const bracketed = tokens[index + 1]?.text === '(';
    const name = tokens[index + (bracketed ? 2 : 1)];
    index += bracketed ? 3 : 1;
    if (name?.kind !== 'name' || (bracketed && tokens[index]?.text !== ')')) fail(token, 'write defined(NAME)');
    result.push(truth(token, macros.bodyOf(name.text) !== undefined));
  }
  return result;
}

function evaluate(node: Expression): number {
  if (node.kind === 'number') return node.value | 0;
  if (node.kind === 'conditional') return evaluate(evaluate(node.condition) ? node.ifTrue : node.ifFalse);
  if (node.kind === 'unary') {
    const operation = UNARY[node.operator];
    if (operation) return Number(operation(evaluate(node.operand))) | 0;
  }
  if (node.kind !== 'binary' || node.operator === ',') return fail(node.at, 'this cannot stand in a #if');
  const left = evaluate(node.left);
  if (node.operator === '&&') return Number(left !== 0 && evaluate(node.right) !== 0);
  if (node.operator === '||') return Number(left !== 0 || evaluate(node.right) !== 0);
  const result = Number(BINARY[node.operator](left, evaluate(node.right)));
  return Number.isFinite(result) ? result | 0 : fail(node.at, 'division by zero');
}
