import { basename } from 'node:path';
import { quote } from '../../../support/problems.ts';
import { type Diagnostics, describePosition, fail } from '../diagnostics.ts';
import { MAX_MADE_CHARACTERS, MAX_NESTING, MAX_TOKENS } from '../limits.ts';
import { kindOf, type Token, type TokenKind, weigh } from './lexer.ts';

interface Macro {
  name: Token;
  /** The place of each parameter. Absent for a macro without brackets. */
  parameters?: Map<string, number>;
  body: Token[];
  /** Its expansion is being scanned, so its name is left alone. */
  active: boolean;
}

/** What is still to be scanned, the next item last. A macro marks the end of its own expansion. */
type Pending = (Token | Macro)[];

/** The source text of some tokens, with single spaces. */
export function spell(tokens: readonly Token[]): string {
  return tokens.map((token, index) => (token.spaced && index > 0 ? ` ${token.text}` : token.text)).join('');
}

/** The macros defined so far, and their expansion by the rules of C. */
export class Macros {
  private readonly byName = new Map<string, Macro>();
  private tokensHandled = 0;
  private charactersMade = 0;

  constructor(private readonly diagnostics: Diagnostics) {}

  bodyOf(name: string): readonly Token[] | undefined {
    return this.byName.get(name)?.body;
  }

  undefine(name: string): void {
    this.byName.delete(name);
  }

  /** Takes the tokens after the name in a `#define`. */
  define(name: Token, rest: Token[]): void {
    const macro: Macro = { name, body: rest, active: false };
    if (rest[0]?.text === '(' && !rest[0].spaced) {
      const close = rest.findIndex((token) => token.text === ')');
      if (close < 0) fail(rest[0], 'this list of parameters has no closing ")"');
      macro.parameters = readParameters(rest.slice(1, close + 1));
      macro.body = rest.slice(close + 1);
    }
    checkBody(macro);
    const earlier = this.byName.get(name.text);
    if (earlier && spell(earlier.body) !== spell(macro.body)) {
      this.diagnostics.warn(name, `${quote(name.text)} was defined otherwise at ${describePosition(earlier.name)}`);
    }
    this.byName.set(name.text, macro);
  }

  expand(tokens: readonly Token[], depth = 0): Token[] {
    const pending: Pending = tokens.toReversed();
    const output: Token[] = [];
    for (let token = this.next(pending); token; token = this.next(pending)) {
      const macro = token.kind === 'name' && !token.final ? this.byName.get(token.text) : undefined;
      if (!macro || (macro.parameters && !opensCall(pending))) {
        output.push(builtIn(token));
        continue;
      }
      if (depth >= MAX_NESTING) this.diagnostics.stop(token, `macro calls are nested more than ${MAX_NESTING} deep`);
      const given = macro.parameters ? this.readArguments(token, macro.parameters.size, pending) : [];
      const expansion = this.substitute(token, macro, given, depth);
      macro.active = true;
      pending.push(macro);
      for (let index = expansion.length - 1; index >= 0; index--) pending.push(expansion[index]);
    }
    return output;
  }

  private next(pending: Pending): Token | undefined {
    for (let item = pending.pop(); item; item = pending.pop()) {
      if ('kind' in item) return this.byName.get(item.text)?.active ? { ...item, final: true } : item;
      item.active = false;
    }
    return undefined;
  }

  private readArguments(call: Token, wanted: number, pending: Pending): Token[][] {
    const given: Token[][] = [[]];
    this.next(pending);
    for (let open = 1; ; ) {
      const token = this.next(pending) ?? this.diagnostics.stop(call, `this use of ${quote(call.text)} has no ")"`);
      this.charge(call, 1);
      if (token.text === '(') open++;
      if (token.text === ')' && --open === 0) break;
      if (token.text === ',' && open === 1) given.push([]);
      else given[given.length - 1].push(token);
    }
    const count = wanted === 0 && given.length === 1 && given[0].length === 0 ? 0 : given.length;
    if (count === wanted) return given;
    return this.diagnostics.stop(call, `macro ${quote(call.text)} takes ${wanted} argument(s), not ${count}`);
  }

