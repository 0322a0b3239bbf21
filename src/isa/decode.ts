/** From program words to an instruction with its operands resolved and its cost worked out. */
import { ALWAYS, CONDITIONS, type ConditionName, REGISTER_CONDITIONS } from './conditions.ts';
import {
  type Address,
  decodeAddress,
  type Fields,
  fieldsOf,
  hasOffsetWord,
  NEXT_A,
  POST_MODIFICATIONS,
  type PostModification,
  STACK_POP,
} from './fields.ts';
import type { Form, NamedRegister, OperandSyntax, Operation } from './form.ts';
import { FORMS } from './table.ts';

export type RegisterName = NamedRegister | `R${number}` | `AP${number}` | 'TF1' | 'TF2';

export interface Condition {
  readonly kind: 'condition';
  /** `never` stands for an unassigned code. */
  readonly test: ConditionName | 'always' | 'never';
  readonly inverted: boolean;
  readonly register: number;
}

export type MemoryOperand = Address & { readonly kind: 'memory'; readonly bytes: 1 | 2 };
export type FlagOperand = { readonly kind: 'flag'; readonly relative: boolean; offset: number; inverted: boolean };

export type Operand =
  | { readonly kind: 'accumulator'; readonly offset: boolean }
  | { readonly kind: 'lookup'; readonly offset: boolean }
  | { readonly kind: 'register'; readonly name: RegisterName }
  | { readonly kind: 'pointerStep'; readonly register: number; readonly post: PostModification }
  | { readonly kind: 'constant'; readonly value: number }
  | { readonly kind: 'romString'; readonly address: number }
  | { readonly kind: 'vector'; readonly number: number }
  | { readonly kind: 'port'; readonly address: number }
  | MemoryOperand
  | FlagOperand
  | Condition;

/** Something that runs, but that no well-formed source produces or whose effect is in doubt. */
export type Oddity =
  'unassigned-condition' | 'no-string-form' | 'return-address-mode' | 'filter-register' | 'string-step';

export interface Instruction {
  readonly form: Form;
  readonly operation: Operation;
  readonly fields: Fields;
  readonly size: 1 | 2;
  /** One for each of the form's operands. */
  readonly operands: readonly Operand[];
  /** The n of An. */
  readonly pointer: number;
  /** What `++A` or `--A` adds to APn beforehand. */
  readonly pointerStep: -1 | 0 | 1;
  /** A `continuation` is spelt as a string, but adds one word to the result of the instruction before. */
  readonly shape: 'word' | 'string' | 'continuation';
  /** Of a jump or call. */
  readonly condition: Condition | undefined;
  readonly repeatable: boolean;
  /** Clocks with no count, and with a count n from RPT or STR: `countedClocks` + n × `clocksPerCount`. */
  readonly clocks: number;
  readonly countedClocks: number;
  readonly clocksPerCount: number;
  readonly oddity: Oddity | undefined;
}

/** The row that word 1 belongs to; undefined if the opcode is unassigned. */
export function formOf(word: number): Form | undefined {
  return FORMS.find(({ base, mask }) => (word & mask) === base);
}

/** `next` is the following program word, which only a two-word instruction uses. */
export function decode(word: number, next: number): Instruction | undefined {
  const form = formOf(word);
  if (!form) return undefined;
  const fields = fieldsOf(form, word);
  const shape = shapeOf(form, fields);
  const operands = form.operands.map((syntax) => operandOf(syntax, fields, next & 0xffff, shape));
  const offsetWords = Number(operands.some((operand) => operand.kind === 'memory' && hasOffsetWord(operand)));
  const hasConstantWord = form.operands.includes('imm16') || form.operands.includes('pma16');
  const isBranch = form.operation === 'jump' || form.operation === 'call';
  const condition = isBranch ? branchCondition(form, fields) : undefined;
  const clocks = form.timing.once + offsetWords;
  // Under RPT a continuation still costs one pass, except EXTSGNS (§4.14.17, §4.14.82).
  const ignoresCount = shape === 'continuation' && form.operation !== 'extendSign';
  const counted = shape === 'string' ? (form.timing.string as number) : (form.timing.repeated ?? 0);
  return {
    form,
    operation: form.operation,
    fields,
    size: offsetWords || hasConstantWord ? 2 : 1,
    operands,
    pointer: fields.a,
    pointerStep: fields.n === NEXT_A.increment ? 1 : fields.n === NEXT_A.decrement ? -1 : 0,
    shape,
    condition,
    repeatable: form.timing.repeated !== undefined,
    clocks,
    countedClocks: ignoresCount ? clocks : counted + 2 * offsetWords,
    clocksPerCount: ignoresCount ? 0 : (form.timing.perPass ?? 1),
    oddity: oddityOf(form, fields, shape, condition ? [condition] : operands),
  };
}

