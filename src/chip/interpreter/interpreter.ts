/** The core, an instruction at a time. This is the definition that the translator is tested against. */
import { type Condition, clocksOf, type Instruction, type MemoryOperand, type Oddity } from '../../isa/decode.ts';
import type { ProductOperation } from '../../isa/form.ts';
import { hex, INTERRUPT_VECTORS, ROM_ADDRESS_MASK, VCALL_VECTORS } from '../../isa/memory-map.ts';
import { MODE_OF } from '../../isa/table.ts';
import type { Bus } from '../bus.ts';
import * as Cell from '../cells.ts';
import { CHECKS } from '../checks.ts';
import type { CoreState } from '../core-state.ts';
import { isConditional } from '../instruction-counts.ts';
import { INTERRUPT_ENTRY } from '../instrument.ts';
import { instructionAt } from '../program.ts';
import { STATUS_BITS } from '../registers.ts';
import { filterSumWords, setsSequencePointer } from '../sequences.ts';
import { Arithmetic } from './arithmetic.ts';
import { Datapath } from './datapath.ts';
import { addressSum, bitLogic, pointerArithmetic, saveStatus, transfer } from './moves.ts';

/** Inferred: as for VCALL, which is vectored in the same way. */
export const INTERRUPT_ENTRY_CLOCKS = 2;

export class Interpreter {
  private readonly cells: Int32Array;
  private readonly path: Datapath;
  private readonly arithmetic: Arithmetic;
  private nextPc = 0;

  constructor(
    private readonly state: CoreState,
    private readonly bus: Bus,
  ) {
    this.cells = state.cells;
    this.path = new Datapath(state, bus);
    this.arithmetic = new Arithmetic(this.path);
  }

  /** Whether an interrupt can be taken before the next instruction (User's Guide §2.7; the edge cases are inferred). */
  get acceptsInterrupt(): boolean {
    const { cells } = this;
    if (cells[Cell.REPEAT] !== Cell.NO_REPEAT || cells[Cell.IN_LOOP]) return false;
    if (cells[Cell.LAST_STEP] === Cell.AFTER_INTE) return false;
    return cells[Cell.IM] === 1 || cells[Cell.LAST_STEP] === Cell.AFTER_LATE_INTD;
  }

  enterInterrupt(level: number): void {
    const { cells, bus } = this;
    const [returnAddress, stackPointer] = [cells[Cell.PC], cells[Cell.R7]];
    bus.enterHandlerFrame((stackPointer + 2) & 0xffff, level);
    bus.site.begin(INTERRUPT_ENTRY);
    this.push(returnAddress);
    bus.site.noteStackPointer(stackPointer);
    cells[Cell.IM] = 0;
    cells[Cell.PC] = bus.readVector(INTERRUPT_VECTORS + level);
    bus.scheduler.advanceTo(bus.scheduler.now + INTERRUPT_ENTRY_CLOCKS);
  }

  /** Runs the instruction at the PC, with all its repeats, and moves time on. After a fatal fault it does neither. */
  step(): void {
    const { cells, bus, path } = this;
    const pc = bus.wrap(cells[Cell.PC], 'the PC');
    cells[Cell.PC] = pc;
    const instruction = this.fetch(pc);
    if (!instruction) return;
    for (const observer of bus.observers) observer.beforeInstruction?.(instruction, pc);

    const repeat = this.takeRepeat(instruction);
    const stackPointer = cells[Cell.R7];
    bus.counts?.add(pc, instruction.size, isConditional(instruction) && path.holds(instruction.condition as Condition));
    bus.site.begin(instruction, repeat);
    bus.site.beforeInstruction(pc);
    const count = repeat ?? (instruction.shape === 'string' ? cells[Cell.STR] : undefined);
    const clocks = clocksOf(instruction, count);
    const end = bus.scheduler.now + clocks;
    const words = count === undefined || instruction.shape === 'continuation' ? 1 : count + 2;
    path.length = instruction.shape === 'string' ? words : 1;
    path.portCycle = end - words;
    this.nextPc = pc + instruction.size;
    cells[Cell.LAST_STEP] = Cell.AFTER_OTHER;

    for (let done = 0; done < words; done += path.length) {
      path.selectAccumulator(instruction);
      this.execute(instruction, repeat !== undefined);
    }
    this.markSequence(instruction, pc);
    bus.site.noteStackPointer(stackPointer);

    cells[Cell.PC] = this.nextPc;
    for (const observer of bus.observers) observer.afterInstruction?.(instruction, pc, clocks);
    this.followCalls(instruction, pc, stackPointer);
    bus.scheduler.advanceTo(end);
  }

