import { OUTPUT_RATE } from '../audio/speaker.ts';

/** Sound is made this far ahead, which bridges a busy moment and is also the delay from a press to its answer. */
const LEAD_SECONDS = 0.07;

/** Queues pieces of sound end to end. Its clock paces the chip, so the two cannot drift apart. */
export class AudioOutput {
  private readonly context = new AudioContext({ sampleRate: OUTPUT_RATE, latencyHint: 'interactive' });
  /** Where the next piece starts, in the context's samples. */
  private next?: number;
  /** How often the sound was needed before it was made. */
  gaps = 0;

  get wantsMore(): boolean {
    const { state, currentTime } = this.context;
    return state === 'running' && (this.next ?? 0) < (currentTime + LEAD_SECONDS) * OUTPUT_RATE;
  }

  add(samples: Float32Array<ArrayBuffer>): void {
    const { context } = this;
    const now = context.currentTime * OUTPUT_RATE;
    if (this.next === undefined || this.next < now) {
      if (this.next !== undefined) this.gaps++;
      this.next = Math.ceil(now + LEAD_SECONDS * OUTPUT_RATE);
    }
    if (samples.some((sample) => sample !== 0)) {
      const buffer = context.createBuffer(1, samples.length, OUTPUT_RATE);
      buffer.copyToChannel(samples, 0);
      const source = new AudioBufferSourceNode(context, { buffer });
      source.connect(context.destination);
      source.start(this.next / OUTPUT_RATE);
    }
    this.next += samples.length;
  }

  /** A new run follows, which owes the last one nothing. */
  restart(): void {
    this.next = undefined;
    this.gaps = 0;
  }

  setPaused(isPaused: boolean): void {
    void (isPaused ? this.context.suspend() : this.context.resume());
  }
}
