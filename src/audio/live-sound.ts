/** The DAC's output as it happens, at one steady rate and with its pauses, for a listener who is waiting for it. */
import type { DacSpan } from './dac-recording.ts';
import { FULL_SCALE } from './sound.ts';
import { type DacListener, OUTPUT_RATE, SpeakerStream } from './speaker.ts';

type Setting = Omit<DacSpan, 'start'>;

const TAPS = 16;
const PHASES = 256;
/** Until the DAC has run, silence is counted in these periods. */
const RESTING: Setting = { bits: 10, sampleRate: 8000, pdmRate: 8_192_000 };

/** A sinc under a Hann window, for each position between two samples. */
const KERNELS = Float32Array.from({ length: PHASES * TAPS }, (_, index) => {
  const distance = Math.PI * ((index % TAPS) - (TAPS / 2 - 1) - Math.floor(index / TAPS) / PHASES);
  return distance === 0 ? 1 : (Math.sin(distance) / distance) * Math.cos(distance / TAPS) ** 2;
});

/** The samples as a WAV of them would sound. */
class Interpolator implements DacListener {
  private readonly history = new Float32Array(TAPS);
  private position = 0;

  constructor(private readonly put: (sample: number) => void) {}

  play(sample: number, { sampleRate }: Setting): void {
    const { history } = this;
    history.copyWithin(0, 1)[TAPS - 1] = sample / FULL_SCALE;
    for (; this.position < OUTPUT_RATE; this.position += sampleRate) {
      const kernel = TAPS * Math.floor((PHASES * this.position) / OUTPUT_RATE);
      let sum = 0;
      for (let tap = 0; tap < TAPS; tap++) sum += history[tap] * KERNELS[kernel + tap];
      this.put(sum);
    }
    this.position -= OUTPUT_RATE;
  }
}

export class LiveSound {
  private samples = new Float32Array(OUTPUT_RATE / 10);
  private count = 0;
  private readonly put = (sample: number): void => {
    if (this.count === this.samples.length) this.grow();
    this.samples[this.count++] = sample;
  };
  private listener: DacListener = new Interpolator(this.put);
  private setting = RESTING;
  /** The run time up to which sound has been made. */
  private madeUntil = 0;

  useSpeaker(isUsed: boolean): void {
    this.listener = isUsed ? new SpeakerStream(this.put) : new Interpolator(this.put);
  }

  /** A DAC period that begins at this run time. */
  play(seconds: number, sample: number, setting: Setting): void {
    this.restUntil(seconds);
    this.listener.play(sample, setting);
    this.setting = setting;
    this.madeUntil += 1 / setting.sampleRate;
  }

  /** The sound since the last call, up to about this run time, at `OUTPUT_RATE`. */
  take(seconds: number): Float32Array<ArrayBuffer> {
    this.restUntil(seconds);
    const taken = this.samples.slice(0, this.count);
    this.count = 0;
    return taken;
  }

  private grow(): void {
    const full = this.samples;
    this.samples = new Float32Array(2 * full.length);
    this.samples.set(full);
  }

  private restUntil(seconds: number): void {
    const period = 1 / this.setting.sampleRate;
    for (; this.madeUntil + period <= seconds; this.madeUntil += period) this.listener.play(0, this.setting);
  }
}
