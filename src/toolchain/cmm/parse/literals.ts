import { quote } from '../../../support/problems.ts';
import { fail } from '../diagnostics.ts';
import type { Token } from '../preprocess/lexer.ts';
import type { ExpressionForm } from './syntax.ts';

const ESCAPES = new Map(
  Object.entries({ a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, '"': 34, "'": 39, '?': 63, '\\': 92 }),
);

export function readNumber(token: Token): ExpressionForm {
  const text = token.text.toLowerCase();
  if (text.includes('.') || /^\d+e/.test(text)) {
    fail(
      token,
      `C-- has no floating point (float, double), so ${quote(token.text)} cannot be used; scale it to an int`,
    );
  }
  const [, digits, suffix] = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)([ul]*)$/.exec(text) ?? [];
  if (digits === undefined) {
    const hint = /^0\d+$/.test(text) ? '; a leading 0 makes it octal' : '; write it like 31, 0x1F, 037 or 0b11111';
    fail(token, `${quote(token.text)} is not a number${hint}`);
  }
  const value = Number(/^0\d/.test(digits) ? `0o${digits}` : digits);
  return { kind: 'number', value, decimal: digits[0] !== '0', suffix };
}

export function readCharacter(token: Token): ExpressionForm {
  const bytes = readBytes(token);
  if (bytes.length !== 1) fail(token, 'single quotes hold one character; put text in double quotes');
  return { kind: 'number', value: bytes[0], decimal: true, suffix: '' };
}

/** The bytes between the quotes of a string or character constant. Characters beyond ASCII are taken as Latin-1. */
export function readBytes(token: Token): number[] {
  const bytes: number[] = [];
  for (const [piece] of token.text.slice(1, -1).matchAll(/\\x[\da-fA-F]+|\\[0-7]{1,3}|\\.|./gsu)) {
    if (piece === '\\\n') continue;
    const value = piece[0] === '\\' ? readEscape(token, piece.slice(1)) : (piece.codePointAt(0) as number);
    if (value > 0xff) fail(token, `${quote(piece)} does not fit in a char, which holds 0 to 255`);
    bytes.push(value);
  }
  return bytes;
}

function readEscape(token: Token, text: string): number {
  if (/^x./.test(text)) return Number.parseInt(text.slice(1), 16);
  if (/^[0-7]/.test(text)) return Number.parseInt(text, 8);
  return ESCAPES.get(text) ?? fail(token, `\\${text} is not an escape; write \\\\ for a backslash`);
}
