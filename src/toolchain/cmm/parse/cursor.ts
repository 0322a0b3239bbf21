import { quote } from '../../../support/problems.ts';
import { type Diagnostics, fail, type Position } from '../diagnostics.ts';
import { MAX_NESTING } from '../limits.ts';
import type { Token } from '../preprocess/lexer.ts';
import { KEYWORDS, SPECIFIER_WORDS } from './keywords.ts';

function describe({ kind, text }: Token): string {
  if (kind === 'end') return 'nothing more';
  if (kind === 'assembly') return '#asm';
  return kind === 'phrase' ? 'the #include of a speech file, which belongs outside functions' : quote(text);
}

/** The parser's place in the tokens, and what it must remember on the way. */
export class Cursor {
  index = 0;
  private depth = 0;
  private readonly end: Token;
  /** For each open block, whether each name declared in it is a typedef: `a * b;` cannot be parsed without that. */
  private readonly scopes = [new Map<string, boolean>()];

  /** `start` stands for the end if there are no tokens. */
  constructor(
    private readonly tokens: readonly Token[],
    start: Position,
    readonly diagnostics: Diagnostics,
  ) {
    const last = tokens.at(-1);
    this.end = { ...(last ? positionAfter(last) : start), kind: 'end', text: '', spaced: true };
  }

  get current(): Token {
    return this.peek(0);
  }

  peek(ahead: number): Token {
    return this.tokens[this.index + ahead] ?? this.end;
  }

  next(): Token {
    const token = this.current;
    if (token !== this.end) this.index++;
    return token;
  }

  /** Whether a keyword or punctuator comes next. */
  sees(text: string, ahead = 0): boolean {
    const token = this.peek(ahead);
    return token.text === text && (token.kind === 'name' || token.kind === 'punctuator');
  }

  seesName(ahead = 0): boolean {
    const { kind, text } = this.peek(ahead);
    return kind === 'name' && !KEYWORDS.has(text);
  }

  seesTypedef(ahead = 0): boolean {
    const { text } = this.peek(ahead);
    return this.seesName(ahead) && this.scopes.findLast((scope) => scope.has(text))?.get(text) === true;
  }

  seesType(ahead = 0): boolean {
    const { kind, text } = this.peek(ahead);
    return kind === 'name' && (SPECIFIER_WORDS.has(text) || this.seesTypedef(ahead));
  }

  accept(text: string): Token | undefined {
    return this.sees(text) ? this.next() : undefined;
  }

  expect(text: string): Token {
    return this.accept(text) ?? this.expected(`"${text}"`);
  }

  expectName(): Token {
    return this.seesName() ? this.next() : this.expected('a name');
  }

  /** A semicolon missing at the end of a line is reported there, and parsing goes on as if it were present. */
  expectSemicolon(): void {
    if (this.accept(';')) return;
    const previous = this.peek(-1);
    if (previous.line === this.current.line && !this.sees('}')) this.expected('";"');
    this.diagnostics.error(positionAfter(previous), 'expected ";"');
  }

  expected(what: string): never {
    const token = this.current;
    if (token.kind !== 'stray') fail(token, `expected ${what}, but found ${describe(token)}`);
    const [first] = token.text;
    if (first === '"' || first === "'") fail(token, `this ${first} is never closed`);
    const code = (first.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
    fail(token, `the character U+${code} has no meaning in C--`);
  }

  /** Parses something that may contain its like, within the limit on depth. */
  nested<T>(parse: () => T): T {
    if (this.depth >= MAX_NESTING) {
      this.diagnostics.stop(this.current, `brackets, operators or blocks are nested more than ${MAX_NESTING} deep`);
    }
    this.depth++;
    try {
      return parse();
    } finally {
      this.depth--;
    }
  }

  scoped<T>(parse: () => T): T {
    this.scopes.push(new Map());
    try {
      return parse();
    } finally {
      this.scopes.pop();
    }
  }

  declare(name: Token, isTypedef: boolean): void {
    this.scopes[this.scopes.length - 1].set(name.text, isTypedef);
  }

  /** Parses one declaration or statement. After an error, skips the whole of it so that the next can be parsed. */
  recovering<T>(parse: () => T): T | undefined {
    const start = this.index;
    const result = this.diagnostics.attempt(parse);
    if (result === undefined) this.skipItem(start);
    return result;
  }

  private skipItem(start: number): void {
    const error = this.index;
    this.index = start;
    let braces = 0;
    let brackets = 0;
    let endsInSemicolon = false;
    const isLoop = this.sees('for');
    do {
      const { text } = this.next();
      if (text === '(') brackets++;
      if (text === ')') brackets--;
      if (text === '{') braces++;
      if (text === '}') braces--;
      if (braces === 0 && brackets === 0 && ['=', 'struct', 'union', 'enum', 'do'].includes(text))
        endsInSemicolon = true;
      const ends = (text === ';' && !(isLoop && brackets > 0)) || (text === '}' && !endsInSemicolon);
      if (ends && braces <= 0 && this.index > error && !this.sees('else')) return;
    } while (this.current !== this.end && !(braces <= 0 && this.sees('}')));
  }
}

function positionAfter({ source, line, column, text }: Token): Position {
  const end = Math.min(column + text.length, source.lines[line - 1].length + 1);
  return { source, line, column: end };
}
