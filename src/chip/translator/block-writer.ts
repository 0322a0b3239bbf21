/** Code for one block: its instructions, its cycle count and its ways out. */
import type { Condition, Instruction, MemoryOperand } from '../../isa/decode.ts';
import { PROTECTION_WORD } from '../../isa/memory-map.ts';
import { protectionBoundary } from '../../isa/protection.ts';
import * as Cell from '../cells.ts';
import { OVERFLOW as DAC_OVERFLOW } from '../peripherals/dac.ts';
import { PORT } from '../peripherals/port-space.ts';
import { addressAfter, type Block, knownTarget, type Step, writesPort } from './blocks.ts';
import { writeCall, writeReturn } from './call-writer.ts';
import { countEnd, countStart } from './count-writer.ts';
import { Frame } from './frame.ts';
import { writeInstruction } from './instruction-writer.ts';
import {
  BATCH,
  EFFECT_OFFSET,
  HOST,
  LEAVE,
  loadBatch,
  loadCell,
  SKIPPED_OFFSET,
  SLOW_PATH_SHIFT,
  type Subject,
  storeBatch,
} from './layout.ts';
import { addressSum } from './move-writer.ts';
import { type InstructionContext, OperandWriter } from './operand-writer.ts';
import { onlyWatches } from './polling.ts';
import { SiteWriter } from './site-writer.ts';
import { branch, type Code, loop } from './wasm/code.ts';
import {
  add,
  and,
  atMost,
  call,
  discard,
  type Expr,
  equal,
  greater,
  isZero,
  type Local,
  load,
  low16,
  mul,
  quotient,
  remainder,
  shiftRight,
  store,
  sub,
  when,
} from './wasm/expressions.ts';

/** What a block needs from the function that holds it. */
export interface Surroundings extends Subject {
  readonly budget: Local;
  readonly firstFreeLocal: number;
  /** What to add to the PC when a block declines to start for want of cycles. */
  readonly whenShort: number;
  /** Goes on at `pc`, by the shortest way, with those of the `stores` to cells that are needed there. */
  goTo(pc: Expr, stores: ReadonlyMap<number, Code>): Code;
  /** Returns from the function. */
  finish(result: Expr): Code;
}

export class BlockWriter implements InstructionContext {
  readonly frame: Frame;
  readonly protectionBoundary: number;
  private readonly path: OperandWriter;
  private readonly top = Symbol();
  private step: Step;
  /** Cycles used that are not yet off the budget. */
  private elapsed = 0;
  private repeatCount: Expr | undefined;
  /** Cells that every pass writes before its first way out, so that the way back to the top need not store them. */
  private rewritten: ReadonlySet<number> | undefined;

  constructor(
    private readonly block: Block,
    private readonly around: Surroundings,
  ) {
    this.frame = new Frame(around.firstFreeLocal, block.loops);
    this.path = new OperandWriter(this.frame, new SiteWriter(this.frame, around.instruments, this), this);
    this.protectionBoundary = protectionBoundary(around.rom[PROTECTION_WORD]);
    this.step = block.steps[0];
  }

  get pc(): number {
    return this.step.pc;
  }

  /** Whether the budget is too small for the block to start. */
  get isShort(): Expr {
    return atMost(this.around.budget.value, this.lead(loadCell(Cell.STR)));
  }

  write(): Code {
    const { block, frame, around } = this;
    if (around.counts) frame.emit(countStart(block.start));
    for (const step of block.steps) {
      this.step = step;
      this.writeStep(step);
    }
    const decline = when(this.isShort, around.finish(block.start + around.whenShort));
    return [decline, frame.setUp, block.loops ? loop(this.top, frame.code) : frame.code];
  }

  callHost(index: number, a: Expr = 0, b: Expr = 0, { delay = 0, slowPath = 0 } = {}): Expr {
    return call(
      index,
      this.pc + (slowPath << SLOW_PATH_SHIFT),
      sub(this.around.budget.value, this.elapsed + delay),
      a,
      b,
    );
  }

  readPort(address: number): Expr {
    const read = this.callHost(HOST.readPort, address, 0, { delay: this.portDelay });
    const word = this.frame.newLocal();
    // A late read moves the time on, which a finding about the store that follows would show.
    const isLent = address === PORT.dacControl && this.portDelay === 0 ? this.isInBatchPeriod() : 0;
    this.frame.emit(when(isLent, word.set(loadBatch(BATCH.control)), word.set(read)));
    return word.value;
  }

