/**
 * The reference oscillator, the PLL and ClkSpdCtrl (User's Guide §2.8, §2.9); the register's layout is inferred.
 * Not modelled: start-up and lock times, and any effect of the trim. Both oscillators give exactly 32,768 Hz.
 */
import type { Report } from '../checks.ts';
import type { Scheduler } from '../scheduler.ts';

const REFERENCE_HZ = 32_768;
const TICKS_PER_REFERENCE = 4096;
/** The unit of emulated time, about 7.5 ns. Unlike a cycle it does not change with the PLL. */
export const TICKS_PER_SECOND = REFERENCE_HZ * TICKS_PER_REFERENCE;

/** What RTRIM reads on a mask-ROM part. Real parts differ; any value but 0 will do. */
export const FACTORY_TRIM = 0x20;

const PLL_MULTIPLIER = 0xff;
const RESISTOR_OSCILLATOR = 1 << 8;
const CRYSTAL_OSCILLATOR = 1 << 9;
const STOP_IN_IDLE = 1 << 10;
/** 12.32 MHz (data sheet SPSS028B). */
const HIGHEST_RATED_MULTIPLIER = 0xbb;

/** Called round a change of speed, or a stop or start of the master clock. */
export interface ClockListener {
  before?(): void;
  after?(): void;
}

export class Clock {
  /** False in mid and deep sleep. */
  masterRuns = true;
  private control = 0;
  /** Inferred: with no oscillator the CPU runs at the reference's nominal rate. */
  private cyclesPerReference = 1;
  private epochCycle = 0;
  private epochTime = 0;
  /** The time is asked for several times in the cycle in which the chip falls asleep or wakes. */
  private knownCycle = 0;
  private knownTime = 0;
  private readonly listeners: ClockListener[] = [];

  constructor(
    private readonly scheduler: Scheduler,
    private readonly report: Report,
  ) {}

  get cpuHz(): number {
    return this.cyclesPerReference * REFERENCE_HZ;
  }

  get referenceRuns(): boolean {
    return (this.control & (RESISTOR_OSCILLATOR | CRYSTAL_OSCILLATOR)) !== 0;
  }

  get stopsInIdle(): boolean {
    return (this.control & STOP_IN_IDLE) !== 0;
  }

  get time(): number {
    const { now } = this.scheduler;
    if (now !== this.knownCycle) {
      this.knownCycle = now;
      this.knownTime = this.epochTime + this.ticksIn(now - this.epochCycle);
    }
    return this.knownTime;
  }

  /** Periods of the reference since power-up, whether or not an oscillator was on. */
  get referenceCount(): number {
    return Math.floor(this.time / TICKS_PER_REFERENCE);
  }

  onChange(listener: ClockListener): void {
    this.listeners.push(listener);
  }

  writeControl(value: number): void {
    this.change(() => {
      const multiplier = value & PLL_MULTIPLIER;
      const { time, cyclesPerReference } = this;
      this.control = value;
      // The guide gives the PLL's step as both 65.536 kHz and twice that. We take the first for the CPU's clock.
      this.cyclesPerReference = this.referenceRuns ? 2 * (multiplier + 1) : 1;
      if (this.cyclesPerReference === cyclesPerReference) return;
      this.epochTime = time;
      this.epochCycle = this.scheduler.now;
      if (this.referenceRuns && multiplier > HIGHEST_RATED_MULTIPLIER) {
        this.report(
          'clock-rating',
          () => `the CPU clock is ${(this.cpuHz / 1e6).toFixed(2)} MHz; the chip is rated for 12.32 MHz (PLLM 0xBB)`,
        );
      }
    });
  }

  setMasterRunning(runs: boolean): void {
    if (runs === this.masterRuns) return;
    this.change(() => {
      this.masterRuns = runs;
    });
  }

  /** The length of so many cycles at the present speed. Whole periods are split off to keep the product exact. */
  ticksIn(cycles: number): number {
    const periods = Math.floor(cycles / this.cyclesPerReference);
    const rest = cycles - periods * this.cyclesPerReference;
    return periods * TICKS_PER_REFERENCE + Math.floor((rest * TICKS_PER_REFERENCE) / this.cyclesPerReference);
  }

  /** The first cycle at or after `time`, if the speed stays as it is. */
  cycleAt(time: number): number {
    const ticks = time - this.epochTime;
    const periods = Math.floor(ticks / TICKS_PER_REFERENCE);
    const rest = ticks - periods * TICKS_PER_REFERENCE;
    const cycles =
      periods * this.cyclesPerReference + Math.ceil((rest * this.cyclesPerReference) / TICKS_PER_REFERENCE);
    return this.epochCycle + cycles;
  }

  cycleAtReferenceCount(count: number): number {
    return this.cycleAt(count * TICKS_PER_REFERENCE);
  }

  private change(apply: () => void): void {
    for (const listener of this.listeners) listener.before?.();
    apply();
    for (const listener of this.listeners) listener.after?.();
  }
}
