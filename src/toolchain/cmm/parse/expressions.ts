import { fail, type Position } from '../diagnostics.ts';
import { MAX_OPERATOR_CHAIN } from '../limits.ts';
import type { Cursor } from './cursor.ts';
import { parseTypeName } from './declarations.ts';
import { readBytes, readCharacter, readNumber } from './literals.ts';
import type {
  ArithmeticOperator,
  BinaryOperator,
  Expression,
  ExpressionForm,
  TypeName,
  UnaryOperator,
} from './syntax.ts';

/** From the loosest binding to the tightest. */
const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %'];
const PRECEDENCE = new Map(LEVELS.flatMap((level, rank) => level.split(' ').map((operator) => [operator, rank])));
const ASSIGNMENTS = new Set(['=', '*=', '/=', '%=', '+=', '-=', '<<=', '>>=', '&=', '^=', '|=']);
const PREFIXES = new Set(['+', '-', '~', '!', '*', '&']);

function node(cursor: Cursor, at: Position, form: ExpressionForm, children: Expression[] = []): Expression {
  const height = children.reduce((highest, child) => Math.max(highest, child.height + 1), 0);
  if (height > MAX_OPERATOR_CHAIN) {
    cursor.diagnostics.stop(at, `this expression is more than ${MAX_OPERATOR_CHAIN} operators deep; split it up`);
  }
  return Object.assign(form, { at, height });
}

/** The expressions inside a type: array lengths and the values of enumerators. */
function partsOf({ specifiers, declarator }: TypeName): Expression[] {
  const lengths = declarator.derivations.map((step) => (step.kind === 'array' ? step.length : undefined));
  return [...lengths, ...specifiers.enumerators.map(({ value }) => value)].filter((part) => part !== undefined);
}

function punctuator(cursor: Cursor): string {
  return cursor.current.kind === 'punctuator' ? cursor.current.text : '';
}

/** expression = assignment {"," assignment} */
export function parseExpression(cursor: Cursor): Expression {
  let left = parseAssignment(cursor);
  while (cursor.sees(',')) {
    const at = cursor.next();
    const right = parseAssignment(cursor);
    left = node(cursor, at, { kind: 'binary', operator: ',', left, right }, [left, right]);
  }
  return left;
}

/** assignment = conditional [("=" | "+=" | ...) assignment] */
export function parseAssignment(cursor: Cursor): Expression {
  const target = parseConditional(cursor);
  if (!ASSIGNMENTS.has(punctuator(cursor))) return target;
  const at = cursor.next();
  const operator = at.text === '=' ? undefined : (at.text.slice(0, -1) as ArithmeticOperator);
  const value = cursor.nested(() => parseAssignment(cursor));
  return node(cursor, at, { kind: 'assignment', operator, target, value }, [target, value]);
}

/** conditional = binary ["?" expression ":" conditional] */
export function parseConditional(cursor: Cursor): Expression {
  const condition = parseBinary(cursor, 0);
  const at = cursor.accept('?');
  if (!at) return condition;
  const ifTrue = cursor.nested(() => parseExpression(cursor));
  cursor.expect(':');
  const ifFalse = cursor.nested(() => parseConditional(cursor));
  return node(cursor, at, { kind: 'conditional', condition, ifTrue, ifFalse }, [condition, ifTrue, ifFalse]);
}

/** binary = unary {operator unary}, taking only the operators that bind at least as tightly as `loosest` */
function parseBinary(cursor: Cursor, loosest: number): Expression {
  let left = parseUnary(cursor);
  for (;;) {
    const rank = PRECEDENCE.get(punctuator(cursor)) ?? -1;
    if (rank < loosest) return left;
    const at = cursor.next();
    const right = cursor.nested(() => parseBinary(cursor, rank + 1));
    left = node(cursor, at, { kind: 'binary', operator: at.text as BinaryOperator, left, right }, [left, right]);
  }
}

