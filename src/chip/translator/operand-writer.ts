/** Code that reads and writes operands: the counterpart of the interpreter's `Datapath`. */
import type { Condition, FlagOperand, Instruction, MemoryOperand, Operand } from '../../isa/decode.ts';
import { ROM_WORDS } from '../../isa/memory-map.ts';
import * as Cell from '../cells.ts';
import { CONDITION_TERMS } from '../condition-terms.ts';
import { PROBED_OFFSET, RAM_OFFSET, ROM_OFFSET } from '../core-state.ts';
import type { RamAccess } from '../observer.ts';
import { registerNamed } from '../registers.ts';
import { type Frame, SCRATCH } from './frame.ts';
import { cellOffset, HOST, type HostCaller } from './layout.ts';
import { RamWriter } from './ram-writer.ts';
import type { SiteWriter } from './site-writer.ts';
import {
  add,
  and,
  belowUnsigned,
  type Expr,
  isZero,
  load,
  low16,
  mul,
  shiftLeft,
  shiftRight,
  store,
  sub,
  when,
  xor,
} from './wasm/expressions.ts';

/** What the operands need from the block around them. */
export interface InstructionContext extends HostCaller {
  /** Program addresses below this are protected. */
  readonly protectionBoundary: number;
  readonly pc: number;
  readPort(address: number): Expr;
  writePort(address: number, value: Expr): void;
}

function accessOf({ bytes }: MemoryOperand): RamAccess {
  return bytes === 1 ? 'byte' : 'word';
}

export class OperandWriter extends RamWriter {
  /** Words in each operand. */
  length: Expr = 1;
  /** The accumulator that An names. */
  accumulator: Expr = 0;

  constructor(
    frame: Frame,
    site: SiteWriter,
    private readonly context: InstructionContext,
  ) {
    super(frame, site, context);
  }

  selectAccumulator({ pointer, pointerStep, shape, operands }: Instruction): void {
    const { frame } = this;
    const cell = shape === 'continuation' ? Cell.HP : Cell.AP + pointer;
    const step = shape === 'continuation' ? 1 : pointerStep;
    if (step !== 0) frame.set(cell, and(add(frame.get(cell), step), 31));
    if (operands.some(({ kind }) => kind === 'accumulator' || kind === 'lookup')) this.accumulator = frame.get(cell);
  }

  /** Writes `body` for the words below the top one, which share a loop, and then for the top one. */
  eachWord(body: (index: Expr, isTop: boolean) => void): void {
    const { frame, length } = this;
    if (length === 1) {
      body(0, true);
      return;
    }
    frame.set(SCRATCH.index, 0);
    frame.repeat(sub(length, 1), () => {
      const index = frame.get(SCRATCH.index);
      body(index, false);
      frame.set(SCRATCH.index, add(index, 1));
    });
    body(frame.get(SCRATCH.index), true);
  }

  /** Accumulators stay in memory, since any pointer can name any of them. */
  readAccumulator(offset: boolean, index: Expr): Expr {
    return this.frame.hold(load(4, cellOffset(Cell.AC), this.accumulatorOffset(offset, index)));
  }

  writeAccumulator(offset: boolean, index: Expr, value: Expr): void {
    this.frame.emit(store(4, cellOffset(Cell.AC), this.accumulatorOffset(offset, index), value));
  }

  read(operand: Operand, index: Expr = 0): Expr {
    const { frame } = this;
    switch (operand.kind) {
      case 'accumulator':
        return this.readAccumulator(operand.offset, index);
      case 'memory': {
        const address = this.readable(this.takeAddress(operand, index), accessOf(operand));
        // The tag is read only if it is needed; `setTag` makes sure that this is before it changes.
        frame.defer(Cell.TAG, this.tagAt(address));
        return operand.bytes === 1 ? frame.hold(load(1, RAM_OFFSET, xor(address, 1))) : this.wordAt(address);
      }
      case 'constant':
        return operand.value;
      case 'register':
        return frame.get(registerNamed(operand.name).cell);
      case 'lookup':
      case 'romString':
        return this.lookUpNext();
      case 'port':
        return this.context.readPort(operand.address);
      case 'flag':
        frame.set(Cell.TAG, this.tagAt(this.readable(this.flagAddress(operand), 'tag')));
        return frame.hold(xor(frame.get(Cell.TAG), Number(operand.inverted)));
      case 'condition':
        return this.holds(operand);
      default:
        throw new Error(`a ${operand.kind} operand has no value`);
    }
  }