  private followCalls({ operation, size }: Instruction, pc: number, stackPointer: number): void {
    const { cells, nextPc } = this;
    if (operation === 'return' || operation === 'returnFromInterrupt') {
      this.bus.calls.leave(stackPointer, nextPc, pc);
    } else if (operation === 'call' && cells[Cell.LAST_STEP] === Cell.AFTER_STACK_STEP) {
      const entry = nextPc & ROM_ADDRESS_MASK;
      this.bus.calls.enter({ entry, from: pc, returnAddress: pc + size, slot: cells[Cell.R7], level: undefined });
    }
  }

  private fetch(pc: number): Instruction | undefined {
    const instruction = instructionAt(this.state.rom, pc);
    if (!instruction) {
      this.bus.report('unassigned-opcode', () => `unassigned opcode ${hex(this.state.rom[this.cells[Cell.PC]], 5)}`);
      return undefined;
    }
    if (instruction.operation === 'return' && this.cells[Cell.LAST_STEP] === Cell.AFTER_STACK_STEP) {
      this.bus.report(
        'ret-stall',
        () =>
          'RET straight after a call, an interrupt or another RET stalls the chip; put a NOP before it, or use IRET',
      );
      return undefined;
    }
    if (instruction.oddity) this.reportOddity(instruction.oddity);
    return instruction;
  }

  private reportOddity(oddity: Oddity): void {
    this.bus.report(oddity, () => CHECKS[oddity].summary);
  }

  private takeRepeat(instruction: Instruction): number | undefined {
    const count = this.cells[Cell.REPEAT];
    if (count === Cell.NO_REPEAT) return undefined;
    this.cells[Cell.REPEAT] = Cell.NO_REPEAT;
    if (instruction.repeatable) return count;
    this.bus.report('not-repeatable', () => 'the instruction after RPT cannot be repeated, and runs once');
    return undefined;
  }

  /** The cases are tried in turn, so the commonest come first. */
  private execute(instruction: Instruction, repeated: boolean): void {
    const { cells, path, arithmetic } = this;
    const { operation, operands } = instruction;
    switch (operation) {
      case 'load':
      case 'add':
      case 'compare':
      case 'subtract':
      case 'zero':
      case 'and':
      case 'or':
      case 'xor':
      case 'not':
      case 'negate':
      case 'shiftLeft':
      case 'shiftRight':
        arithmetic.operate(operation, instruction);
        break;
      case 'transfer':
        transfer(path, instruction);
        break;
      case 'pointerLoad':
      case 'pointerAdd':
      case 'pointerSubtract':
      case 'pointerCompare':
        pointerArithmetic(path, operation, instruction);
        break;
      case 'jump':
        this.jump(instruction);
        break;
      case 'call':
        this.call(instruction);
        break;
      case 'return':
      case 'returnFromInterrupt':
        this.nextPc = this.pop();
        if (operation === 'return') cells[Cell.LAST_STEP] = Cell.AFTER_STACK_STEP;
        break;
      case 'loadMrSigned':
      case 'loadMrUnsigned':
        transfer(path, instruction);
        cells[Cell.UM] = Number(operation === 'loadMrUnsigned');
        break;
      case 'saveStatus':
        saveStatus(path, instruction);
        break;
      case 'restoreStatus':
        this.state.statusWord = path.read(operands[1]);
        break;
      case 'accumulatorPointerAdd':
        path.write(operands[0], path.read(operands[0]) + path.read(operands[1]));
        break;
      case 'bitMove':
      case 'bitAnd':
      case 'bitOr':
      case 'bitXor':
      case 'bitSet':
      case 'bitClear':
        bitLogic(path, operation, instruction);
        break;
      case 'addHighLoadMr':
      case 'subtractHighLoadMr':
        arithmetic.accumulateHigh(operation === 'subtractHighLoadMr', instruction);
        break;
      case 'extendSign':
        path.write(operands[0], cells[Cell.SF] * 0xffff);
        cells[Cell.PH_SPENT] = 0;
        break;
      case 'filter':
      case 'correlate':
      case 'filterRom':
      case 'correlateRom':
        arithmetic.filterTap(filterSumWords(operation) as number, operation.endsWith('Rom'), instruction.fields.r);
        break;
      case 'repeat':
        cells[Cell.REPEAT] = this.repeatCount(instruction);
        break;
      case 'beginLoop':
        if (cells[Cell.IN_LOOP]) this.bus.reportNestedLoop();
        cells[Cell.IN_LOOP] = 1;
        cells[Cell.LOOP_START] = this.nextPc;
        break;
      case 'endLoop':
        this.endLoop(path.read(operands[0]));
        break;
      case 'enableInterrupts':
        cells[Cell.IM] = 1;
        cells[Cell.LAST_STEP] = Cell.AFTER_INTE;
        break;
      case 'disableInterrupts':
        if (cells[Cell.IM] && !repeated) cells[Cell.LAST_STEP] = Cell.AFTER_LATE_INTD;
        cells[Cell.IM] = 0;
        break;
      case 'setMode':
      case 'clearMode':
        cells[STATUS_BITS[MODE_OF[instruction.form.mnemonic]]] = Number(operation === 'setMode');
        break;
      case 'idle':
        cells[Cell.LAST_STEP] = Cell.AFTER_IDLE;
        break;
      case 'nop':
        break;
      default:
        arithmetic.multiply(operation satisfies ProductOperation, instruction);
    }
  }

