/** Expressions are kept in postfix order, so that working one out needs no recursion however long it is. */
import { LIMITS } from '../limits.ts';
import { type Cursor, numberOf, type Token } from './lexer.ts';
import { LineError, type SourcePosition } from './messages.ts';
import { findRegister } from './registers.ts';
import type { Line } from './source.ts';

/** A number, a name, or an operator on the terms before it. */
export type Term = number | Token;

export interface Expression extends SourcePosition {
  readonly column: number;
  readonly terms: readonly Term[];
  /** It holds a prefix `*`, which makes the whole operand a RAM address and leaves the number alone. */
  readonly starred: boolean;
}

/** C's levels, loosest first. */
const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %'];
const PRECEDENCE = new Map(LEVELS.flatMap((level, rank) => level.split(' ').map((text) => [text, rank] as const)));
const PREFIXES = new Set(['-', '+', '~', '!', '*']);

export function parseExpression(cursor: Cursor, line: Line): Expression {
  const expression: Draft = { line, column: cursor.current.column, terms: [], starred: false };
  parseBinary(cursor, expression, 0, 0);
  return expression;
}

type Draft = SourcePosition & { column: number; terms: Term[]; starred: boolean };

// binary = unary { operator unary }
function parseBinary(cursor: Cursor, expression: Draft, loosest: number, depth: number): void {
  parseUnary(cursor, expression, depth);
  for (;;) {
    const rank = PRECEDENCE.get(cursor.current.text);
    if (rank === undefined || rank < loosest) return;
    const operator = cursor.take();
    parseBinary(cursor, expression, rank + 1, depth);
    expression.terms.push(operator);
  }
}

// unary = number | name | prefix unary | "(" binary ")"
function parseUnary(cursor: Cursor, expression: Draft, depth: number): void {
  const { kind, text, column } = cursor.current;
  if (depth > LIMITS.expressionDepth) {
    throw new LineError(column, `this expression is nested more than ${LIMITS.expressionDepth} deep, the limit`);
  }
  if (kind === 'number') {
    expression.terms.push(numberOf(cursor.take()));
  } else if (kind === 'name') {
    if (text[0] === '#') throw new LineError(column, 'a constant is written without #');
    if (findRegister(text)) throw new LineError(column, `the register ${text} cannot be part of an expression`);
    expression.terms.push(cursor.take());
  } else if (PREFIXES.has(text)) {
    cursor.take();
    parseUnary(cursor, expression, depth + 1);
    if (text === '*') expression.starred = true;
    else expression.terms.push({ kind: 'prefix', text, column });
  } else if (cursor.accept('(')) {
    parseBinary(cursor, expression, 0, depth + 1);
    if (!cursor.accept(')')) cursor.fail('an operator or ")"');
  } else if (text === '#') {
    throw new LineError(column, 'a constant is written without #');
  } else {
    cursor.fail('a number or a name');
  }
}

export function isName(term: Term): term is Token {
  return typeof term !== 'number' && term.kind === 'name';
}

/** The name that makes up the whole expression, if it is only that. */
export function soleName({ terms }: Expression): Token | undefined {
  return terms.length === 1 && isName(terms[0]) ? terms[0] : undefined;
}

/** `expression + amount`. */
export function offsetBy(expression: Expression, amount: number): Expression {
  const plus: Token = { kind: 'punctuation', text: '+', column: expression.column };
  return { ...expression, terms: [...expression.terms, amount, plus] };
}
