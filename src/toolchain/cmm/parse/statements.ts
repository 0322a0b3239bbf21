import { fail } from '../diagnostics.ts';
import type { Token } from '../preprocess/lexer.ts';
import type { Cursor } from './cursor.ts';
import { parseDeclaration } from './declarations.ts';
import { parseConditional, parseExpression } from './expressions.ts';
import type { Assembly, Block, Branch, Expression, Statement, TopLevel } from './syntax.ts';

/** file = {declaration | assembly | phrase | ";"} */
export function parseFile(cursor: Cursor): TopLevel[] {
  const items: TopLevel[] = [];
  while (cursor.current.kind !== 'end') {
    if (cursor.accept(';')) continue;
    const item = cursor.recovering((): TopLevel => {
      if (cursor.current.kind === 'phrase') return { kind: 'phrase', label: cursor.next() };
      return cursor.current.kind === 'assembly' ? parseAssembly(cursor) : parseDeclaration(cursor);
    });
    if (item) items.push(item);
  }
  return items;
}

/** One block is a run of lines with no gap. A second block straight after it is a statement of its own. */
function parseAssembly(cursor: Cursor): Assembly {
  const at = cursor.next();
  const lines: Token[] = [at];
  while (cursor.current.kind === 'assembly' && cursor.current.line === at.line + lines.length)
    lines.push(cursor.next());
  return { kind: 'assembly', at, lines };
}

/** block = "{" {label | declaration | statement} "}" */
export function parseBlock(cursor: Cursor): Block {
  const at = cursor.expect('{');
  const items: Statement[] = [];
  cursor.scoped(() => {
    while (!cursor.sees('}')) {
      if (cursor.current.kind === 'end') cursor.diagnostics.stop(at, 'this "{" is never closed');
      const item = cursor.recovering(() => parseLabel(cursor) ?? parseBlockItem(cursor));
      if (item) items.push(item);
    }
  });
  return { kind: 'block', at, items, end: cursor.next() };
}

function parseBlockItem(cursor: Cursor): Statement {
  const looksLikeDeclaration = cursor.seesName() && cursor.seesName(1) && cursor.peek(1).line === cursor.current.line;
  return cursor.seesType() || looksLikeDeclaration ? parseDeclaration(cursor) : parseStatement(cursor);
}

/** label = (name | "case" conditional | "default") ":" */
function parseLabel(cursor: Cursor): Statement | undefined {
  const at = cursor.current;
  let label: Statement;
  if (cursor.accept('case')) label = { kind: 'case', at, value: parseConditional(cursor) };
  else if (cursor.accept('default')) label = { kind: 'case', at };
  else if (cursor.seesName() && cursor.sees(':', 1)) label = { kind: 'label', name: cursor.next() };
  else return undefined;
  cursor.expect(':');
  return label;
}

/** statement = {label} unlabelled */
function parseStatement(cursor: Cursor): Statement {
  const at = cursor.current;
  const labels: Statement[] = [];
  for (let label = parseLabel(cursor); label; label = parseLabel(cursor)) labels.push(label);
  const statement = cursor.nested(() => parseUnlabelled(cursor));
  return labels.length === 0 ? statement : { kind: 'block', at, items: [...labels, statement], end: at };
}

function parseUnlabelled(cursor: Cursor): Statement {
  const at = cursor.current;
  if (at.kind === 'assembly') return parseAssembly(cursor);
  if (cursor.sees('{')) return parseBlock(cursor);
  if (cursor.sees('if')) return parseIf(cursor);
  if (cursor.sees('for')) return cursor.scoped(() => parseFor(cursor));
  if (cursor.sees('else')) fail(at, 'this "else" follows no "if"');
  if (cursor.accept('while'))
    return { kind: 'while', at, condition: parseBracketed(cursor), body: parseStatement(cursor) };
  if (cursor.accept('switch'))
    return { kind: 'switch', at, value: parseBracketed(cursor), body: parseStatement(cursor) };
  const statement = parseSimple(cursor);
  cursor.expectSemicolon();
  return statement;
}

/** simple = "do" statement "while" "(" expression ")" | "goto" name | "break" | "continue" | ["return"] [expression] */
function parseSimple(cursor: Cursor): Statement {
  const at = cursor.current;
  if (cursor.accept('do')) {
    const body = parseStatement(cursor);
    return { kind: 'do', body, at: cursor.expect('while'), condition: parseBracketed(cursor) };
  }
  if (cursor.accept('goto')) return { kind: 'goto', name: cursor.expectName() };
  if (cursor.accept('break')) return { kind: 'break', at };
  if (cursor.accept('continue')) return { kind: 'continue', at };
  if (cursor.accept('return')) return { kind: 'return', at, value: parseUnless(cursor, ';') };
  return { kind: 'expression', at, expression: parseUnless(cursor, ';') };
}

/** if = "if" "(" expression ")" statement {"else" "if" ...} ["else" statement] */
function parseIf(cursor: Cursor): Statement {
  const branches: Branch[] = [];
  while (cursor.sees('if')) {
    branches.push({ at: cursor.next(), condition: parseBracketed(cursor), body: parseStatement(cursor) });
    if (!cursor.accept('else')) return { kind: 'if', branches };
  }
  return { kind: 'if', branches, otherwise: parseStatement(cursor) };
}

/** for = "for" "(" (declaration | [expression] ";") [expression] ";" [expression] ")" statement */
function parseFor(cursor: Cursor): Statement {
  const at = cursor.next();
  cursor.expect('(');
  const start: Statement = cursor.seesType()
    ? parseDeclaration(cursor)
    : { kind: 'expression', at, expression: parseUpTo(cursor, ';') };
  const condition = parseUpTo(cursor, ';');
  const step = parseUpTo(cursor, ')');
  return { kind: 'for', at, start, condition, step, body: parseStatement(cursor) };
}

function parseBracketed(cursor: Cursor): Expression {
  cursor.expect('(');
  const expression = parseExpression(cursor);
  cursor.expect(')');
  return expression;
}

function parseUnless(cursor: Cursor, end: string): Expression | undefined {
  return cursor.sees(end) ? undefined : parseExpression(cursor);
}

function parseUpTo(cursor: Cursor, end: string): Expression | undefined {
  const expression = parseUnless(cursor, end);
  cursor.expect(end);
  return expression;
}
