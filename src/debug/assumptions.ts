/** What the emulator does without TI's word for it, and how to tell that a run relied on it. See docs/reference/chip.md. */
import * as Cell from '../chip/cells.ts';
import type { Instruction } from '../isa/decode.ts';
import { isFilterOperation, isProductOperation } from '../isa/form.ts';

export interface Assumption {
  /** A `ruling` is our choice where TI's guide contradicts itself. It has the subject of its row in the manual. */
  basis: 'ruling' | 'inferred';
  subject: string;
  /** What the emulator does. */
  behaviour: string;
  /** Asked before an instruction runs, and may look at FM, OM, OF and whether RPT came first. */
  appliesTo?(instruction: Instruction, cells: Int32Array): boolean;
}

type Test = NonNullable<Assumption['appliesTo']>;

const ruling = (subject: string, behaviour: string, appliesTo?: Test): Assumption => ({
  basis: 'ruling',
  subject,
  behaviour,
  appliesTo,
});
const inferred = (subject: string, behaviour: string, appliesTo?: Test): Assumption => ({
  basis: 'inferred',
  subject,
  behaviour,
  appliesTo,
});

const named =
  (...mnemonics: string[]): Test =>
  ({ form }) =>
    mnemonics.includes(form.mnemonic);
const isString: Test = ({ shape }) => shape === 'string';
const isFilter: Test = ({ operation }) => isFilterOperation(operation);
const isProduct: Test = ({ operation }) => isProductOperation(operation);
const isRepeated: Test = (_, cells) => cells[Cell.REPEAT] !== Cell.NO_REPEAT;
const hasMemory: Test = ({ operands }) => operands.some(({ kind }) => kind === 'memory');

const tests =
  (...names: string[]): Test =>
  ({ operands, condition }) =>
    [...operands, condition].some((operand) => operand?.kind === 'condition' && names.includes(operand.test));

const usesPort =
  (first: number, last = first): Test =>
  ({ operands }) =>
    operands.some((operand) => operand.kind === 'port' && operand.address >= first && operand.address <= last);

/** These come into play when an interrupt is taken. */
export const INTERRUPT_ASSUMPTIONS: readonly Assumption[] = [
  ruling('Interrupt flags', 'a flag waits until it is served or cleared'),
  inferred('Interrupt entry', 'the vectors are at 0x7FF0, and entry takes two cycles'),
];

export const INSTRUCTION_ASSUMPTIONS: readonly Assumption[] = [
  ruling("The PLL's step", 'the CPU runs at (PLLM + 1) × 65,536 Hz', usesPort(0x3d)),
  ruling('Jumps and TOS', 'a jump leaves TOS alone', ({ operation }) => operation === 'jump'),
  ruling('VCALL', 'it is indirect: the word at 0x7F00 + n holds the target', named('VCALL')),
  ruling('STAT', 'it has five mode bits, a reserved bit and eleven flags', ({ operation }) =>
    /Status$/.test(operation),
  ),
  ruling(
    'FM',
    'FM = 1 doubles a product',
    (one, cells) => cells[Cell.FM] === 1 && (isProduct(one, cells) || isFilter(one, cells)),
  ),
  ruling('Overflow with OM clear', 'the result wraps', (_, cells) => cells[Cell.OF] === 1 && cells[Cell.OM] === 0),
  ruling('The signs of a product', 'UM decides for MR, and XM for the other factor', isProduct),
  ruling('Setting UM', 'MOVU sets it', named('MOVU')),
  ruling('XZ and XS', 'JXZ tests XZF and JXS tests XSF, each the flag of its own name', tests('XZ', 'XS', 'XG')),
  ruling('Word addresses', 'a byte address is twice the word address', hasMemory),
  ruling(
    'The direction of a string',
    'a string runs upwards in RAM',
    (one, cells) => isString(one, cells) && hasMemory(one, cells),
  ),
  ruling('The length of a string', 'a string has STR + 2 words', isString),
  ruling(
    'RPT before a string',
    'it gives the length of that string only',
    (one, cells) => isString(one, cells) && isRepeated(one, cells),
  ),
  ruling('Special sequences', 'a continuation may follow any arithmetic', ({ shape }) => shape === 'continuation'),
  ruling(
    'EXTSGNS',
    'it takes one clock unless it is repeated',
    ({ form, shape }) => form.mnemonic === 'EXTSGN' && shape === 'continuation',
  ),
  ruling(
    'SUBB',
    'it subtracts from all 16 bits',
    (one, cells) => named('SUBB')(one, cells) && one.operation === 'subtract',
  ),
  ruling('FIR and FIRK', 'the sum has two accumulators, and TAG changes', named('FIR', 'FIRK')),
  ruling("A filter's register", 'Rx always steps', isFilter),
  inferred('The TF2 bit', 'a 1 in the opcode chooses TF2, and a 0 TF1', ({ form }) => form.operands.includes('TFn')),
  inferred(
    'Flag equations',
    'the flags that a condition tests are set as on other processors',
    tests('C', 'B', 'A', 'G', 'L', 'O', 'RC', 'RA'),
  ),
  inferred(
    'Rounding',
    'a rounded product adds a half before it drops its low word',
    ({ operation }) => operation === 'multiplyRounded',
  ),
  inferred(
    'Saturation',
    'with OM set, sums and shifts stop at the ends of their range',
    (_, cells) => cells[Cell.OM] === 1,
  ),
  inferred(
    'The clocks of SUB',
    'with a memory operand it takes those of ADD',
    (one, cells) => named('SUB')(one, cells) && hasMemory(one, cells),
  ),
  inferred(
    'The clocks of a repeat',
    'a repeat or a string may be out by one',
    (one, cells) => isString(one, cells) || isRepeated(one, cells),
  ),
  inferred("A filter's tap", 'the order of its steps', isFilter),
  inferred('ENDLOOP', 'R4 = N − 2 gives N passes', named('ENDLOOP')),
  inferred('Sleep', 'how each depth is chosen, and what wakes it', named('IDLE')),
  inferred('Pins', 'the addresses of ports B to G, their directions and their pull-ups', usesPort(0x08, 0x2c)),
  inferred('IN1 and IN2', 'they test PD0, and PD1 or the comparator', tests('IN1', 'IN2')),
  inferred('The DAC', 'its registers, sign and magnitude, rates and timing', usesPort(0x30, 0x34)),
  inferred('IntGenCtrl', 'all its bits but those of the timers', usesPort(0x38)),
  inferred(
    'Timers',
    'a period is PRD + 1 ticks',
    (one, cells) => usesPort(0x3a, 0x3b)(one, cells) || usesPort(0x3e, 0x3f)(one, cells),
  ),
  inferred('ClkSpdCtrl', 'the places of its bits', usesPort(0x3d)),
];
