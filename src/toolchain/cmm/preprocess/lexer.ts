import type { Diagnostics, Position, SourceFile } from '../diagnostics.ts';
import { MAX_TOKENS } from '../limits.ts';

export type TokenKind =
  | 'name'
  | 'number'
  | 'character'
  | 'string'
  | 'punctuator'
  /** A whole line between `#asm` and `#endasm`. */
  | 'assembly'
  /** A label of an included .qfm file. */
  | 'phrase'
  /** Not C--, which is no error until it reaches the parser: it may stand under `#if 0`. */
  | 'stray'
  | 'end';

export interface Token extends Position {
  kind: TokenKind;
  text: string;
  /** White space or a comment comes before it. */
  spaced: boolean;
  /** It names a macro but came out of that macro's own expansion, so it stays as it is. */
  final?: boolean;
}

const BLANKS = /[^\S\n]+/y;
const SPLICE = /\\[^\S\n]*\n/y;
const PATTERNS: readonly [TokenKind, RegExp][] = [
  ['name', /[A-Za-z_]\w*/y],
  ['number', /\.?\d[\w.]*/y],
  ['punctuator', /\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|[-+*/%&|^=!<>]=?|[~?:;,.#()[\]{}]/y],
];
const ASM_LINE = /^\s*#\s*asm\b/i;
const ENDASM_LINE = /^\s*#\s*endasm\b/i;

/** Splits a file into logical lines of tokens. A `#asm` block becomes one line of `assembly` tokens. */
export function tokenize(source: SourceFile, diagnostics: Diagnostics): Token[][] {
  return new Lexer(source, diagnostics).run();
}

/** The kind of the one token that `text` spells, if it spells one. */
export function kindOf(text: string): TokenKind | undefined {
  const [kind, length] = scanToken(text, 0);
  return length === text.length && kind !== 'stray' ? kind : undefined;
}

/** What tokens count for against the limits. Long ones count for more, or a few of them could take all the time. */
export function weigh(tokens: readonly Token[]): number {
  const isQuoted = (kind: TokenKind): boolean => kind === 'string' || kind === 'character';
  return tokens.reduce((sum, { kind, text }) => sum + (isQuoted(kind) ? text.length : 1 + (text.length >> 6)), 0);
}

function matchLength(pattern: RegExp, text: string, offset: number): number {
  pattern.lastIndex = offset;
  return pattern.test(text) ? pattern.lastIndex - offset : 0;
}

function scanToken(text: string, start: number): [kind: TokenKind, length: number] {
  if (text[start] === '"' || text[start] === "'") return scanQuoted(text, start);
  for (const [kind, pattern] of PATTERNS) {
    const length = matchLength(pattern, text, start);
    if (length > 0) return [kind, length];
  }
  return ['stray', String.fromCodePoint(text.codePointAt(start) ?? 0).length];
}

function scanQuoted(text: string, start: number): [kind: TokenKind, length: number] {
  const mark = text[start];
  let end = start + 1;
  while (end < text.length && text[end] !== mark && text[end] !== '\n') end += text[end] === '\\' ? 2 : 1;
  if (text[end] !== mark) return ['stray', Math.min(end, text.length) - start];
  return [mark === '"' ? 'string' : 'character', end + 1 - start];
}

class Lexer {
  private readonly text: string;
  private offset = 0;
  private line = 1;
  private lineStart = 0;
  private count = 0;

  constructor(
    private readonly source: SourceFile,
    private readonly diagnostics: Diagnostics,
  ) {
    this.text = `${source.lines.join('\n')}\n`;
  }

  run(): Token[][] {
    const lines: Token[][] = [];
    while (this.offset < this.text.length) {
      const tokens = ASM_LINE.test(this.source.lines[this.line - 1]) ? this.assemblyBlock() : this.logicalLine();
      if (tokens.length > 0) lines.push(tokens);
    }
    return lines;
  }

  private logicalLine(): Token[] {
    const tokens: Token[] = [];
    for (;;) {
      const spaced = this.skipBlanks() || tokens.length === 0;
      if (this.offset >= this.text.length || this.text[this.offset] === '\n') break;
      const [kind, length] = scanToken(this.text, this.offset);
      tokens.push(this.take(kind, length, spaced));
    }
    this.advance(1);
    return tokens;
  }

  private assemblyBlock(): Token[] {
    const { lines } = this.source;
    const opening = { ...this.position(), column: lines[this.line - 1].indexOf('#') + 1 };
    const tokens: Token[] = [];
    this.skipLine();
    while (this.line <= lines.length && !ENDASM_LINE.test(lines[this.line - 1])) {
      tokens.push(this.take('assembly', lines[this.line - 1].length, true));
      this.advance(1);
    }
    if (this.line > lines.length) this.diagnostics.stop(opening, 'this #asm has no #endasm');
    this.skipLine();
    return tokens;
  }

  private take(kind: TokenKind, length: number, spaced: boolean): Token {
    const text = this.text.slice(this.offset, this.offset + length);
    const token = { kind, text, spaced, source: this.source, line: this.line, column: this.column };
    if (++this.count > MAX_TOKENS) this.diagnostics.stop(token, `the file has more than ${MAX_TOKENS} tokens`);
    this.advance(length);
    return token;
  }

  /** Skips blanks, comments and line splices, and tells whether there were any. */
  private skipBlanks(): boolean {
    const start = this.offset;
    for (let length = this.blankLength(); length > 0; length = this.blankLength()) this.advance(length);
    return this.offset > start;
  }

  private blankLength(): number {
    const { text, offset } = this;
    if (text.startsWith('//', offset)) return text.indexOf('\n', offset) - offset;
    if (!text.startsWith('/*', offset)) return matchLength(BLANKS, text, offset) || matchLength(SPLICE, text, offset);
    const end = text.indexOf('*/', offset + 2);
    if (end < 0) this.diagnostics.stop(this.position(), 'this comment has no closing */');
    return end + 2 - offset;
  }

  private skipLine(): void {
    this.advance(this.source.lines[this.line - 1].length + 1);
  }

  private advance(length: number): void {
    for (const end = this.offset + length; this.offset < end; this.offset++) {
      if (this.text[this.offset] !== '\n') continue;
      this.line++;
      this.lineStart = this.offset + 1;
    }
  }

  private get column(): number {
    return this.offset - this.lineStart + 1;
  }

  private position(): Position {
    return { source: this.source, line: this.line, column: this.column };
  }
}
