/** Chooses the row of the instruction table that a mnemonic and its operands stand for. */
import { hasOffsetWord } from '../../isa/fields.ts';
import { type Form, NAMED_REGISTERS, type OperandSyntax } from '../../isa/form.ts';
import { LineError } from './messages.ts';
import type { Mnemonic } from './mnemonics.ts';
import type { Operand, Shape } from './operands.ts';

export interface Statement {
  readonly mnemonic: Mnemonic;
  readonly form: Form;
  /** In the order of the form's operands, less any optional one that was left out. */
  readonly operands: readonly Operand[];
  /** The `n` field that `++A` or `--A` asks for, else 0. */
  readonly next: number;
  readonly size: 1 | 2;
}

interface Syntax {
  readonly shapes: readonly Shape[];
  /** As TI's manual writes it. */
  readonly spelling: string;
  readonly optional?: true;
}

const EITHER_ACCUMULATOR: Syntax = { shapes: ['An', 'An~'], spelling: 'An[~]' };
const MEMORY: Syntax = { shapes: ['memory'], spelling: '{adrs}' };
const exactly = (shape: Shape): [string, Syntax] => [shape, { shapes: [shape], spelling: shape }];
const value = (spelling: string): [string, Syntax] => [spelling, { shapes: ['value'], spelling }];

const SYNTAXES = {
  ...Object.fromEntries((['An', 'An~', '*An', 'APn', 'R5', 'TFn', ...NAMED_REGISTERS] as const).map(exactly)),
  ...Object.fromEntries(['imm4', 'imm5', 'imm8', 'imm16', 'pma16', 'vector8', 'port4', 'port6'].map(value)),
  Ad: EITHER_ACCUMULATOR,
  As: EITHER_ACCUMULATOR,
  At: { ...EITHER_ACCUMULATOR, spelling: 'the other of An and An~' },
  '*As': { shapes: ['*An', '*An~'], spelling: '*An[~]' },
  Rx: { shapes: ['Rx', 'R5'], spelling: 'Rx' },
  '*Rx': { shapes: ['memory'], spelling: '*Rx++' },
  Rmod: { shapes: ['Rx', 'R5', 'Rmod'], spelling: '[Rmod]', optional: true },
  adrs: MEMORY,
  byte: MEMORY,
  flag: { shapes: ['memory'], spelling: '{flagadrs}' },
  '!flag': { shapes: ['memory', '!memory'], spelling: '[!]{flagadrs}' },
  cc: { shapes: ['value', 'TFn'], spelling: '{cc}' },
  loopStep: { shapes: ['value'], spelling: '[1 or 2]', optional: true },
} as Readonly<Record<string, Syntax>>;

const TESTED_REGISTER: Syntax = { shapes: ['Rx', 'R5'], spelling: '[Rx]', optional: true };

function syntaxOf({ operands }: Form): Syntax[] {
  const syntaxes = operands.map((operand) => SYNTAXES[operand]);
  return operands.includes('cc') ? [...syntaxes, TESTED_REGISTER] : syntaxes;
}

/** A form, and for each of its operands the position of the written one that fills it. */
interface Match {
  readonly form: Form;
  readonly order: readonly number[];
}

/** The same few combinations recur all through a source, and MOV alone has some forty forms to try. */
const matches = new Map<string, Match>();

const ACCUMULATOR_SHAPES: ReadonlySet<Shape> = new Set(['An', 'An~', '*An', '*An~']);
const BINARY_OPERATIONS = new Set(['add', 'subtract', 'and', 'or', 'xor']);

export function chooseForm(mnemonic: Mnemonic, written: Operand[], endColumn: number): Statement {
  const step = written.at(-1)?.shape === 'next' ? written.pop() : undefined;
  let key = mnemonic.name;
  for (const { shape } of written) key += ` ${shape}`;
  let match = matches.get(key);
  if (!match) {
    match = findMatch(mnemonic, written) ?? explainMismatch(mnemonic, written, step?.column ?? endColumn);
    matches.set(key, match);
  }
  const { form, order } = match;
  if (step && (mnemonic.isString || !form.pattern.includes('n'))) {
    throw new LineError(step.column, `${describeForm(mnemonic, form)} cannot step the accumulator pointer`);
  }
  checkOnePointer(written);
  const operands = order.map((position) => written[position]);
  const isLong = operands.some((operand, index) => takesWord2(form.operands[index], operand));
  return { mnemonic, form, operands, next: step?.number ?? 0, size: isLong ? 2 : 1 };
}

