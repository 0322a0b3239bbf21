/** The translator's `Site`, at which an instrument's actions become code. */
import type { Instruction } from '../../isa/decode.ts';
import * as Cell from '../cells.ts';
import { INTERRUPT_ENTRY, type Instrument, type Shadow, type Site, type SlowPath } from '../instrument.ts';
import type { RamAccess } from '../observer.ts';
import type { Frame } from './frame.ts';
import { HOST, type HostCaller } from './layout.ts';
import { discard, type Expr, load, mul, store, type Width, when } from './wasm/expressions.ts';

export class SiteWriter implements Site {
  instruction = INTERRUPT_ENTRY;
  repeat: Expr | undefined;
  private readonly tested = new Set<string>();
  /** R7 as the instruments last knew it; undefined if none of them follows it. */
  private stackPointer: Expr | undefined;

  constructor(
    private readonly frame: Frame,
    private readonly instruments: readonly Instrument[],
    private readonly host: HostCaller,
  ) {
    if (instruments.some(({ stackPointerMoved }) => stackPointerMoved)) this.stackPointer = frame.get(Cell.R7);
  }

  beforeInstruction(instruction: Instruction, repeat: Expr | undefined, pc: number): void {
    this.instruction = instruction;
    this.repeat = repeat;
    for (const instrument of this.instruments) instrument.beforeInstruction?.(this, pc);
  }

  noteAccess(hook: 'ramRead' | 'ramWritten', address: Expr, access: RamAccess): void {
    for (const instrument of this.instruments) instrument[hook]?.(this, address, access);
  }

  noteStackPointer(): void {
    const from = this.stackPointer;
    if (from === undefined) return;
    const to = this.frame.get(Cell.R7);
    this.stackPointer = to;
    if (to !== from) for (const instrument of this.instruments) instrument.stackPointerMoved?.(this, from, to);
  }

  get(cell: number): Expr {
    return this.frame.get(cell);
  }

  set(cell: number, value: Expr): void {
    this.frame.set(cell, value);
  }

  load(shadow: Shadow, index: Expr): Expr {
    const bytes = shadow.BYTES_PER_ELEMENT as Width;
    return load(bytes, shadow.byteOffset, mul(index, bytes));
  }

  store(shadow: Shadow, index: Expr, value: Expr): void {
    const bytes = shadow.BYTES_PER_ELEMENT as Width;
    this.frame.emit(store(bytes, shadow.byteOffset, mul(index, bytes), value));
  }

  callIf(condition: Expr, slowPath: SlowPath, a: Expr = 0, b: Expr = 0): void {
    this.frame.emit(when(condition, discard(this.host.callHost(HOST.slowPath, a, b, { slowPath }))));
  }

  callOnceIf(condition: Expr, slowPath: SlowPath, a?: Expr, b?: Expr): void {
    const code = String(condition);
    if (!this.tested.has(code)) this.callIf(condition, slowPath, a, b);
    this.tested.add(code);
  }
}