/** Clocks for one execution. `count` is the operand of the RPT before it, else STR for a string, else undefined. */
export function clocksOf(instruction: Instruction, count: number | undefined): number {
  return count === undefined ? instruction.clocks : instruction.countedClocks + count * instruction.clocksPerCount;
}

function asksForString({ n, S }: Fields): boolean {
  return n === NEXT_A.string || S === 1;
}

function shapeOf({ timing }: Form, fields: Fields): Instruction['shape'] {
  if (!asksForString(fields) || timing.string === undefined) return 'word';
  return timing.string === 'continuation' ? 'continuation' : 'string';
}

function conditionOf({ c, N, r }: Pick<Fields, 'c' | 'N' | 'r'>): Condition {
  const test = c === ALWAYS ? 'always' : (CONDITIONS.find(({ code }) => code === c)?.name ?? 'never');
  return { kind: 'condition', test, inverted: N === 1, register: r };
}

function branchCondition(form: Form, fields: Fields): Condition {
  if (!form.pattern.includes('c')) return conditionOf({ c: ALWAYS, N: 0, r: 0 });
  const condition = conditionOf(fields);
  const lacksRegister = form.operation === 'call' && REGISTER_CONDITIONS.some((name) => name === condition.test);
  return lacksRegister ? { ...condition, test: 'never' } : condition;
}

function operandOf(syntax: OperandSyntax, fields: Fields, word2: number, shape: Instruction['shape']): Operand {
  switch (syntax) {
    case 'An':
      return { kind: 'accumulator', offset: false };
    case 'An~':
      return { kind: 'accumulator', offset: true };
    case 'Ad':
      return { kind: 'accumulator', offset: fields.d === 1 };
    case 'As':
      return { kind: 'accumulator', offset: fields.s === 1 };
    case 'At':
      return { kind: 'accumulator', offset: fields.s === 0 };
    case '*An':
    case '*As':
      return { kind: 'lookup', offset: fields.s === 1 };
    case 'APn':
      return { kind: 'register', name: `AP${fields.a}` };
    case 'Rx':
      return { kind: 'register', name: `R${fields.r}` };
    case 'TFn':
      return { kind: 'register', name: fields.f ? 'TF2' : 'TF1' };
    case '*Rx':
      return { kind: 'pointerStep', register: fields.r, post: '++' };
    case 'Rmod':
      return { kind: 'pointerStep', register: fields.r, post: POST_MODIFICATIONS[fields.q] };
    case 'adrs':
    case 'byte': {
      const { mode, register, post, offset } = decodeAddress(fields.m, word2);
      return { kind: 'memory', bytes: syntax === 'byte' ? 1 : 2, mode, register, post, offset };
    }
    case 'flag':
    case '!flag':
      return {
        kind: 'flag',
        relative: (fields.g & 1) === 1,
        offset: fields.g >> 1,
        inverted: syntax === '!flag' && fields.N === 1,
      };
    case 'cc':
      return conditionOf(fields);
    case 'imm4':
    case 'imm5':
    case 'imm8':
      return { kind: 'constant', value: fields.k };
    case 'loopStep':
      return { kind: 'constant', value: fields.k + 1 };
    case 'imm16':
    case 'pma16':
      return shape === 'string' ? { kind: 'romString', address: word2 } : { kind: 'constant', value: word2 };
    case 'vector8':
      return { kind: 'vector', number: fields.k };
    case 'port4':
      return { kind: 'port', address: 4 * fields.p };
    case 'port6':
      return { kind: 'port', address: fields.p };
    default:
      return { kind: 'register', name: syntax };
  }
}

function oddityOf(form: Form, fields: Fields, shape: Instruction['shape'], operands: Operand[]): Oddity | undefined {
  if (asksForString(fields) && shape === 'word') return 'no-string-form';
  if (form.pattern.includes('m') && form.operands.length === 0 && fields.m !== STACK_POP) return 'return-address-mode';
  if (form.operands.includes('*Rx') && fields.r !== 0 && fields.r !== 2) return 'filter-register';
  for (const operand of operands) {
    if (operand.kind === 'condition' && operand.test === 'never') return 'unassigned-condition';
    const stepsOddly = operand.kind === 'memory' && (operand.post === '--' || operand.post === '++R5');
    if (stepsOddly && shape === 'string') return 'string-step';
  }
  return undefined;
}
