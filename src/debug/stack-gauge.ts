import * as Cell from '../chip/cells.ts';
import type { Machine } from '../chip/index.ts';
import type { Instruction } from '../isa/decode.ts';

/** Called when the stack takes in the words after byte address `from`, up to and including `to`. */
export type GrowthListener = (from: number, to: number, pc: number) => void;

/**
 * Measures the stack. It begins where the firmware puts R7, and grows whenever R7 rises.
 * Loading R7 with a place that the stack has not reached begins a new one.
 */
export class StackGauge {
  /** The most words in use at once: return addresses, arguments and locals. */
  deepest = 0;
  /** R7 when the stack is empty. Its first word is the one after. */
  base: number;
  private reachedBytes = 0;
  private before = 0;
  private readonly cells: Int32Array;

  constructor(
    machine: Machine,
    private readonly onGrowth?: GrowthListener,
  ) {
    const { cells } = machine.state;
    this.cells = cells;
    this.base = cells[Cell.R7];
    machine.observe({
      beforeInstruction: () => {
        this.before = cells[Cell.R7];
      },
      afterInstruction: (instruction, pc) => {
        if (cells[Cell.R7] !== this.before) this.follow(instruction, pc);
      },
      interruptTaken: () => this.grow(cells[Cell.R7], (cells[Cell.R7] + 2) & 0xffff, machine.pc),
      valueSet: (name) => {
        if (name.toUpperCase() === 'R7') this.relocate();
      },
    });
  }

  private follow({ operation }: Instruction, pc: number): void {
    if (operation === 'pointerLoad') this.relocate();
    else this.grow(this.before, this.cells[Cell.R7], pc);
  }

  private relocate(): void {
    const height = bytesBetween(this.base, this.cells[Cell.R7]);
    // A frame pointer may lie one word above the top.
    if (this.reachedBytes > 0 && height >= 0 && height <= this.reachedBytes + 2) return;
    this.base = this.cells[Cell.R7];
    this.reachedBytes = 0;
  }

  private grow(from: number, to: number, pc: number): void {
    if (bytesBetween(from, to) <= 0) return;
    this.reachedBytes = Math.max(this.reachedBytes, bytesBetween(this.base, to));
    this.deepest = Math.max(this.deepest, Math.ceil(this.reachedBytes / 2));
    this.onGrowth?.(from, to, pc);
  }
}

/** Signed, since a stack that starts at word 0 has R7 at 0xFFFE. */
export function bytesBetween(from: number, to: number): number {
  return ((to - from) << 16) >> 16;
}