  /** The host answers with the cycles by which the write brought the deadline forward. */
  writePort(address: number, value: Expr): void {
    const { budget } = this.around;
    this.frame.flush();
    const lost = this.callHost(HOST.writePort, address, value, { delay: this.portDelay });
    const isLent = address === PORT.dacData ? and(this.isInBatchPeriod(), isZero(and(value, DAC_OVERFLOW))) : 0;
    const inBatch = [storeBatch(BATCH.data, value), storeBatch(BATCH.awaitsSample, 0)];
    this.frame.emit(when(isLent, inBatch, budget.set(sub(budget.value, lost))));
  }

  /** A port is read or written in its instruction's last cycle. */
  private get portDelay(): number {
    return this.step.instruction.clocks - 1;
  }

  /** Whether a `DacBatch` is open, and a port access now would come before its period ends. */
  private isInBatchPeriod(): Expr {
    return and(loadBatch(BATCH.isOpen), greater(this.around.budget.value, this.elapsed + this.portDelay));
  }

  private lead(str: Expr): Expr {
    const { lead, leadPerStr } = this.block;
    return leadPerStr === 0 ? lead : add(mul(str, leadPerStr), lead);
  }

  private writeStep(step: Step): void {
    const { frame } = this;
    const { instruction } = step;
    const repeat = this.repeatCount;
    const count = repeat ?? (instruction.shape === 'string' ? frame.get(Cell.STR) : undefined);
    this.repeatCount = undefined;
    if (instruction.operation === 'return' && step === this.block.steps[0]) this.leaveStallToInterpreter();
    this.path.site.beforeInstruction(instruction, repeat, step.pc);
    frame.set(Cell.LAST_STEP, Cell.AFTER_OTHER);

    const branches = this.writeEffect(instruction, count);
    this.path.site.noteStackPointer();
    this.charge(instruction, count);
    branches?.();
    if (step === this.block.steps.at(-1)) this.goWhen(1, addressAfter(step));
  }

  /** Writes what the instruction does. What it returns writes the ways out, which come after its cycles are charged. */
  private writeEffect(instruction: Instruction, count: Expr | undefined): (() => void) | undefined {
    const { frame, around } = this;
    const next = addressAfter(this.step);
    switch (instruction.operation) {
      case 'jump':
        return this.jump(instruction);
      case 'call':
        return this.call(instruction);
      case 'return':
      case 'returnFromInterrupt': {
        if (instruction.operation === 'return') frame.set(Cell.LAST_STEP, Cell.AFTER_STACK_STEP);
        const target = writeReturn(this.path);
        return () => this.goWhen(1, target);
      }
      case 'repeat':
        this.repeatCount = this.readRepeatCount(instruction);
        return undefined;
      case 'beginLoop':
        frame.emit(when(frame.get(Cell.IN_LOOP), discard(this.callHost(HOST.nestedLoop))));
        frame.set(Cell.IN_LOOP, 1);
        frame.set(Cell.LOOP_START, next);
        return undefined;
      case 'endLoop':
        return () => this.endLoop(instruction);
      case 'enableInterrupts':
        frame.set(Cell.IM, 1);
        frame.set(Cell.LAST_STEP, Cell.AFTER_INTE);
        return () => this.leaveForInterrupt();
      case 'disableInterrupts':
        if (count === undefined) frame.defer(Cell.LAST_STEP, mul(frame.get(Cell.IM), Cell.AFTER_LATE_INTD));
        frame.set(Cell.IM, 0);
        return undefined;
      case 'idle':
        frame.set(Cell.LAST_STEP, Cell.AFTER_IDLE);
        return () => this.finishWhen(1, next + LEAVE);
      default:
        writeInstruction(this.path, instruction.operation, instruction, count, around.rom, this.pc);
        return instruction.operation === 'restoreStatus' || writesPort(instruction)
          ? () => this.leaveForInterrupt()
          : undefined;
    }
  }

  private charge({ clocks, countedClocks, clocksPerCount }: Instruction, count: Expr | undefined): void {
    const { budget } = this.around;
    const extra = count === undefined ? 0 : mul(count, clocksPerCount);
    this.elapsed += count === undefined ? clocks : countedClocks;
    if (typeof extra === 'number') this.elapsed += extra;
    else this.frame.emit(budget.set(sub(budget.value, extra)));
  }

  private payElapsed(): Code {
    const { budget } = this.around;
    return budget.set(sub(budget.value, this.elapsed));
  }

  /** Leaves the function with `result`. */
  private finishWhen(condition: Expr, result: Expr): void {
    this.exitWhen(condition, [this.frame.stores(), this.around.finish(result)], false);
  }

  private goWhen(condition: Expr, target: Expr, isTaken = false): void {
    this.exitWhen(condition, this.around.goTo(target, this.frame.storesByCell()), isTaken);
  }

  private exitWhen(condition: Expr, way: Code, isTaken: boolean): void {
    this.rewritten ??= new Set(this.frame.written);
    this.frame.emit(when(condition, [this.payElapsed(), this.countEnd(isTaken), way]));
  }