  /** Points DP at a source in ROM, before its first word is read. */
  aimLookup(operand: Operand): void {
    if (operand.kind === 'lookup') this.frame.set(Cell.DP, this.readAccumulator(operand.offset, 0));
    if (operand.kind === 'romString') this.frame.set(Cell.DP, operand.address);
  }

  write(operand: Operand, value: Expr, index: Expr = 0): void {
    switch (operand.kind) {
      case 'accumulator':
        this.writeAccumulator(operand.offset, index, value);
        break;
      case 'memory': {
        const address = this.writable(this.takeAddress(operand, index), accessOf(operand));
        if (operand.bytes === 1) this.frame.emit(store(1, RAM_OFFSET, xor(address, 1), value));
        else this.setWord(address, value);
        break;
      }
      case 'register': {
        const { cell, mask } = registerNamed(operand.name);
        this.frame.set(cell, mask === 0xffff ? value : and(value, mask));
        break;
      }
      case 'port':
        this.context.writePort(operand.address, value);
        break;
      default:
        throw new Error(`a ${operand.kind} operand cannot be written`);
    }
  }

  writeBit(operand: Operand, bit: Expr): void {
    if (operand.kind === 'flag') this.setTag(this.writable(this.flagAddress(operand), 'tag'), bit);
    else if (operand.kind === 'memory') this.setTag(this.writable(this.takeAddress(operand), 'tag'), bit);
    else this.write(operand, bit);
  }

  holds(condition: Condition): Expr {
    const passes = this.passes(condition);
    return this.frame.hold(condition.inverted ? isZero(passes) : passes);
  }

  lookUpNext(): Expr {
    const { frame, context } = this;
    const address = frame.get(Cell.DP);
    frame.set(Cell.DP, low16(add(address, 1)));
    const boundary = context.protectionBoundary;
    const [first, end] = context.pc < boundary ? [0, boundary] : [boundary, ROM_WORDS];
    const word = frame.newLocal();
    const isProbed = load(1, PROBED_OFFSET, address);
    const isPlain = and(belowUnsigned(sub(address, first), end - first), isZero(isProbed));
    frame.emit(
      when(
        isPlain,
        word.set(load(2, ROM_OFFSET, shiftLeft(address, 2))),
        word.set(context.callHost(HOST.lookUp, address)),
      ),
    );
    return word.value;
  }

  takeAddress({ mode, register, post, offset, bytes }: MemoryOperand, index: Expr = 0): Expr {
    const { frame } = this;
    const base = mode === 'direct' ? 0 : frame.get(Cell.R + register);
    if (post === 'none') {
      const distance = add(mode === 'indexed' ? frame.get(Cell.R5) : offset, mul(index, bytes));
      return distance === 0 ? base : frame.hold(low16(add(base, distance)));
    }
    const step = post === '++R5' ? frame.get(Cell.R5) : post === '++' ? bytes : -bytes;
    frame.set(Cell.R + register, low16(add(base, step)));
    return base;
  }

  private accumulatorOffset(offset: boolean, index: Expr): Expr {
    const number = index === 0 ? this.accumulator : and(add(this.accumulator, index), 31);
    return shiftLeft(xor(number, offset ? 16 : 0), 2);
  }

  private flagAddress({ relative, offset }: FlagOperand): Expr {
    return this.frame.hold(shiftLeft(relative ? low16(add(this.frame.get(Cell.R6), offset)) : offset, 1));
  }

  private passes({ test, register }: Condition): Expr {
    const { frame } = this;
    if (test === 'always' || test === 'never') return Number(test === 'always');
    if (test === 'RZP') return isZero(frame.get(Cell.R + register));
    if (test === 'RLZP') return shiftRight(frame.get(Cell.R + register), 15);
    return CONDITION_TERMS[test]
      .map(([cell, value]) => (value ? frame.get(cell) : isZero(frame.get(cell))))
      .reduce((all, term) => and(all, term));
  }
}
