/** Splits a line into tokens. It never fails: what it cannot read becomes a token that no rule accepts. */

import { quote } from '../../support/problems.ts';
import { LineError } from './messages.ts';

export interface Token {
  /** `prefix` is an operator that the expression parser found in front of its operand. */
  readonly kind: 'name' | 'number' | 'string' | 'punctuation' | 'prefix' | 'end';
  readonly text: string;
  readonly column: number;
}

const TOKEN = /[.#]?[A-Za-z_$][\w$]*|\d\w*|"[^"]*"?|'''|'[^']*'?|;|<<|>>|[<>=!]=|&&|\|\||\S/gu;

function kindOf(text: string): Token['kind'] {
  const first = text[0];
  if ((first >= 'a' && first <= 'z') || (first >= 'A' && first <= 'Z') || first === '_' || first === '$') return 'name';
  if ((first >= '0' && first <= '9') || first === "'") return 'number';
  if (first === '"') return 'string';
  return text.length > 1 && (first === '.' || first === '#') ? 'name' : 'punctuation';
}

/** The tokens before any comment, and then an `end`. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  let end = 0;
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(text); match !== null && match[0] !== ';'; match = TOKEN.exec(text)) {
    tokens.push({ kind: kindOf(match[0]), text: match[0], column: match.index + 1 });
    end = TOKEN.lastIndex;
  }
  tokens.push({ kind: 'end', text: '', column: end + 1 });
  return tokens;
}

/** Decimal or `0x1F`, as TI has them; also `1Fh`, `0b101` and `'c'`. */
export function numberOf({ text, column }: Token): number {
  let value = Number.NaN;
  if (/^(\d+|0x[\da-f]+|0b[01]+)$/i.test(text)) value = Number(text);
  else if (/^[\da-f]+h$/i.test(text)) value = Number.parseInt(text, 16);
  else if (/^'.'$/u.test(text)) value = text.codePointAt(1) as number;
  if (Number.isSafeInteger(value)) return value;
  if (!Number.isNaN(value)) throw new LineError(column, `${quote(text)} is too large a number`);
  if (text[0] === "'") throw new LineError(column, "single quotes hold one character, as in 'a'");
  throw new LineError(column, `${quote(text)} is not a number; write decimal, or hexadecimal as in 0x1F`);
}

/** What stands between the quotes. A backslash is an ordinary character, as DOS paths need. */
export function stringOf({ text, column }: Token): string {
  if (text.length < 2 || !text.endsWith('"')) throw new LineError(column, 'this string has no closing quote');
  return text.slice(1, -1);
}

/** Characters that come with text copied from a typeset manual. */
const TYPOGRAPHY: Readonly<Record<string, string>> = { '–': '-', '−': '-', '“': '"', '”': '"', '‘': "'", '’': "'" };

/** A position in the tokens of one line. */
export class Cursor {
  position = 0;

  constructor(readonly tokens: readonly Token[]) {}

  get current(): Token {
    return this.tokens[this.position];
  }

  peek(distance: number): Token {
    return this.tokens[Math.min(this.position + distance, this.tokens.length - 1)];
  }

  take(): Token {
    return this.tokens[this.position++];
  }

  /** Steps over the next token if it is `text`. */
  accept(text: string): boolean {
    if (this.tokens[this.position].text !== text) return false;
    this.position++;
    return true;
  }

  expect(kind: Token['kind'], wanted: string): Token {
    if (this.current.kind !== kind) this.fail(wanted);
    return this.take();
  }

  expectEnd(wanted = 'the end of the line'): void {
    if (this.current.kind !== 'end') this.fail(wanted);
  }

  fail(wanted: string): never {
    const { kind, text, column } = this.current;
    if (kind === 'end') throw new LineError(column, `expected ${wanted}, but the line ends`);
    const advice = Object.hasOwn(TYPOGRAPHY, text) ? `; type a plain ${TYPOGRAPHY[text]} in its place` : '';
    throw new LineError(column, `expected ${wanted}, not ${quote(text)}${advice}`);
  }
}
