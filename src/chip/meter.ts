import type { Clock } from './peripherals/clock.ts';
import type { Scheduler } from './scheduler.ts';

/** 64 ms at 8.192 MHz: a few speech frames. */
export const LOAD_WINDOW_CYCLES = 1 << 19;

/** From the most current drawn to the least. */
export const SLEEP_DEPTHS = ['none', 'light', 'mid', 'deep'] as const;
export type SleepDepth = (typeof SLEEP_DEPTHS)[number];
type ByDepth = Record<Exclude<SleepDepth, 'none'>, number>;

export interface Measures {
  /** Cycles awake, those of skipped polling loops included. */
  readonly awakeCycles: number;
  /** The share of cycles awake in the busiest whole window of `LOAD_WINDOW_CYCLES`, or in a run shorter than one. */
  readonly peakLoad: number;
  /** The share of time asleep. */
  readonly asleepShare: number;
  /** The share of time in each depth of sleep. */
  readonly sleepShares: Readonly<ByDepth>;
  /** The most cycles from an unmasked request to the first instruction of its handler. */
  readonly worstLatency: number;
  /** The same for each of the eight levels; 0 for one that was never taken. */
  readonly latencies: readonly number[];
}

/** Keeps the figures that cost nothing per instruction, so that both engines give them. */
export class Meter {
  /** The sleep of a halted chip up to the end of its run, which counts although it is not emulated. */
  cyclesAfterHalt = 0;
  private asleep = false;
  private settledAt = 0;
  private awakeCycles = 0;
  private readonly asleepTicks: ByDepth = { light: 0, mid: 0, deep: 0 };
  /** Cycles asleep with the clocks as they now are, which are not yet in `asleepTicks`. */
  private asleepCycles = 0;
  private windowEnd = LOAD_WINDOW_CYCLES;
  private awakeInWindow = 0;
  private busiestWindow = 0;
  private readonly latencies = new Float64Array(8);

  constructor(
    private readonly scheduler: Scheduler,
    private readonly clock: Clock,
  ) {
    clock.onChange({ before: () => this.convertSleep() });
  }

  get measures(): Measures {
    this.settle();
    const now = this.scheduler.now + this.cyclesAfterHalt;
    const busiest = Math.max(this.busiestWindow, now >= this.windowEnd ? this.awakeInWindow : 0);
    const ticks = { ...this.asleepTicks };
    ticks[this.depthIfAsleep] += this.clock.ticksIn(this.asleepCycles + this.cyclesAfterHalt);
    const time = this.clock.time + this.clock.ticksIn(this.cyclesAfterHalt) || 1;
    return {
      awakeCycles: this.awakeCycles,
      peakLoad: now < LOAD_WINDOW_CYCLES ? this.awakeCycles / (now || 1) : busiest / LOAD_WINDOW_CYCLES,
      asleepShare: (ticks.light + ticks.mid + ticks.deep) / time,
      sleepShares: { light: ticks.light / time, mid: ticks.mid / time, deep: ticks.deep / time },
      worstLatency: Math.max(...this.latencies),
      latencies: [...this.latencies],
    };
  }

  /** The depth follows from the clocks that still run. Inferred, as ClkSpdCtrl is. */
  get depthIfAsleep(): keyof ByDepth {
    if (this.clock.masterRuns) return 'light';
    return this.clock.referenceRuns ? 'mid' : 'deep';
  }

  setAsleep(asleep: boolean): void {
    this.settle();
    this.asleep = asleep;
  }

  /** Sleep that ends before this cycle may be reported afterwards, with `addSleep`. */
  get steadyUntil(): number {
    if (this.scheduler.now >= this.windowEnd) this.settle();
    return this.windowEnd;
  }

  /** So many of the cycles since the chip last woke were in fact slept, lightly. */
  addSleep(cycles: number): void {
    this.settledAt += cycles;
    this.asleepCycles += cycles;
  }

  noteLatency(level: number, cycles: number): void {
    if (cycles > this.latencies[level]) this.latencies[level] = cycles;
  }

  private settle(): void {
    const { now } = this.scheduler;
    if (this.asleep) this.asleepCycles += now - this.settledAt;
    else this.awakeCycles += now - this.settledAt;
    if (now >= this.windowEnd) this.closeWindows(now);
    if (!this.asleep) this.awakeInWindow += now - this.settledAt;
    this.settledAt = now;
  }

  private closeWindows(now: number): void {
    const windowStart = now - (now % LOAD_WINDOW_CYCLES);
    if (!this.asleep) {
      const awakeThroughout = windowStart > this.windowEnd;
      this.awakeInWindow = awakeThroughout ? LOAD_WINDOW_CYCLES : this.awakeInWindow + this.windowEnd - this.settledAt;
    }
    this.busiestWindow = Math.max(this.busiestWindow, this.awakeInWindow);
    this.awakeInWindow = 0;
    this.settledAt = windowStart;
    this.windowEnd = windowStart + LOAD_WINDOW_CYCLES;
  }

  private convertSleep(): void {
    this.settle();
    if (this.asleepCycles === 0) return;
    this.asleepTicks[this.depthIfAsleep] += this.clock.ticksIn(this.asleepCycles);
    this.asleepCycles = 0;
  }
}
