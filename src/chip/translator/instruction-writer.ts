/** Code for one instruction that does not branch, with all its repeats. */
import type { Instruction } from '../../isa/decode.ts';
import {
  type FilterOperation,
  type FlowOperation,
  isAluOperation,
  isFilterOperation,
  type Operation,
} from '../../isa/form.ts';
import { MODE_OF } from '../../isa/table.ts';
import * as Cell from '../cells.ts';
import { STATUS_BITS } from '../registers.ts';
import { filterSumWords, setsSequencePointer } from '../sequences.ts';
import { ArithmeticWriter } from './arithmetic-writer.ts';
import { bitLogic, pointerArithmetic, restoreStatus, saveStatus, transfer } from './move-writer.ts';
import type { OperandWriter } from './operand-writer.ts';
import { add, and, type Expr, mul } from './wasm/expressions.ts';

type StraightOperation = Exclude<Operation, FlowOperation>;

/** `count` is the operand of the RPT before it, or STR for a string. */
export function writeInstruction(
  path: OperandWriter,
  operation: StraightOperation,
  instruction: Instruction,
  count: Expr | undefined,
  rom: Uint32Array,
  pc: number,
): void {
  const { frame } = path;
  const { shape } = instruction;
  const words = count === undefined || shape === 'continuation' ? 1 : frame.hold(add(count, 2));
  path.length = shape === 'string' ? words : 1;
  if (isFilterOperation(operation)) {
    path.selectAccumulator(instruction);
    new ArithmeticWriter(path).filter(instruction, words);
  } else {
    frame.repeat(shape === 'string' ? 1 : words, () => {
      path.selectAccumulator(instruction);
      writePass(path, operation, instruction);
    });
  }
  if (setsSequencePointer(instruction, rom, pc)) {
    const above = add(filterSumWords(operation) ?? path.length, -1);
    frame.defer(Cell.HP, above === 0 ? path.accumulator : and(add(path.accumulator, above), 31));
    frame.set(Cell.PH_SPENT, 0);
  }
}

function writePass(
  path: OperandWriter,
  operation: Exclude<StraightOperation, FilterOperation>,
  instruction: Instruction,
): void {
  const { frame } = path;
  const { operands } = instruction;
  switch (operation) {
    case 'addHighLoadMr':
    case 'subtractHighLoadMr':
      new ArithmeticWriter(path).accumulateHigh(operation === 'subtractHighLoadMr', instruction);
      break;
    case 'extendSign':
      path.write(operands[0], mul(frame.get(Cell.SF), 0xffff));
      frame.set(Cell.PH_SPENT, 0);
      break;
    case 'transfer':
      transfer(path, instruction);
      break;
    case 'loadMrSigned':
    case 'loadMrUnsigned':
      transfer(path, instruction);
      frame.set(Cell.UM, Number(operation === 'loadMrUnsigned'));
      break;
    case 'saveStatus':
      saveStatus(path, instruction);
      break;
    case 'restoreStatus':
      restoreStatus(path, instruction);
      break;
    case 'pointerLoad':
    case 'pointerAdd':
    case 'pointerSubtract':
    case 'pointerCompare':
      pointerArithmetic(path, operation, instruction);
      break;
    case 'accumulatorPointerAdd':
      path.write(operands[0], add(path.read(operands[0]), path.read(operands[1])));
      break;
    case 'bitMove':
    case 'bitAnd':
    case 'bitOr':
    case 'bitXor':
    case 'bitSet':
    case 'bitClear':
      bitLogic(path, operation, instruction);
      break;
    case 'setMode':
    case 'clearMode':
      frame.set(STATUS_BITS[MODE_OF[instruction.form.mnemonic]], Number(operation === 'setMode'));
      break;
    case 'nop':
      break;
    default:
      if (isAluOperation(operation)) new ArithmeticWriter(path).operate(operation, instruction);
      else new ArithmeticWriter(path).multiply(operation, instruction);
  }
}
