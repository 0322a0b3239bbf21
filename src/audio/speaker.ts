/** The sound of the pulse stream through a toy's speaker. */
import { boundedSpans, type DacRecording, type DacSpan } from './dac-recording.ts';
import { PeriodTable } from './pdm/period-table.ts';
import type { Sound } from './sound.ts';
import { PRESSURE_SUM, SpeakerResponse, STATE_SIZE } from './speaker-model.ts';

/** Leaves room for the peak at the resonance. */
const GAIN = 0.7;

/** Wide enough for what the speaker passes of the DAC's images above half its rate. */
export const OUTPUT_RATE = 48_000;
/** Motion below this is none. Left to die away it would reach the subnormal numbers, which are slow. */
const STILL = 1e-12;

/** Turns DAC periods, one at a time, into sound at `OUTPUT_RATE`. */
export interface DacListener {
  play(sample: number, setting: Omit<DacSpan, 'start'>): void;
}

/** The sound in front of the speaker. Each sample is the mean pressure over its slots. */
export class SpeakerStream implements DacListener {
  private readonly state = new Float64Array(STATE_SIZE);
  private response?: SpeakerResponse;
  /** Grows by `OUTPUT_RATE` with each slot. A sample is due when it reaches the rate of the slots. */
  private phase = 0;
  private summed = 0;

  constructor(private readonly put: (sample: number) => void) {}

  play(sample: number, { bits, pdmRate }: Omit<DacSpan, 'start'>): void {
    const { state } = this;
    if (this.response?.pdmRate !== pdmRate)
      this.response = new SpeakerResponse(pdmRate, Math.ceil(pdmRate / OUTPUT_RATE));
    const isAtRest = sample === 0 && this.isStill();
    if (isAtRest) state.fill(0);
    const pulses = PeriodTable.for(bits).pulsesOf(sample);
    for (let slot = 0, pulse = 0; slot < 1 << bits; ) {
      const untilSample = Math.max(1, Math.ceil((pdmRate - this.phase) / OUTPUT_RATE));
      const slots = Math.min(untilSample, (1 << bits) - slot);
      slot += slots;
      if (!isAtRest) {
        this.response.coast(state, slots);
        pulse = this.response.addPulses(state, slot, pulses, pulse, Math.sign(sample));
      }
      this.summed += slots;
      this.phase += slots * OUTPUT_RATE;
      if (slots < untilSample) break;
      const mean = (GAIN * state[PRESSURE_SUM]) / this.summed;
      for (; this.phase >= pdmRate; this.phase -= pdmRate) this.put(mean);
      state[PRESSURE_SUM] = 0;
      this.summed = 0;
    }
  }

  private isStill(): boolean {
    for (let index = 0; index < PRESSURE_SUM; index++) if (Math.abs(this.state[index]) >= STILL) return false;
    return true;
  }
}

export function playThroughSpeaker(recording: DacRecording): Sound {
  const spans = boundedSpans(recording);
  const seconds = spans.reduce((sum, { start, end, sampleRate }) => sum + (end - start) / sampleRate, 0);
  const samples = new Float32Array(Math.floor(seconds * OUTPUT_RATE));
  let written = 0;
  const stream = new SpeakerStream((sample) => {
    samples[written++] = sample;
  });
  for (const span of spans) {
    for (let index = span.start; index < span.end; index++) stream.play(recording.samples[index], span);
  }
  return { samples, sampleRate: OUTPUT_RATE };
}