  /** Leaves the hidden pointer on the last word written, where a continuation will find it. */
  private markSequence(instruction: Instruction, pc: number): void {
    if (!setsSequencePointer(instruction, this.state.rom, pc)) return;
    const words = filterSumWords(instruction.operation) ?? this.path.length;
    this.cells[Cell.HP] = (this.path.accumulator + words - 1) & 31;
    this.cells[Cell.PH_SPENT] = 0;
  }

  private targetOf({ operands }: Instruction): number {
    const operand = operands[0];
    // §4.4.7 reads both as a jump to the vector and as a jump through it. We take the second: a vector is one word.
    if (operand.kind === 'vector') return this.bus.readVector(VCALL_VECTORS + operand.number);
    return operand.kind === 'lookup' ? this.cells[this.path.accumulatorCell(false, 0)] : this.path.read(operand);
  }

  /**
   * Inferred: the condition sees the old register, which is then stepped whether or not the jump is taken.
   * §4.2.4 has jumps load TOS too. We follow §4.2.5, in which they do not, or no subroutine could branch.
   */
  private jump(instruction: Instruction): void {
    const { cells } = this;
    if (this.path.holds(instruction.condition as Condition)) this.nextPc = this.targetOf(instruction);
    const step = instruction.operands[1];
    if (step?.kind !== 'pointerStep' || step.post === 'none') return;
    const cell = Cell.R + step.register;
    if (step.post === '--') cells[cell] = addressSum(cells, cells[cell], 2 ^ 0xffff, 1);
    else cells[cell] = addressSum(cells, cells[cell], step.post === '++' ? 2 : cells[Cell.R5], 0);
  }

  private call(instruction: Instruction): void {
    if (!this.path.holds(instruction.condition as Condition)) return;
    this.push(this.nextPc);
    this.nextPc = this.targetOf(instruction);
  }

  /** The newest return address is in TOS, and R7 addresses the last word in use (User's Guide §4.2.5). */
  private push(returnAddress: number): void {
    const { cells } = this;
    cells[Cell.R7] = (cells[Cell.R7] + 2) & 0xffff;
    this.bus.writeWord(cells[Cell.R7], cells[Cell.TOS], 'stack');
    cells[Cell.TOS] = returnAddress;
    cells[Cell.LAST_STEP] = Cell.AFTER_STACK_STEP;
  }

  private pop(): number {
    const { cells } = this;
    const returnAddress = cells[Cell.TOS];
    cells[Cell.TOS] = this.bus.readWord(cells[Cell.R7], 'stack');
    cells[Cell.R7] = (cells[Cell.R7] - 2) & 0xffff;
    return returnAddress;
  }

  /** Inferred: a count from memory leaves TAG alone, which a filter that follows depends on. */
  private repeatCount({ operands }: Instruction): number {
    const operand = operands[0];
    if (operand.kind === 'constant') return operand.value;
    return this.bus.readWord(this.path.takeAddress(operand as MemoryOperand)) & 0xff;
  }

  /** Inferred: R4 = N − 2 gives N passes, as with RPT and STR. */
  private endLoop(step: number): void {
    const { cells } = this;
    if (cells[Cell.R4] >= 0x8000) {
      cells[Cell.IN_LOOP] = 0;
      return;
    }
    cells[Cell.R4] = (cells[Cell.R4] - step) & 0xffff;
    this.nextPc = cells[Cell.LOOP_START];
  }
}
