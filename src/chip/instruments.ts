import type { Instruction } from '../isa/decode.ts';
import * as Cell from './cells.ts';
import type { Report } from './checks.ts';
import { type CoreState, SHADOW_END, SHADOW_OFFSET } from './core-state.ts';
import { HAZARDS, hazardReporter } from './hazards.ts';
import { INTERRUPT_ENTRY, type Instrument, type Shadow, type Site, type SlowPath } from './instrument.ts';
import type { RamAccess } from './observer.ts';
import type { Expr } from './translator/wasm/expressions.ts';

type ShadowType<Type> = {
  new (buffer: ArrayBufferLike, offset: number, length: number): Type;
  BYTES_PER_ELEMENT: number;
};

/** A machine's instruments, and the shadow state that it has handed out to them. */
export class Instruments {
  readonly list: Instrument[] = [HAZARDS];
  /** Those that have a hook other than `beforeInstruction`. The interpreter need not ask the rest at each access. */
  readonly watchers: Instrument[] = [];
  readonly slowPaths: ((a: number, b: number) => void)[];
  /** The end of the shadow memory that is in use. */
  shadowEnd = SHADOW_OFFSET;
  private nextCell = Cell.FIRST_SHADOW;

  constructor(
    private readonly state: CoreState,
    report: Report,
  ) {
    this.slowPaths = [hazardReporter(report)];
  }

  /** It takes effect at the start of the next run. */
  add(instrument: Instrument): void {
    this.list.push(instrument);
    if (instrument.ramRead ?? instrument.ramWritten ?? instrument.stackPointerMoved) this.watchers.push(instrument);
  }

  slowPath(action: (a: number, b: number) => void): SlowPath {
    return this.slowPaths.push(action) - 1;
  }

  /** A value that translated code keeps in a local, as it does a register. It is current in `CoreState.allCells` between blocks. */
  newCell(): number {
    if (this.nextCell === Cell.SHADOW_END) throw new Error('there are no more shadow cells');
    return this.nextCell++;
  }

  /** An array of zeros. */
  newShadow<Type extends Shadow>(type: ShadowType<Type>, length: number): Type {
    const offset = this.shadowEnd;
    this.shadowEnd += 4 * Math.ceil((length * type.BYTES_PER_ELEMENT) / 4);
    if (this.shadowEnd > SHADOW_END) throw new Error('there is no more shadow memory');
    return new type(this.state.buffer, offset, length);
  }
}

/** The interpreter's `Site`, at which every value is a number and every action happens at once. */
export class ImmediateSite implements Site {
  instruction = INTERRUPT_ENTRY;
  repeat: number | undefined;

  constructor(
    private readonly cells: Int32Array,
    private readonly instruments: Instruments,
  ) {}

  begin(instruction: Instruction, repeat?: number): void {
    this.instruction = instruction;
    this.repeat = repeat;
  }

  beforeInstruction(pc: number): void {
    for (const instrument of this.instruments.list) instrument.beforeInstruction?.(this, pc);
  }

  ramRead(address: number, access: RamAccess): void {
    for (const instrument of this.instruments.watchers) instrument.ramRead?.(this, address, access);
  }

  ramWritten(address: number, access: RamAccess): void {
    for (const instrument of this.instruments.watchers) instrument.ramWritten?.(this, address, access);
  }

  noteStackPointer(from: number): void {
    const to = this.cells[Cell.R7];
    if (to !== from) for (const instrument of this.instruments.watchers) instrument.stackPointerMoved?.(this, from, to);
  }

  get(cell: number): number {
    return this.cells[cell];
  }

  set(cell: number, value: Expr): void {
    this.cells[cell] = value as number;
  }

  load(shadow: Shadow, index: Expr): number {
    return shadow[index as number];
  }

  store(shadow: Shadow, index: Expr, value: Expr): void {
    shadow[index as number] = value as number;
  }

  callIf(condition: Expr, slowPath: SlowPath, a: Expr = 0, b: Expr = 0): void {
    if (condition !== 0) this.instruments.slowPaths[slowPath](a as number, b as number);
  }

  callOnceIf(condition: Expr, slowPath: SlowPath, a?: Expr, b?: Expr): void {
    this.callIf(condition, slowPath, a, b);
  }
}
