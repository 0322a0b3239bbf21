/**
 * The pulse-density DAC (User's Guide §3.2). Its registers, its sign-and-magnitude words and its timing are all
 * inferred. A period carries exactly as many pulses as the magnitude says, so a period is recorded, not its slots.
 */
import { hex } from '../../isa/memory-map.ts';
import type { Report } from '../checks.ts';
import type { EventObserver } from '../observer.ts';
import { type DacSetting, Recorder, type SoundSink } from '../recording.ts';
import { type Alarm, NEVER, type Scheduler } from '../scheduler.ts';
import type { Clock } from './clock.ts';
import { INTERRUPT, type Interrupts } from './interrupts.ts';

const RESOLUTION = 0b11;
const ENABLE = 1 << 2;
const C5X_STYLE = 1 << 3;

const SIGN = 0x8000;
export const OVERFLOW = 0x6000;
const MAGNITUDE_BITS = 13;

/** The signed number of pulses that a data word gives in one period. */
export function pulsesFor(word: number, bits: number): number {
  const full = (1 << bits) - 1;
  const magnitude = word & OVERFLOW ? full : (word >> (MAGNITUDE_BITS - bits)) & full;
  return word & SIGN ? 0 - magnitude : magnitude;
}

interface Timing extends DacSetting {
  readonly cycles: number;
}

