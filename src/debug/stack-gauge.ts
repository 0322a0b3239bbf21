import * as Cell from '../chip/cells.ts';
import type { Machine } from '../chip/index.ts';
import type { Instrument, Site, SlowPath } from '../chip/instrument.ts';
import { atLeastUnsigned, type Expr, low16, or, sub } from '../chip/translator/wasm/expressions.ts';

/** Somebody who minds where the stack grows. */
export interface StackGuard {
  /** Whether the stack may take in the word at this byte address. Call `StackGauge.forget` if one no longer may. */
  isFree(address: number): boolean;
  /** The stack took in the words after byte address `from`, up to and including `to`, and they may not all be free. */
  grew(from: number, to: number): void;
}

/** What the gauge keeps in shadow memory: its `base`, and how many bytes from there on R7 can move in unremarked. */
const [BASE, KNOWN_BYTES] = [0, 1];

/**
 * Measures the stack. It begins where the firmware puts R7, and grows whenever R7 rises.
 * Loading R7 with a place that the stack has not reached begins a new one.
 */
export class StackGauge implements Instrument {
  readonly name = 'stack-gauge';
  /** The most words in use at once: return addresses, arguments and locals. */
  deepest = 0;
  private reachedBytes = 0;
  private readonly shadow: Int32Array;
  private readonly onLoad: SlowPath;
  private readonly onStep: SlowPath;

  constructor(
    machine: Machine,
    private readonly guard?: StackGuard,
  ) {
    const { instruments, state } = machine;
    this.shadow = instruments.newShadow(Int32Array, 2);
    this.shadow[BASE] = state.cells[Cell.R7];
    this.onLoad = instruments.slowPath((from, to) => from !== to && this.relocate(to));
    this.onStep = instruments.slowPath((from, to) => this.grow(from, to));
    instruments.add(this);
    machine.observe({ valueSet: (name) => name.toUpperCase() === 'R7' && this.relocate(state.cells[Cell.R7]) });
  }

  /** R7 when the stack is empty. Its first word is the one after. */
  get base(): number {
    return this.shadow[BASE];
  }

  stackPointerMoved(site: Site, from: Expr, to: Expr): void {
    const { operation } = site.instruction;
    const isUnknown = (address: Expr): Expr =>
      atLeastUnsigned(low16(sub(address, site.load(this.shadow, BASE))), site.load(this.shadow, KNOWN_BYTES));
    if (operation === 'pointerLoad') site.callIf(isUnknown(to), this.onLoad, from, to);
    else if (!operation.startsWith('return')) site.callIf(or(isUnknown(from), isUnknown(to)), this.onStep, from, to);
  }

  /** Makes the gauge ask its guard afresh. */
  forget(): void {
    this.shadow[KNOWN_BYTES] = 0;
  }

  private relocate(to: number): void {
    const height = bytesBetween(this.base, to);
    // A frame pointer may lie one word above the top.
    if (this.reachedBytes > 0 && height >= 0 && height <= this.reachedBytes + 2) return;
    this.shadow[BASE] = to;
    this.reachedBytes = 0;
    this.forget();
  }

  private grow(from: number, to: number): void {
    if (bytesBetween(from, to) <= 0) return;
    const { base, guard, shadow } = this;
    this.reachedBytes = Math.max(this.reachedBytes, bytesBetween(base, to));
    this.deepest = Math.max(this.deepest, Math.ceil(this.reachedBytes / 2));
    guard?.grew(from, to);
    for (let next = Math.max(2, shadow[KNOWN_BYTES]); next <= this.reachedBytes; next++) {
      if (guard && !guard.isFree((base + next) & 0xffff)) break;
      shadow[KNOWN_BYTES] = next + 1;
    }
  }
}

/** Signed, since a stack that starts at word 0 has R7 at 0xFFFE. */
export function bytesBetween(from: number, to: number): number {
  return ((to - from) << 16) >> 16;
}