/** unary = (prefix | "++" | "--" | "(" type ")" | "sizeof") unary | "sizeof" "(" type ")" | postfix */
function parseUnary(cursor: Cursor): Expression {
  const at = cursor.current;
  const parseOperand = (): Expression => cursor.nested(() => parseUnary(cursor));
  if (PREFIXES.has(punctuator(cursor))) {
    const operator = cursor.next().text as UnaryOperator;
    const operand = parseOperand();
    return node(cursor, at, { kind: 'unary', operator, operand }, [operand]);
  }
  if (cursor.accept('++') || cursor.accept('--')) {
    const operand = parseOperand();
    return node(cursor, at, { kind: 'step', operator: at.text[0] as '+' | '-', postfix: false, operand }, [operand]);
  }
  const isSizeof = cursor.accept('sizeof') !== undefined;
  if (cursor.sees('(') && cursor.seesType(1)) {
    cursor.next();
    const type = cursor.nested(() => parseTypeName(cursor));
    cursor.expect(')');
    if (isSizeof) return node(cursor, at, { kind: 'sizeof-type', type }, partsOf(type));
    const operand = parseOperand();
    return node(cursor, at, { kind: 'cast', type, operand }, [operand, ...partsOf(type)]);
  }
  if (!isSizeof) return parsePostfix(cursor);
  const operand = parseOperand();
  return node(cursor, at, { kind: 'sizeof', operand }, [operand]);
}

/** postfix = primary {"[" expression "]" | "(" arguments ")" | "++" | "--"} */
function parsePostfix(cursor: Cursor): Expression {
  let operand = parsePrimary(cursor);
  for (;;) {
    const at = cursor.current;
    if (cursor.accept('[')) {
      const index = cursor.nested(() => parseExpression(cursor));
      cursor.expect(']');
      operand = node(cursor, at, { kind: 'index', array: operand, index }, [operand, index]);
    } else if (cursor.accept('++') || cursor.accept('--')) {
      operand = node(cursor, at, { kind: 'step', operator: at.text[0] as '+' | '-', postfix: true, operand }, [
        operand,
      ]);
    } else if (cursor.accept('(')) {
      if (operand.kind !== 'name') fail(at, 'C-- has no pointers to functions; only a name can be called');
      const given = cursor.nested(() => parseArguments(cursor));
      operand = node(cursor, operand.at, { kind: 'call', name: operand.name, arguments: given }, given);
    } else if (cursor.sees('.') || cursor.sees('->')) {
      fail(at, `C-- has no structures ("struct"), so "${at.text}" has no meaning`);
    } else {
      return operand;
    }
  }
}

/** arguments = [assignment {"," assignment}] ")" */
function parseArguments(cursor: Cursor): Expression[] {
  const given: Expression[] = [];
  if (cursor.accept(')')) return given;
  do given.push(parseAssignment(cursor));
  while (cursor.accept(','));
  cursor.expect(')');
  return given;
}

/** primary = name | number | character | string {string} | "(" expression ")" */
function parsePrimary(cursor: Cursor): Expression {
  const at = cursor.current;
  if (cursor.seesName()) return node(cursor, at, { kind: 'name', name: cursor.next().text });
  if (at.kind === 'number') return node(cursor, at, readNumber(cursor.next()));
  if (at.kind === 'character') return node(cursor, at, readCharacter(cursor.next()));
  if (at.kind === 'string') return node(cursor, at, { kind: 'string', bytes: parseStrings(cursor) });
  if (!cursor.accept('(')) cursor.expected('a value');
  const inner = cursor.nested(() => parseExpression(cursor));
  cursor.expect(')');
  return inner;
}

function parseStrings(cursor: Cursor): number[] {
  const pieces: number[][] = [];
  while (cursor.current.kind === 'string') pieces.push(readBytes(cursor.next()));
  return pieces.flat();
}
