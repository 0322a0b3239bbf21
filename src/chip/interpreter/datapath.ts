import type { Condition, FlagOperand, Instruction, MemoryOperand, Operand } from '../../isa/decode.ts';
import type { PostModification } from '../../isa/fields.ts';
import type { Bus } from '../bus.ts';
import * as Cell from '../cells.ts';
import type { CoreState } from '../core-state.ts';
import { registerNamed } from '../registers.ts';
import { holds } from './conditions.ts';

/** The operands of the instruction in progress, read and written a word at a time. `index` counts up a string. */
export class Datapath {
  readonly cells: Int32Array;
  /** Words in each operand. */
  length = 1;
  /** The accumulator that An names. */
  accumulator = 0;
  /** The cycle of the next port access. Inferred: the accesses fill the instruction's last cycles. */
  portCycle = 0;

  constructor(
    readonly state: CoreState,
    readonly bus: Bus,
  ) {
    this.cells = state.cells;
  }

  /** Applies `++A` or `--A`, or steps the hidden pointer for a continuation. */
  selectAccumulator({ pointer, pointerStep, shape }: Instruction): void {
    const cell = shape === 'continuation' ? Cell.HP : Cell.AP + pointer;
    this.accumulator = (this.cells[cell] + (shape === 'continuation' ? 1 : pointerStep)) & 31;
    this.cells[cell] = this.accumulator;
  }

  /** The cell of a word of An or An~. Strings wrap from AC31 to AC0. */
  accumulatorCell(offset: boolean, index: number): number {
    return Cell.AC + (((this.accumulator + index) & 31) ^ (offset ? 16 : 0));
  }

  read(operand: Operand, index = 0): number {
    const { cells } = this;
    switch (operand.kind) {
      case 'accumulator':
        return cells[this.accumulatorCell(operand.offset, index)];
      case 'memory': {
        const address = this.takeAddress(operand, index);
        cells[Cell.TAG] = this.bus.tagBeside(address);
        return operand.bytes === 1 ? this.bus.readByte(address) : this.bus.readWord(address);
      }
      case 'constant':
        return operand.value;
      case 'register':
        return cells[registerNamed(operand.name).cell];
      case 'lookup':
        if (index === 0) cells[Cell.DP] = cells[this.accumulatorCell(operand.offset, 0)];
        return this.lookUpNext();
      case 'romString':
        if (index === 0) cells[Cell.DP] = operand.address;
        return this.lookUpNext();
      case 'port':
        return this.bus.readPort(operand.address, this.portCycle++);
      case 'flag':
        cells[Cell.TAG] = this.bus.readTag(this.flagAddress(operand));
        return cells[Cell.TAG] ^ Number(operand.inverted);
      case 'condition':
        return Number(this.holds(operand));
      default:
        throw new Error(`a ${operand.kind} operand has no value`);
    }
  }

  write(operand: Operand, value: number, index = 0): void {
    switch (operand.kind) {
      case 'accumulator':
        this.cells[this.accumulatorCell(operand.offset, index)] = value;
        break;
      case 'memory':
        if (operand.bytes === 1) this.bus.writeByte(this.takeAddress(operand, index), value);
        else this.bus.writeWord(this.takeAddress(operand, index), value);
        break;
      case 'register': {
        const { cell, mask } = registerNamed(operand.name);
        this.cells[cell] = value & mask;
        break;
      }
      case 'port':
        this.bus.writePort(operand.address, value, this.portCycle++);
        break;
      default:
        throw new Error(`a ${operand.kind} operand cannot be written`);
    }
  }

  /** Writes TFn, or the tag of a RAM word. */
  writeBit(operand: Operand, bit: number): void {
    if (operand.kind === 'flag') this.bus.writeTag(this.flagAddress(operand), bit);
    else if (operand.kind === 'memory') this.bus.writeTag(this.takeAddress(operand), bit);
    else this.write(operand, bit);
  }

  holds(condition: Condition): boolean {
    return holds(this.cells, condition);
  }

  /** Every lookup goes through DP, and leaves it on the next word. */
  lookUpNext(): number {
    const address = this.cells[Cell.DP];
    this.cells[Cell.DP] = (address + 1) & 0xffff;
    return this.bus.lookUp(address);
  }

  /** The byte address of an operand, after which its register is stepped. */
  takeAddress({ mode, register, post, offset, bytes }: MemoryOperand, index = 0): number {
    const { cells } = this;
    const base = mode === 'direct' ? 0 : cells[Cell.R + register];
    if (post === 'none') return (base + (mode === 'indexed' ? cells[Cell.R5] : offset) + index * bytes) & 0xffff;
    cells[Cell.R + register] = (base + this.stepOf(post, bytes)) & 0xffff;
    return base;
  }

  private stepOf(post: PostModification, bytes: number): number {
    if (post === '++R5') return this.cells[Cell.R5];
    return post === '++' ? bytes : -bytes;
  }

  /** Flag operands count words, and so does R6 in them. */
  private flagAddress({ relative, offset }: FlagOperand): number {
    return 2 * (((relative ? this.cells[Cell.R6] : 0) + offset) & 0xffff);
  }
}
