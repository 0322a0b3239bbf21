/** What left the DAC: a sample for each whole period from its first start. */
import type { Report } from './checks.ts';
import { TICKS_PER_SECOND } from './peripherals/clock.ts';

export interface DacSetting {
  /** 8, 9 or 10. A period has 2^bits pulse slots. */
  readonly bits: number;
  readonly sampleRate: number;
  readonly pdmRate: number;
}

/** The setting from sample `start` up to the next span. */
export interface DacSpan extends DacSetting {
  readonly start: number;
}

/** A time in which the DAC ran without a break. It lasts until the silence before the next burst. */
export interface DacBurst {
  /** Index of its first sample. */
  readonly start: number;
  /** How many zeros before it stand for the time that the DAC did not run. */
  readonly silenceBefore: number;
  /** Of its start, in ticks of `TICKS_PER_SECOND`. */
  readonly time: number;
}

export interface Recording {
  /** ±(pulse count << (15 − bits)). Time with the DAC off between sounds is zeros. */
  readonly samples: Int16Array;
  readonly spans: readonly DacSpan[];
}

/** Takes the sound as it is made. */
export interface SoundSink {
  /** The array is used again afterwards. */
  addSamples(samples: Int16Array, setting: DacSetting): void;
  /** A pause between two sounds, in periods of the first one's setting. It comes as the second begins. */
  addSilence(periods: number, setting: DacSetting): void;
}

/** Over two hours at 8 kHz, and fourteen minutes at the highest rate. */
export const MAX_RECORDED_SAMPLES = 1 << 26;

/** Beyond this, room is made for all that may come. It takes no memory until it is used, but outgrown copies do. */
const MOST_COPIED_SAMPLES = 1 << 21;

export class Recorder {
  private samples = new Int16Array(1 << 14);
  /** How many of `samples` are in use, and how many came before them and went to the sink. */
  private kept = 0;
  private passedOn = 0;
  private readonly spans: DacSpan[] = [];
  readonly bursts: DacBurst[] = [];
  private setting: DacSetting | undefined;
  private silentTicks = 0;

  constructor(
    private readonly report: Report,
    private readonly sink?: SoundSink,
  ) {}

  get length(): number {
    return this.passedOn + this.kept;
  }

  get recording(): Recording {
    return { samples: this.samples.subarray(0, this.kept), spans: [...this.spans] };
  }

  add(sample: number, setting: DacSetting): void {
    if (this.silentTicks !== 0 || setting !== this.setting) this.resume(setting);
    if (this.kept < this.samples.length || this.reserve(1)) this.samples[this.kept++] = sample;
  }

  /** How many more samples of this setting can be added with nothing to note or to report. */
  steadyRoom(setting: DacSetting): number {
    return this.silentTicks === 0 && setting === this.setting ? MAX_RECORDED_SAMPLES - this.kept : 0;
  }

  /** Gives the sink, if there is one, all that it has not had. */
  flush(): void {
    if (!this.sink || this.kept === 0) return;
    this.sink.addSamples(this.samples.subarray(0, this.kept), this.setting as DacSetting);
    this.passedOn += this.kept;
    this.kept = 0;
  }

  /** The index that the next sample will have. */
  get position(): number {
    return this.length + Math.round((this.silentTicks * (this.setting?.sampleRate ?? 0)) / TICKS_PER_SECOND);
  }

  /** The time since `silentSince`, which no whole period covers, is kept only if sound comes before and after it. */
  beginBurst(time: number, silentSince: number): void {
    this.silentTicks += time - silentSince;
    const lastIsEmpty = (this.bursts.at(-1)?.start ?? -1) >= this.length;
    if (lastIsEmpty) this.bursts.pop();
    this.bursts.push({ start: this.position, silenceBefore: this.position - this.length, time });
  }

  private resume(setting: DacSetting): void {
    const last = this.setting;
    const periods = this.position - this.length;
    this.flush();
    if (this.sink && last && periods > 0) {
      this.sink.addSilence(periods, last);
      this.passedOn += periods;
    } else if (this.reserve(periods)) {
      this.kept += periods;
    }
    if (last?.bits !== setting.bits || last.pdmRate !== setting.pdmRate)
      this.spans.push({
        start: this.length,
        bits: setting.bits,
        sampleRate: setting.sampleRate,
        pdmRate: setting.pdmRate,
      });
    this.silentTicks = 0;
    this.setting = setting;
  }

  private reserve(more: number): boolean {
    this.flush();
    const needed = this.kept + more;
    if (needed > MAX_RECORDED_SAMPLES) {
      this.report(
        'recording-limit',
        () => `the sound, with its pauses, is over ${MAX_RECORDED_SAMPLES} samples long; end the run sooner`,
      );
      return false;
    }
    if (needed > this.samples.length) {
      const doubled = Math.max(needed, 2 * this.samples.length);
      const larger = new Int16Array(doubled > MOST_COPIED_SAMPLES ? MAX_RECORDED_SAMPLES : doubled);
      larger.set(this.samples);
      this.samples = larger;
    }
    return true;
  }
}