export class Dac {
  readonly recorder: Recorder;
  control = 0;
  /** The last word written, and whether a period has begun since with INT0 unmasked. */
  data = 0;
  awaitsSample = false;
  private doubleRate = false;
  private pulses = 0;
  /** The setting of this period, and that of the next. */
  private timing: Timing;
  private nextTiming: Timing;
  /** What is left of a period in which the master clock stopped. */
  private pausedCycles: number | undefined;
  /** The time from which nothing has been recorded, while the DAC is off or paused. */
  private silentSince = 0;
  private readonly alarm: Alarm;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly clock: Clock,
    private readonly interrupts: Interrupts,
    private readonly observers: readonly EventObserver[],
    private readonly report: Report,
    sink?: SoundSink,
  ) {
    this.recorder = new Recorder(report, sink);
    this.timing = this.nextTiming = this.chosenTiming();
    this.alarm = scheduler.createAlarm(() => this.endPeriod());
    clock.onChange({ after: () => this.followClock() });
  }

  get canInterrupt(): boolean {
    return this.alarm.due !== NEVER && this.interrupts.isUnmasked(INTERRUPT.dac);
  }

  get position(): number | undefined {
    return this.alarm.due === NEVER ? undefined : this.recorder.position;
  }

  get periodEnd(): number {
    return this.alarm.due;
  }

  get periodCycles(): number {
    return this.timing.cycles;
  }

  /** How many whole periods, all like this one, follow it before `limit` or any other alarm. */
  steadyPeriods(limit: number): number {
    if (this.timing !== this.nextTiming) return 0;
    const cycles = Math.min(limit, this.scheduler.nextBesides(this.alarm)) - this.alarm.due;
    return Math.min(Math.floor(cycles / this.timing.cycles), this.recorder.steadyRoom(this.timing));
  }

  /** Takes in some of the `steadyPeriods`, which ended with these data words and with nothing to report. */
  addPeriods(words: Int32Array): void {
    const { recorder, timing } = this;
    let { pulses } = this;
    for (let index = 0; index < words.length; index++) {
      recorder.add(pulses << (15 - timing.bits), timing);
      pulses = pulsesFor(words[index], timing.bits);
    }
    this.pulses = pulses;
    this.alarm.set(this.alarm.due + words.length * timing.cycles);
  }

  /** The word is heard in the next period; the last write before it wins. */
  writeData(word: number): void {
    this.data = word;
    this.awaitsSample = false;
    if (word & OVERFLOW) this.reportClipping();
    for (const observer of this.observers) observer.dacWritten?.(word);
  }

  writeControl(value: number): void {
    const wasEnabled = this.control & ENABLE;
    this.control = value & 0xf;
    this.nextTiming = this.chosenTiming();
    if (value & ENABLE) this.checkMode();
    if (value & ENABLE && !wasEnabled) this.start();
    if (!(value & ENABLE) && wasEnabled) this.stop();
  }

  /** PDMCD: a pulse slot for each period of the master clock rather than of the CPU clock. */
  setDoubleRate(doubleRate: boolean): void {
    if (doubleRate === this.doubleRate) return;
    this.doubleRate = doubleRate;
    this.nextTiming = this.chosenTiming();
  }

  reset(): void {
    this.writeControl(0);
    this.data = 0;
  }

  private chosenTiming(): Timing {
    const bits = 8 + Math.min(this.control & RESOLUTION, 2);
    const slotsPerCycle = this.doubleRate ? 2 : 1;
    const pdmRate = this.clock.cpuHz * slotsPerCycle;
    return { bits, sampleRate: pdmRate / (1 << bits), pdmRate, cycles: (1 << bits) / slotsPerCycle };
  }

  /** The first period is silent, and the first INT0 comes at its end. */
  private start(): void {
    this.recorder.beginBurst(this.clock.time, this.silentSince);
    this.awaitsSample = false;
    this.beginPeriod(0);
  }

  /** The period that is cut short counts as silence. */
  private stop(): void {
    const remaining = this.pausedCycles ?? this.alarm.due - this.scheduler.now;
    if (this.pausedCycles === undefined) this.silentSince = this.clock.time;
    this.silentSince -= this.clock.ticksIn(this.timing.cycles - remaining);
    this.pausedCycles = undefined;
    this.alarm.set(NEVER);
    for (const observer of this.observers) observer.dacLevelChanged?.(0, this.timing);
  }

  private beginPeriod(pulses: number): void {
    this.timing = this.nextTiming;
    this.pulses = pulses;
    this.alarm.set(this.scheduler.now + this.timing.cycles);
    for (const observer of this.observers) observer.dacLevelChanged?.(pulses, this.timing);
  }

  private endPeriod(): void {
    this.recorder.add(this.pulses << (15 - this.timing.bits), this.timing);
    // Firmware that masks INT0 has not promised a word per period: it may hold a level on purpose.
    const interrupts = this.interrupts.isUnmasked(INTERRUPT.dac);
    if (this.awaitsSample && interrupts) {
      this.report(
        'dac-underrun',
        () => 'DAC underrun: no new sample came in a whole period, so the last one was repeated',
        'the DAC',
      );
    }
    this.awaitsSample = interrupts;
    this.beginPeriod(pulsesFor(this.data, this.nextTiming.bits));
    this.interrupts.raise(INTERRUPT.dac);
  }

  private followClock(): void {
    if (this.clock.cpuHz * (this.doubleRate ? 2 : 1) !== this.nextTiming.pdmRate) this.nextTiming = this.chosenTiming();
    if (!this.clock.masterRuns && this.alarm.due !== NEVER) {
      this.pausedCycles = this.alarm.due - this.scheduler.now;
      this.silentSince = this.clock.time;
      this.alarm.set(NEVER);
    } else if (this.clock.masterRuns && this.pausedCycles !== undefined) {
      this.recorder.beginBurst(this.clock.time, this.silentSince);
      this.alarm.set(this.scheduler.now + this.pausedCycles);
      this.pausedCycles = undefined;
    }
  }

  private checkMode(): void {
    if (this.control & C5X_STYLE)
      this.report('dac-mode', () => 'C5x drive style is not modelled; the DAC runs in C3x style');
    if ((this.control & RESOLUTION) === RESOLUTION)
      this.report('dac-mode', () => 'DAC resolution code 11 has no known meaning; 10 bits are used');
  }

  private reportClipping(): void {
    this.report('dac-clip', () => `DAC word ${hex(this.data)} has an overflow bit set and is clipped to full drive`);
  }
}
