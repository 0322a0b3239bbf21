/** The `#` directives: conditionals, `#DEFINE`, and the function tables of TI's compiler. */

import { quote } from '../../support/problems.ts';
import type { Defines } from '../firmware.ts';
import { LIMITS } from '../limits.ts';
import type { Budget } from './budget.ts';
import { type Expression, parseExpression } from './expression.ts';
import { Cursor, type Token, tokenize } from './lexer.ts';
import { LineError, type Messages, type SourcePosition } from './messages.ts';
import type { Line } from './source.ts';

/** What conditions ask of the symbols defined so far. */
export interface Conditions {
  /** Undefined after an error. */
  valueNow(expression: Expression): number | undefined;
  hasEquate(name: string, place: SourcePosition): boolean;
}

interface Block extends SourcePosition {
  readonly opener: string;
  /** `waiting` blocks take their #ELSE; `done` ones take no further branch. */
  state: 'active' | 'waiting' | 'done';
  hasElse: boolean;
}

const FUNCTION_TABLE = '#START_FT';
const OPENERS = ['#IF', '#IFDEF', '#IFNDEF'];
const DIRECTIVES = [...OPENERS, '#ELSE', '#ENDIF', '#DEFINE', FUNCTION_TABLE, '#END_FT'];

export class Preprocessor {
  private readonly defines = new Map<string, readonly Token[]>();
  /** The open blocks of the file being read. */
  private blocks: Block[] = [];

  constructor(
    defines: Defines,
    private readonly conditions: Conditions,
    private readonly messages: Messages,
    private readonly budget: Budget,
  ) {
    for (const [name, text] of Object.entries(defines)) this.defines.set(name, tokenize(String(text)).slice(0, -1));
  }

  /** Runs `read` for one file, which must close the blocks that it opens. */
  withinFile(read: () => void): void {
    const outer = this.blocks;
    this.blocks = [];
    read();
    for (const block of this.blocks) {
      this.messages.error(
        block,
        `this ${block.opener} has no ${block.opener === FUNCTION_TABLE ? '#END_FT' : '#ENDIF'}`,
      );
    }
    this.blocks = outer;
  }

  /** The tokens to assemble, with defined names replaced; undefined for a `#` directive or a line that is skipped. */
  process(tokens: Token[], line: Line): Token[] | undefined {
    if (tokens[0].text[0] === '#') this.obey(new Cursor(tokens), line);
    else if (this.isActive) return this.replace(tokens, line);
    return undefined;
  }

  /** Whether a line would be assembled, with `name` standing for itself. */
  passes(name: string): boolean {
    return this.isActive && !this.defines.has(name);
  }

  private get isActive(): boolean {
    return this.blocks.length === 0 || this.blocks[this.blocks.length - 1].state === 'active';
  }

  private obey(cursor: Cursor, line: Line): void {
    const { column } = cursor.current;
    const spelling = cursor.take().text;
    const name = spelling.toUpperCase();
    const place = { line, column };
    if (this.blocks.at(-1)?.opener === FUNCTION_TABLE) {
      if (name === '#END_FT') this.blocks.pop();
      return;
    }
    const wasActive = this.isActive;
    if (column > 1 && wasActive) this.messages.error(place, 'no white space may come before a # directive');
    if (OPENERS.includes(name)) {
      // The block stays `done` if its condition is in error, so that neither branch adds more errors.
      const block: Block = { ...place, opener: name, state: 'done', hasElse: false };
      this.blocks.push(block);
      const holds = wasActive ? this.test(name, cursor, line) : undefined;
      if (holds !== undefined) block.state = holds ? 'active' : 'waiting';
    } else if (name === '#ELSE' || name === '#ENDIF') {
      this.endBranch(name, column);
      cursor.expectEnd();
    } else if (wasActive) {
      if (name === '#DEFINE') this.define(cursor, line);
      else if (name === FUNCTION_TABLE) this.skipFunctionTable(place);
      else if (name === '#END_FT') throw new LineError(column, `this #END_FT has no ${FUNCTION_TABLE}`);
      else {
        const advice = name === '#INCLUDE' ? '; write INCLUDE, without the #' : this.messages.suggest(name, DIRECTIVES);
        throw new LineError(column, `unknown directive ${quote(spelling)}${advice}`);
      }
    }
  }

  private test(opener: string, cursor: Cursor, line: Line): boolean | undefined {
    if (opener === '#IF') {
      const condition = new Cursor(this.replace(cursor.tokens.slice(1), line));
      const expression = parseExpression(condition, line);
      condition.expectEnd();
      const value = this.conditions.valueNow(expression);
      return value === undefined ? undefined : value !== 0;
    }
    const { text, column } = cursor.expect('name', 'a name');
    cursor.expectEnd();
    return (this.defines.has(text) || this.conditions.hasEquate(text, { line, column })) === (opener === '#IFDEF');
  }

  private endBranch(name: '#ELSE' | '#ENDIF', column: number): void {
    const block = this.blocks.at(-1);
    if (!block) throw new LineError(column, `this ${name} has no #IF`);
    if (name === '#ENDIF') {
      this.blocks.pop();
      return;
    }
    block.state = block.state === 'waiting' ? 'active' : 'done';
    if (block.hasElse)
      throw new LineError(column, `the ${block.opener} on line ${block.line.line} already has an #ELSE`);
    block.hasElse = true;
  }

  private skipFunctionTable(place: SourcePosition): void {
    this.blocks.push({ ...place, opener: FUNCTION_TABLE, state: 'done', hasElse: false });
    this.messages.warn(place, "this function table serves only TI's debugger, and is skipped");
  }

  private define(cursor: Cursor, line: Line): void {
    const { text: name, column } = cursor.expect('name', 'a name');
    if (cursor.current.text === '(' && cursor.current.column === column + name.length) {
      throw new LineError(cursor.current.column, 'a #DEFINE takes no parameters in assembly');
    }
    const body = cursor.tokens.slice(cursor.position, -1);
    const earlier = this.defines.get(name);
    if (earlier && spell(earlier) !== spell(body)) {
      this.messages.warn({ line, column }, `${quote(name)} was ${quote(spell(earlier))} until this #DEFINE`);
    }
    this.defines.set(name, body);
  }

  private replace(tokens: Token[], line: Line): Token[] {
    if (this.defines.size === 0 || !tokens.some(({ text }) => this.defines.has(text))) return tokens;
    const result: Token[] = [];
    for (const token of tokens) this.expand(token, token.column, line, [], result);
    return result;
  }

  /** As in C, a name is left alone within its own replacement. */
  private expand(token: Token, column: number, line: Line, within: string[], result: Token[]): void {
    const body = within.includes(token.text) ? undefined : this.defines.get(token.text);
    if (!body) {
      result.push(within.length === 0 ? token : { ...token, column });
      return;
    }
    this.budget.spend('tokens', body.length, line, this.messages);
    if (within.length === LIMITS.defineDepth) {
      throw new LineError(column, `#DEFINEs are nested more than ${LIMITS.defineDepth} deep, the limit`);
    }
    within.push(token.text);
    for (const part of body) this.expand(part, column, line, within, result);
    within.pop();
  }
}

function spell(tokens: readonly Token[]): string {
  return tokens.map(({ text }) => text).join(' ');
}
