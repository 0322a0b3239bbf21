/** Turns a statement into program words, once its expressions have values. */
import { conditionFields } from '../../isa/conditions.ts';
import {
  encode,
  encodeAddress,
  encodeFlagAddress,
  type Fields,
  MAX_SHORT_OFFSET,
  NEXT_A,
  POST_MODIFICATIONS,
  STACK_POP,
} from '../../isa/fields.ts';
import type { Form, OperandSyntax } from '../../isa/form.ts';
import { hex, ROM_WORDS, VCALL_VECTORS } from '../../isa/memory-map.ts';
import { type Expression, soleName } from './expression.ts';
import type { Statement } from './forms.ts';
import { LineError } from './messages.ts';
import type { Operand } from './operands.ts';

/** Gives undefined for an expression whose error has been reported. */
export type Evaluate = (expression: Expression) => number | undefined;

export interface Range {
  readonly what: string;
  readonly min: number;
  readonly max: number;
}

const RANGES = {
  imm4: { what: 'a shift count', min: 0, max: 15 },
  imm5: { what: 'an accumulator number', min: 0, max: 31 },
  pointerStep: { what: 'a pointer step', min: -16, max: 31 },
  imm8: { what: 'an 8-bit constant', min: 0, max: 0xff },
  imm16: { what: 'a 16-bit constant', min: -0x8000, max: 0xffff },
  pma16: { what: 'a program address', min: 0, max: 0xffff },
  vector8: { what: 'a vector number', min: 0, max: 0xff },
  loopStep: { what: 'the step of ENDLOOP', min: 1, max: 2 },
  port: { what: 'a port address', min: 0, max: 63 },
  flag: { what: 'the word address or offset of a flag', min: 0, max: 63 },
  direct: { what: 'a RAM address', min: 0, max: 0xffff },
  relative: { what: 'an offset', min: -0xffff, max: 0xffff },
  short: { what: 'a short offset', min: 0, max: MAX_SHORT_OFFSET },
} satisfies Record<string, Range>;

export function checkRange(value: number, { what, min, max }: Range, column: number): number {
  if (value >= min && value <= max) return value;
  throw new LineError(column, `${value} is out of range: ${what} is ${min} to ${max}`);
}

export function encodeStatement(statement: Statement, evaluate: Evaluate): number[] {
  const encoder = new Encoder(statement, evaluate);
  const { form, operands, size } = statement;
  // Only a condition's register lies beyond the operands that the table lists.
  for (let index = 0; index < operands.length; index++) encoder.add(form.operands[index] ?? 'Rx', operands[index]);
  const opcode = encode(form, encoder.fields);
  return size === 1 ? [opcode] : [opcode, encoder.word2 & 0xffff];
}

class Encoder {
  readonly fields: Fields;
  word2 = 0;
  private readonly form: Form;

  constructor(
    { mnemonic: { isString, condition }, form, next }: Statement,
    private readonly evaluate: Evaluate,
  ) {
    const n = isString ? NEXT_A.string : next;
    const { c, N } = condition ?? { c: 0, N: 0 };
    // An address replaces STACK_POP, which is left for RET and IRET.
    this.fields = { a: 0, n, s: 0, d: 0, S: Number(isString), m: STACK_POP, g: 0, c, N, r: 0, q: 0, k: 0, p: 0, f: 0 };
    this.form = form;
  }

  add(syntax: OperandSyntax, operand: Operand): void {
    const { fields } = this;
    const { shape, number } = operand;
    switch (syntax) {
      case 'An':
      case '*An':
      case 'APn':
        fields.a = number;
        break;
      case 'Ad':
        fields.a = number;
        fields.d = Number(shape === 'An~');
        break;
      case 'As':
      case '*As':
        fields.a = number;
        fields.s = Number(shape === 'An~' || shape === '*An~');
        break;
      case 'Rx':
      case 'Rmod':
        fields.r = number;
        fields.q = POST_MODIFICATIONS.indexOf(operand.post);
        break;
      case '*Rx':
        fields.r = filterRegister(operand);
        break;
      case 'TFn':
        fields.f = number;
        break;
      case 'adrs':
      case 'byte':
        this.addAddress(operand);
        break;
      case 'flag':
      case '!flag':
        this.addFlag(operand);
        break;
      case 'cc':
        Object.assign(fields, conditionOf(operand));
        break;
      default:
        if (operand.expression) this.addValue(syntax, operand);
    }
  }

  private addValue(syntax: OperandSyntax, operand: Operand): void {
    const { fields } = this;
    switch (syntax) {
      case 'imm16':
      case 'pma16':
        this.word2 = this.valueOf(operand, fields.S ? RANGES.pma16 : RANGES[syntax]);
        break;
      case 'imm4':
      case 'imm8':
        fields.k = this.valueOf(operand, RANGES[syntax]);
        break;
      case 'imm5':
        fields.k = this.valueOf(operand, this.form.mnemonic === 'ADD' ? RANGES.pointerStep : RANGES.imm5) & 31;
        break;
      case 'loopStep':
        fields.k = this.valueOf(operand, RANGES.loopStep) - 1;
        break;
      case 'vector8': {
        const value = this.evaluate(operand.expression as Expression) ?? 0;
        const isAddress = value >= VCALL_VECTORS && value < ROM_WORDS;
        fields.k = isAddress ? value - VCALL_VECTORS : checkRange(value, RANGES.vector8, operand.column);
        break;
      }
      default: {
        const port = this.valueOf(operand, RANGES.port);
        if (syntax === 'port4' && port % 4 !== 0) {
          const reason = 'a memory operand reaches only ports at multiples of 4';
          throw new LineError(operand.column, `port ${hex(port, 2)} needs an accumulator: ${reason}`);
        }
        fields.p = syntax === 'port4' ? port / 4 : port;
      }
    }
  }

  private addAddress(operand: Operand): void {
    const { mode = 'direct', number: register, post } = operand;
    if (mode !== 'indirect' && mode !== 'indexed') this.word2 = this.valueOf(operand, RANGES[mode]);
    this.fields.m = encodeAddress({ mode, register, post, offset: this.word2 });
  }

  private addFlag(operand: Operand): void {
    const { shape, mode, number, post, expression, column } = operand;
    const relative = mode !== 'direct';
    if (relative && (number !== 6 || post !== 'none' || mode === 'indexed')) {
      throw new LineError(column, 'a flag is addressed as *address or *R6+offset, in words');
    }
    this.fields.g = encodeFlagAddress(expression ? this.valueOf(operand, RANGES.flag) : 0, relative);
    this.fields.N = Number(shape === '!memory');
  }

  private valueOf({ expression, column }: Operand, range: Range): number {
    return checkRange(this.evaluate(expression as Expression) ?? range.min, range, column);
  }
}

function filterRegister({ mode, post, number, column }: Operand): number {
  if (mode !== 'indirect' || (post !== 'none' && post !== '++') || number % 2 !== 0) {
    throw new LineError(column, 'a filter takes its samples from *Rx or *Rx++, where Rx is R0 or R2');
  }
  return number;
}

function conditionOf({ shape, number, expression, column }: Operand): Pick<Fields, 'c' | 'N'> {
  const name = shape === 'TFn' ? `TF${number + 1}` : soleName(expression as Expression)?.text;
  const condition = conditionFields(name?.toUpperCase() ?? '');
  if (!condition) throw new LineError(column, 'expected a condition such as NZ, or a flag in RAM such as *R6+2');
  return condition;
}