  /** The body with its parameters replaced. Its own tokens take the place of the call, so messages point there. */
  private substitute(call: Token, { body, parameters }: Macro, given: Token[][], depth: number): Token[] {
    const expanded: Token[][] = [];
    const result: Token[] = [];
    let hasLeftOperand = false;
    for (let index = 0; index < body.length; index++) {
      const pasted = body[index].text === '##';
      if (pasted) index++;
      const quoted = parameters !== undefined && body[index].text === '#';
      if (quoted) index++;
      const place = parameters?.get(body[index].text);
      let piece: Token[];
      if (place === undefined) piece = [{ ...call, kind: body[index].kind, text: body[index].text }];
      else if (quoted) piece = [this.make(call, 'string', JSON.stringify(spell(given[place])))];
      else if (pasted || body[index + 1]?.text === '##') piece = given[place];
      else piece = expanded[place] ??= this.expand(given[place], depth + 1);
      this.charge(call, Math.max(1, weigh(piece)));
      const spaced = index === 0 ? call.spaced : body[index].spaced;
      for (const [order, token] of piece.entries()) {
        if (order > 0) result.push(token);
        else if (pasted && hasLeftOperand) result.push(this.paste(call, result.pop() as Token, token));
        else result.push(token.spaced === spaced ? token : { ...token, spaced });
      }
      hasLeftOperand = piece.length > 0 || (pasted && hasLeftOperand);
    }
    return result;
  }

  private paste(call: Token, left: Token, right: Token): Token {
    const text = left.text + right.text;
    const kind = kindOf(text) ?? this.diagnostics.stop(call, `## makes ${quote(text)}, which is not one token`);
    return { ...this.make(call, kind, text), spaced: left.spaced };
  }

  private make(call: Token, kind: TokenKind, text: string): Token {
    this.charactersMade += text.length;
    if (this.charactersMade > MAX_MADE_CHARACTERS) this.stopGrowth(call, `${MAX_MADE_CHARACTERS} characters`);
    return { ...call, kind, text };
  }

  private charge(call: Token, tokens: number): void {
    this.tokensHandled += tokens;
    if (this.tokensHandled > MAX_TOKENS) this.stopGrowth(call, `${MAX_TOKENS} tokens`);
  }

  private stopGrowth(call: Token, limit: string): never {
    this.diagnostics.stop(call, `expanding macros passes the limit of ${limit} here; does one keep doubling?`);
  }
}

function opensCall(pending: Pending): boolean {
  const next = pending.findLast((item): item is Token => 'kind' in item);
  return next?.text === '(';
}

function builtIn(token: Token): Token {
  if (token.text === '__LINE__') return { ...token, kind: 'number', text: String(token.line) };
  if (token.text === '__FILE__') return { ...token, kind: 'string', text: JSON.stringify(basename(token.source.path)) };
  return token;
}

/** parameters = [name {"," name}] ")" */
function readParameters(tokens: Token[]): Map<string, number> {
  const places = new Map<string, number>();
  for (let index = 0; tokens.length > 1 && index < tokens.length; index += 2) {
    const [name, separator] = [tokens[index], tokens[index + 1]];
    if (name.text === '...') fail(name, 'C-- has no macros with a varying number of arguments');
    if (name.kind !== 'name') fail(name, 'expected the name of a parameter');
    if (places.has(name.text)) fail(name, `there are two parameters named ${quote(name.text)}`);
    if (separator.text !== ',' && separator.text !== ')') fail(separator, 'expected "," or ")"');
    places.set(name.text, places.size);
  }
  return places;
}

function checkBody({ body, parameters }: Macro): void {
  for (const [index, token] of body.entries()) {
    const next = body[index + 1];
    if (token.text === '##' && (index === 0 || !next || next.text === '##')) fail(token, '## needs two operands');
    if (token.text === '#' && parameters && !parameters.has(next?.text)) fail(token, '# must come before a parameter');
  }
}