  private countEnd(isTaken: boolean, times?: Expr): Code {
    return this.around.counts ? countEnd(this.step, isTaken, times) : [];
  }

  /** No alarm rings inside a block, so an interrupt can come only where an instruction opens the gate or sets a flag. */
  private leaveForInterrupt(): void {
    const { frame } = this;
    const isDue = and(loadCell(Cell.PENDING), sub(0, frame.get(Cell.IM)));
    frame.flush();
    this.finishWhen(isDue, addressAfter(this.step) + LEAVE);
  }

  private leaveStallToInterpreter(): void {
    const stalls = equal(this.frame.get(Cell.LAST_STEP), Cell.AFTER_STACK_STEP);
    const uncount = this.around.counts ? countStart(this.pc, -1) : [];
    this.frame.emit(when(stalls, [this.frame.stores(), uncount, this.around.finish(this.pc + LEAVE)]));
  }

  /** The way back to the top of a looping block, which keeps the registers in their locals. */
  private loopWhen(condition: Expr): void {
    const { frame, block, around } = this;
    const { budget } = around;
    const lead = this.lead(block.leadPerStr ? frame.get(Cell.STR) : 0);
    const again = [frame.stores(this.rewritten ?? frame.written), frame.carry(), branch(this.top)];
    const skip = !frame.carriesState && onlyWatches(block) ? this.skipIdlePasses() : [];
    const stop = [frame.stores(), around.finish(block.start + around.whenShort)];
    frame.emit(
      when(condition, [this.payElapsed(), this.countEnd(true), skip, when(greater(budget.value, lead), again), stop]),
    );
  }

  private skipIdlePasses(): Code {
    const { budget } = this.around;
    const rest = remainder(budget.value, this.elapsed);
    const skipped = add(load(4, SKIPPED_OFFSET), sub(budget.value, rest));
    const passes = quotient(budget.value, this.elapsed);
    const counts = this.around.counts ? [countStart(this.block.start, passes), this.countEnd(true, passes)] : [];
    const skip = when(greater(budget.value, 0), [counts, store(4, SKIPPED_OFFSET, 0, skipped), budget.set(rest)]);
    return when(load(4, EFFECT_OFFSET), store(4, EFFECT_OFFSET, 0, 0), skip);
  }

  private branchWhen(condition: Expr, target: Expr): void {
    if (this.block.loops && target === this.block.start) this.loopWhen(condition);
    else this.goWhen(condition, target, true);
  }

  private targetOf(instruction: Instruction): Expr {
    this.path.selectAccumulator(instruction);
    return knownTarget(this.around.rom, this.step) ?? this.path.readAccumulator(false, 0);
  }

  private jump(instruction: Instruction): () => void {
    const { frame } = this;
    const taken = this.path.holds(instruction.condition as Condition);
    const target = this.targetOf(instruction);
    const step = instruction.operands[1];
    if (step?.kind === 'pointerStep' && step.post !== 'none') {
      const cell = Cell.R + step.register;
      const addend = step.post === '--' ? 2 ^ 0xffff : step.post === '++' ? 2 : frame.get(Cell.R5);
      frame.set(cell, addressSum(frame, frame.get(cell), addend, step.post === '--' ? 1 : 0));
    }
    return () => this.branchWhen(taken, target);
  }

  /** The way past a call that is not taken comes first, so that the push needs no condition. */
  private call(instruction: Instruction): () => void {
    const { path } = this;
    const next = addressAfter(this.step);
    const passes = isZero(path.holds(instruction.condition as Condition));
    this.elapsed += instruction.clocks;
    this.goWhen(passes, next);
    this.elapsed -= instruction.clocks;
    const target = this.targetOf(instruction);
    writeCall(path, this.pc, next, target);
    return () => this.goWhen(1, target, true);
  }

  private readRepeatCount({ operands: [operand] }: Instruction): Expr {
    const { path } = this;
    if (operand.kind === 'constant') return operand.value;
    return this.frame.hold(and(path.wordAt(path.readable(path.takeAddress(operand as MemoryOperand))), 0xff));
  }

  private endLoop({ fields }: Instruction): void {
    const { frame } = this;
    const counter = frame.get(Cell.R4);
    const start = frame.get(Cell.LOOP_START);
    const goesBack = frame.hold(isZero(shiftRight(counter, 15)));
    frame.set(Cell.R4, low16(sub(counter, mul(goesBack, fields.k + 1))));
    const likelyStart = knownTarget(this.around.rom, this.step);
    if (likelyStart !== undefined) this.branchWhen(and(goesBack, equal(start, likelyStart)), likelyStart);
    frame.flush();
    this.goWhen(goesBack, start);
    frame.set(Cell.IN_LOOP, 0);
    this.leaveForInterrupt();
  }
}
