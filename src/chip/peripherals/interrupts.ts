/** The interrupt flags (IFR) and masks (User's Guide §2.7). Level 0 has the highest priority. */
import * as Cell from '../cells.ts';
import type { Report } from '../checks.ts';
import type { EventObserver } from '../observer.ts';
import type { Scheduler } from '../scheduler.ts';

/** The timers' levels are documented; the others are inferred. */
export const INTERRUPT = { dac: 0, timer1: 1, timer2: 2, pd2: 3, pd3: 4, portF: 5, pd4: 6, pd5: 7 } as const;
export const INTERRUPT_SOURCES = ['the DAC', 'TIMER1', 'TIMER2', 'PD2', 'PD3', 'port F', 'PD4', 'PD5'];

export class Interrupts {
  flags = 0;
  private masks = 0;
  /** When each level last became both flagged and unmasked. */
  private readonly pendingSince = new Float64Array(8);

  constructor(
    private readonly cells: Int32Array,
    private readonly scheduler: Scheduler,
    private readonly observers: readonly EventObserver[],
    private readonly report: Report,
  ) {}

  isUnmasked(level: number): boolean {
    return ((this.masks >> level) & 1) === 1;
  }

  isFlagged(level: number): boolean {
    return ((this.flags >> level) & 1) === 1;
  }

  get highestPending(): number {
    return lowestBit(this.cells[Cell.PENDING]);
  }

  cyclesPending(level: number): number {
    return this.scheduler.now - this.pendingSince[level];
  }

  /** Inferred: a masked source still sets its flag. */
  raise(level: number): void {
    if ((this.cells[Cell.PENDING] >> level) & 1) this.reportLoss(level);
    this.writeFlags(this.flags | (1 << level));
  }

  /** A plain store: a 1 is a software interrupt, and a 0 withdraws a request. */
  writeFlags(value: number): void {
    const flags = value & 0xff;
    if (flags === this.flags) return;
    this.flags = flags;
    this.updatePending();
    for (const observer of this.observers) observer.interruptFlagsChanged?.(flags);
  }

  /** Takes in a request that translated code made at `cycle`, and has already put in `Cell.PENDING`. */
  adopt(level: number, cycle: number): void {
    this.flags |= 1 << level;
    this.pendingSince[level] = cycle;
  }

  writeMasks(value: number): void {
    this.masks = value & 0xff;
    this.updatePending();
  }

  /** Page 2-24 serves a flag only as it rises. We follow the C614's edition, in which a flag waits to be served. */
  private updatePending(): void {
    const pending = this.flags & this.masks;
    for (let fresh = pending & ~this.cells[Cell.PENDING]; fresh !== 0; fresh &= fresh - 1) {
      this.pendingSince[lowestBit(fresh)] = this.scheduler.now;
    }
    this.cells[Cell.PENDING] = pending;
  }

  private reportLoss(level: number): void {
    this.report(
      'lost-interrupt',
      () =>
        `INT${level} (${INTERRUPT_SOURCES[level]}) came again after waiting ${this.cyclesPending(level)} cycles to be served, so one was lost`,
      INTERRUPT_SOURCES[level],
    );
  }
}

function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}
