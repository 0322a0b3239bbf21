/** Parses the operands of an instruction. Which of them a mnemonic takes is the business of `forms.ts`. */
import { type Address, MAX_SHORT_OFFSET, NEXT_A, type PostModification } from '../../isa/fields.ts';
import { type Expression, parseExpression } from './expression.ts';
import type { Cursor } from './lexer.ts';
import { LineError } from './messages.ts';
import { findRegister, type Register } from './registers.ts';
import type { Line } from './source.ts';

/** `Rmod` is a register with a step, as in `R3++`; `next` is `++A` or `--A`. */
export type Shape = Register['shape'] | 'An~' | '*An' | '*An~' | 'Rmod' | 'next' | 'memory' | '!memory' | 'value';

export interface Operand {
  readonly column: number;
  shape: Shape;
  /** Of the register, or the `n` field for `next`. */
  number: number;
  mode: Address['mode'] | undefined;
  post: PostModification;
  /** A value, address or offset. */
  expression: Expression | undefined;
}

/** What the first pass knows of the symbols in an operand. */
export interface Knowledge {
  valueIfKnown(expression: Expression): number | undefined;
  isMemoryReference(expression: Expression): boolean;
}

// operands = [ operand { "," operand } ]
export function parseOperands(cursor: Cursor, line: Line, knowledge: Knowledge): Operand[] {
  const operands: Operand[] = [];
  if (cursor.current.kind === 'end') return operands;
  do operands.push(parseOperand(cursor, line, knowledge));
  while (cursor.accept(','));
  cursor.expectEnd('a comma or the end of the line');
  return operands;
}

// operand = register | "++A" | "--A" | "*" pointer | "!" operand | expression
function parseOperand(cursor: Cursor, line: Line, knowledge: Knowledge): Operand {
  const { text, column } = cursor.current;
  const operand: Operand = { column, shape: 'value', number: 0, mode: undefined, post: 'none', expression: undefined };
  const inverted = text === '!' && cursor.peek(1).text === '*';
  if (inverted) cursor.take();
  const starred = cursor.current.text === '*';
  const register = findRegister(cursor.peek(Number(starred)).text);
  if (register) {
    cursor.position += starred ? 2 : 1;
    operand.number = register.number;
    if (starred) parsePointer(cursor, line, knowledge, register, operand);
    else parseRegister(cursor, register, operand);
  } else if (isNextAccumulator(cursor)) {
    cursor.position += '++A'.length;
    operand.shape = 'next';
    operand.number = text === '+' ? NEXT_A.increment : NEXT_A.decrement;
  } else {
    operand.expression = parseExpression(cursor, line);
    if (knowledge.isMemoryReference(operand.expression)) {
      operand.shape = 'memory';
      operand.mode = 'direct';
      if (text === '!' && !inverted) takeInversion(operand, operand.expression);
    }
  }
  if (inverted) {
    if (operand.shape !== 'memory') throw new LineError(column, 'only a flag in RAM can be inverted with !');
    operand.shape = '!memory';
  }
  return operand;
}

/** `!name`, where the EQU of the name holds the `*`, inverts the flag and not the number. */
function takeInversion(operand: Operand, expression: Expression): void {
  const terms = expression.terms.filter((term) => typeof term === 'number' || term.column !== operand.column);
  operand.expression = { ...expression, terms };
  operand.shape = '!memory';
}

function isNextAccumulator(cursor: Cursor): boolean {
  return isDoubleSign(cursor) && cursor.peek(2).text.toUpperCase() === 'A' && endsOperand(cursor, 3);
}

function isDoubleSign(cursor: Cursor): boolean {
  const { text, column } = cursor.current;
  if (text !== '+' && text !== '-') return false;
  // The tokens of a #DEFINE all have the column of the name that they replace.
  const next = cursor.peek(1);
  return next.text === text && next.column <= column + 1;
}

function endsOperand(cursor: Cursor, distance: number): boolean {
  const { kind, text } = cursor.peek(distance);
  return kind === 'end' || text === ',';
}

// register = An [ "~" ] | Rx [ step ] | APn | TFn | "MR" | "PH" | ...
function parseRegister(cursor: Cursor, { shape }: Register, operand: Operand): void {
  operand.shape = shape;
  if (shape === 'An' && cursor.accept('~')) operand.shape = 'An~';
  if ((shape === 'Rx' || shape === 'R5') && isDoubleSign(cursor)) {
    operand.shape = 'Rmod';
    operand.post = parseStep(cursor);
  }
}

// step = "++" | "--" | "++R5"
function parseStep(cursor: Cursor): PostModification {
  const sign = cursor.current.text;
  cursor.position += 2;
  if (endsOperand(cursor, 0)) return sign === '+' ? '++' : '--';
  if (sign === '-' || findRegister(cursor.current.text)?.shape !== 'R5') {
    throw new LineError(cursor.current.column, 'a register is stepped by ++, -- or ++R5 only');
  }
  cursor.take();
  return '++R5';
}

// pointer = An [ "~" ] | Rx [ step | "+R5" | "+" expression | "-" expression ]
function parsePointer(cursor: Cursor, line: Line, knowledge: Knowledge, register: Register, operand: Operand): void {
  if (register.shape === 'An') {
    operand.shape = cursor.accept('~') ? '*An~' : '*An';
    return;
  }
  if (register.shape !== 'Rx' && register.shape !== 'R5') {
    throw new LineError(operand.column, 'only R0 to R7 can point to RAM, and A0 to A3 to ROM');
  }
  operand.shape = 'memory';
  operand.mode = 'indirect';
  const sign = cursor.current.text;
  if (isDoubleSign(cursor)) {
    operand.post = parseStep(cursor);
  } else if (sign === '+' && findRegister(cursor.peek(1).text)) {
    cursor.take();
    if (findRegister(cursor.current.text)?.shape !== 'R5') cursor.fail('R5, the only index register');
    cursor.take();
    operand.mode = 'indexed';
  } else if (sign === '+' || sign === '-') {
    // A minus stays with the expression, so that `*R7 - 4 + 2` means what it does in arithmetic.
    cursor.accept('+');
    operand.expression = parseExpression(cursor, line);
    const offset = sign === '+' && register.number === 6 ? knowledge.valueIfKnown(operand.expression) : undefined;
    operand.mode = offset !== undefined && offset >= 0 && offset <= MAX_SHORT_OFFSET ? 'short' : 'relative';
  }
}
