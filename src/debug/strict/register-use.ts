/** Which registers an instruction reads and writes. STAT, TOS and the PC are left out. */
import * as Cell from '../../chip/cells.ts';
import { registerNamed } from '../../chip/registers.ts';
import { filterSumWords } from '../../chip/sequences.ts';
import { REGISTER_CONDITIONS } from '../../isa/conditions.ts';
import type { Instruction, Operand } from '../../isa/decode.ts';
import { isProductOperation, type Operation, PRODUCTS } from '../../isa/form.ts';

/** Cells of the core. An instruction reads before it writes. */
export interface RegisterUse {
  readonly reads: number[];
  readonly writes: number[];
}

/** What an operation does with its first operand. `combines`: it updates it, unless two other operands are given. */
// biome-ignore format: a kind of operation to a line
const FIRST_OPERAND: Readonly<Record<Operation, 'reads' | 'writes' | 'updates' | 'combines'>> = {
  add: 'combines', subtract: 'combines', and: 'combines', or: 'combines', xor: 'combines', compare: 'reads',
  load: 'writes', zero: 'writes', negate: 'writes', not: 'writes', shiftLeft: 'writes', shiftRight: 'writes',
  multiply: 'reads', multiplyRounded: 'reads', multiplyLoad: 'writes', multiplyAdd: 'updates', multiplySubtract: 'updates',
  shift: 'reads', shiftLoad: 'writes', shiftAdd: 'updates', shiftSubtract: 'updates',
  addHighLoadMr: 'updates', subtractHighLoadMr: 'updates', extendSign: 'writes',
  transfer: 'writes', loadMrSigned: 'writes', loadMrUnsigned: 'writes', saveStatus: 'writes', restoreStatus: 'writes',
  pointerLoad: 'writes', pointerAdd: 'updates', pointerSubtract: 'updates', pointerCompare: 'reads', accumulatorPointerAdd: 'updates',
  bitMove: 'writes', bitAnd: 'updates', bitOr: 'updates', bitXor: 'updates', bitSet: 'writes', bitClear: 'writes',
  filter: 'updates', filterRom: 'updates', correlate: 'updates', correlateRom: 'updates',
  jump: 'reads', call: 'reads', return: 'reads', returnFromInterrupt: 'reads', repeat: 'reads', beginLoop: 'reads', endLoop: 'reads',
  enableInterrupts: 'reads', disableInterrupts: 'reads', setMode: 'reads', clearMode: 'reads', idle: 'reads', nop: 'reads',
};

/** The words in each operand of the instruction that is about to run. */
export function operandLength({ shape, repeatable }: Instruction, cells: Int32Array): number {
  if (shape !== 'string') return 1;
  return 2 + (repeatable && cells[Cell.REPEAT] !== Cell.NO_REPEAT ? cells[Cell.REPEAT] : cells[Cell.STR]);
}

/** For the instruction that is about to run on `cells`. */
export function registerUse(instruction: Instruction, cells: Int32Array): RegisterUse {
  const { operation, operands, pointer, pointerStep, shape } = instruction;
  const use: RegisterUse = { reads: [], writes: [] };
  const isRepeated = instruction.repeatable && cells[Cell.REPEAT] !== Cell.NO_REPEAT;
  const passes = isRepeated && shape === 'word' ? cells[Cell.REPEAT] + 2 : 1;
  const length = filterSumWords(operation) ?? operandLength(instruction, cells);
  const accumulators = (offset: boolean, words: number): number[] => {
    const lowest = shape === 'continuation' ? cells[Cell.HP] + 1 : cells[Cell.AP + pointer] + pointerStep;
    const named: number[] = [];
    for (let index = 0; index < (pointerStep ? passes : words); index++) {
      named.push(Cell.AC + (((lowest + index * (pointerStep || 1)) & 31) ^ (offset ? 16 : 0)));
    }
    return named;
  };

  const first = FIRST_OPERAND[operation];
  for (const [index, operand] of operands.entries()) {
    const isDestination = index === 0 && first !== 'reads';
    const isSource = !isDestination || first === 'updates' || (first === 'combines' && operands.length === 2);
    if (operand.kind === 'accumulator' || operand.kind === 'lookup') {
      if (shape !== 'continuation') use.reads.push(Cell.AP + pointer);
      const carriesHigh = isDestination && operation === 'shiftLoad' && shape === 'string';
      if (operand.kind === 'lookup') use.reads.push(...accumulators(operand.offset, 1));
      else if (isSource) use.reads.push(...accumulators(operand.offset, length));
      if (operand.kind === 'accumulator' && isDestination) {
        use.writes.push(...accumulators(operand.offset, length + Number(carriesHigh)));
      }
    } else if (operand.kind === 'register' && operand.name !== 'STAT') {
      const isNextFactor = index === 1 && operand.name === 'MR' && operands.length === 3;
      const { cell } = registerNamed(operand.name);
      if (isSource && !isNextFactor) use.reads.push(cell);
      if (isDestination || isNextFactor) use.writes.push(cell);
    } else {
      addAddressRegisters(use, operand);
    }
  }
  if (pointerStep) update(use, Cell.AP + pointer);
  if (shape === 'string' && !isRepeated) use.reads.push(Cell.STR);
  addImpliedRegisters(use, instruction);
  return use;
}

function update(use: RegisterUse, cell: number): void {
  use.reads.push(cell);
  use.writes.push(cell);
}

function addAddressRegisters(use: RegisterUse, operand: Operand): void {
  if (operand.kind === 'flag' && operand.relative) use.reads.push(Cell.R6);
  if (operand.kind === 'memory' && operand.mode !== 'direct') use.reads.push(Cell.R + operand.register);
  if (operand.kind === 'memory' && operand.mode === 'indexed') use.reads.push(Cell.R5);
  if (operand.kind !== 'memory' && operand.kind !== 'pointerStep') return;
  if (operand.post !== 'none') update(use, Cell.R + operand.register);
  if (operand.post === '++R5') use.reads.push(Cell.R5);
}

function addImpliedRegisters(use: RegisterUse, { operation, operands, fields, condition }: Instruction): void {
  const tested = condition ?? operands[1];
  if (tested?.kind === 'condition' && REGISTER_CONDITIONS.some((name) => name === tested.test)) {
    use.reads.push(Cell.R + tested.register);
  }
  const source = operands.length > 1 ? operands[operands.length - 1] : undefined;
  if (source?.kind === 'lookup' || source?.kind === 'romString') use.writes.push(Cell.DP);
  if (operation === 'endLoop') update(use, Cell.R4);
  if (operation.endsWith('HighLoadMr')) use.reads.push(Cell.PH);

  if (filterSumWords(operation)) {
    use.reads.push(Cell.R5);
    use.writes.push(Cell.PH);
    update(use, Cell.MR);
    update(use, operation.endsWith('Rom') ? Cell.DP : Cell.R + ((fields.r + 1) & 7));
  } else if (isProductOperation(operation)) {
    use.reads.push(PRODUCTS[operation].shifts ? Cell.SV : Cell.MR);
    use.writes.push(Cell.PH);
  }
}
