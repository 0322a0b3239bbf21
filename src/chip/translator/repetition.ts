/**
 * Skips a loop of any shape that only waits, such as one that polls through a call or scans a keypad.
 *
 * The proof is by observation. If the whole state comes back to what it was, and meanwhile no alarm rang and nothing
 * outside noticed, then the same cycles will repeat until the next alarm. The code is run a hop at a time, and
 * Brent's cycle detection compares the states between hops.
 */
import { BOTTOM_OFFSET, FRAME_BYTES } from '../call-stack.ts';
import * as Cell from '../cells.ts';
import { type CoreState, FRAMES_END, FRAMES_OFFSET } from '../core-state.ts';
import type { Executor } from './executor.ts';
import type { CompiledFunction } from './wasm/module.ts';

/** A hop also ends after so many cycles, for the sake of a block that loops on itself. */
const HOP_CYCLES = 512;
const MAX_HOPS = 512;
/** Cycles to run before a search: few after one that succeeded, and twice as many after each that did not. */
const LEAST_PATIENCE = 256;
const MOST_PATIENCE = 1 << 19;
/** With fewer cycles to go, a search costs more than it can save. */
export const LEAST_GAIN = 4 * HOP_CYCLES;

export class RepetitionSkipper {
  /** Cycles that are still to run before the next search. */
  cyclesToWait = LEAST_PATIENCE;
  private patience = LEAST_PATIENCE;
  private readonly now: Int32Array;
  private readonly saved = new Int32Array(FRAMES_END / 4);
  private savedPins = '';

  constructor(
    state: CoreState,
    private readonly executor: Executor,
  ) {
    this.now = new Int32Array(state.buffer, 0, FRAMES_END / 4);
  }

  /** Runs on towards `deadline`, and passes over as many whole repetitions before it as it can prove. */
  search(dispatch: CompiledFunction, deadline: number): void {
    const { executor } = this;
    const period = this.findPeriod(dispatch, deadline);
    this.patience = period ? LEAST_PATIENCE : Math.min(2 * this.patience, MOST_PATIENCE);
    this.cyclesToWait = this.patience;
    if (!period) return;
    const { scheduler, counts } = executor.bus;
    const start = scheduler.now;
    const passes = Math.floor((deadline - start) / period);
    if (!counts) {
      executor.skip(passes * period);
    } else if (start + period + HOP_CYCLES < deadline) {
      // One more pass, which takes the same hops as the last, is counted for all of them.
      executor.weight = passes;
      while (scheduler.now < start + period) executor.hop(dispatch, HOP_CYCLES);
      executor.weight = 1;
      executor.skip((passes - 1) * period);
    }
  }

  /** In cycles; 0 if there is none to be found. */
  private findPeriod(dispatch: CompiledFunction, deadline: number): number {
    const { executor, now } = this;
    const { scheduler } = executor.bus;
    const { effects } = executor;
    let savedAt = 0;
    for (let hops = 1; hops <= MAX_HOPS; hops++) {
      // A last instruction may overrun its hop, and the alarm that it would ring could be what the loop waits for.
      const isQuiet =
        scheduler.now + HOP_CYCLES < deadline && executor.hop(dispatch, HOP_CYCLES) && scheduler.now < deadline;
      if (!isQuiet || executor.effects !== effects) break;
      if (now[Cell.PENDING] !== 0 || now[Cell.LAST_STEP] === Cell.AFTER_IDLE) break;
      if (hops > 1 && this.isAsSaved()) return scheduler.now - savedAt;
      if ((hops & (hops - 1)) === 0) {
        this.save();
        savedAt = scheduler.now;
      }
    }
    return 0;
  }

  /** The parts of the state's buffer that are in use, in 32-bit words. */
  private get parts(): [from: number, to: number][] {
    const { instruments, calls } = this.executor.bus;
    return [
      [0, instruments.shadowEnd / 4],
      [FRAMES_OFFSET / 4, (BOTTOM_OFFSET + FRAME_BYTES * (calls.depth + 1)) / 4],
    ];
  }

  private save(): void {
    for (const [from, to] of this.parts) this.saved.set(this.now.subarray(from, to), from);
    this.savedPins = this.executor.peripherals.pinState;
  }

  private isAsSaved(): boolean {
    const { now, saved } = this;
    if (now[Cell.PC] !== saved[Cell.PC]) return false;
    for (const [from, to] of this.parts) {
      for (let index = from; index < to; index++) if (now[index] !== saved[index]) return false;
    }
    return this.executor.peripherals.pinState === this.savedPins;
  }
}