function takesWord2(syntax: OperandSyntax, { mode }: Operand): boolean {
  if (syntax === 'adrs' || syntax === 'byte') return mode !== undefined && hasOffsetWord({ mode });
  return syntax === 'imm16' || syntax === 'pma16';
}

function checkOnePointer(operands: readonly Operand[]): void {
  let pointer: number | undefined;
  for (const { shape, number, column } of operands) {
    if (!ACCUMULATOR_SHAPES.has(shape)) continue;
    pointer ??= number;
    if (number !== pointer) {
      throw new LineError(column, `an instruction reaches one pair of accumulators: here A${pointer} and A${pointer}~`);
    }
  }
}

/** The ways to read the written operands: as they stand, with the first doubled, or with two sources swapped. */
function readingsOf(form: Form, count: number): number[][] {
  const asWritten = Array.from({ length: count }, (_, position) => position);
  if (!BINARY_OPERATIONS.has(form.operation) || form.operands.length !== 3) return [asWritten];
  const [destination, first, second] = count === 2 ? [0, 0, 1] : [0, 1, 2];
  const readings = [count === 2 ? [destination, first, second] : asWritten];
  if (form.operands[1] === 'An~' && count <= 3 && count >= 2) readings.push([destination, second, first]);
  return readings;
}

/** The index in `order` of the first operand that does not fit or is missing; undefined if all is well. */
function firstMisfit(form: Form, order: readonly number[], written: readonly Operand[]): number | undefined {
  const syntaxes = syntaxOf(form);
  for (const [index, position] of order.entries()) {
    const { shape } = written[position];
    if (!syntaxes[index]?.shapes.includes(shape)) return index;
    if (form.operands[index] === 'At' && shape === written[order[index - 1]].shape) return index;
  }
  return order.length < syntaxes.length && !syntaxes[order.length].optional ? order.length : undefined;
}

function findMatch({ forms }: Mnemonic, written: readonly Operand[]): Match | undefined {
  for (const form of forms) {
    const order = readingsOf(form, written.length).find((reading) => firstMisfit(form, reading, written) === undefined);
    if (order) return { form, order };
  }
  return undefined;
}

/** Points at the first operand that no form takes, and says what could stand there. */
function explainMismatch(mnemonic: Mnemonic, written: readonly Operand[], endColumn: number): never {
  const asWritten = written.map((_, position) => position);
  const misfits = mnemonic.forms.map((form) => firstMisfit(form, asWritten, written) as number);
  const furthest = Math.max(...misfits);
  const nearest = mnemonic.forms.filter((_, index) => misfits[index] === furthest);
  const spellings = new Set(nearest.flatMap((form) => syntaxOf(form)[furthest]?.spelling ?? []));
  if (spellings.has(EITHER_ACCUMULATOR.spelling)) for (const narrower of ['An', 'An~']) spellings.delete(narrower);
  const wanted = [...spellings];
  const column = written[furthest]?.column ?? endColumn;
  if (written[furthest]?.shape === 'next') throw new LineError(column, '++A and --A come last');
  if (wanted.length === 0) throw new LineError(column, `too many operands for ${describeForm(mnemonic, nearest[0])}`);
  const choices = new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(wanted);
  if (furthest === written.length) throw new LineError(column, `${mnemonic.name} needs another operand: ${choices}`);
  throw new LineError(column, `${mnemonic.name} cannot take this operand; here it takes ${choices}`);
}

function describeForm({ name }: Mnemonic, form: Form): string {
  const operands = syntaxOf(form).map(({ spelling }) => spelling);
  return `${name} ${operands.join(', ')}`.trim();
}
