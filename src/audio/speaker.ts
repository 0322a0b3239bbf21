/**
 * A small 32 Ω speaker wired straight across DAC_P and DAC_M, driven by the pulse stream slot by slot.
 * The figures are our choice for a toy's speaker of some 30 mm; they are not measured from any part.
 */
import { boundedSpans, type DacRecording } from './dac-recording.ts';
import { driveAt } from './pdm/modulator.ts';
import { PeriodTable } from './pdm/period-table.ts';
import type { Sound } from './sound.ts';

export const SPEAKER = {
  ohms: 32,
  henries: 0.2e-3,
  /** Below its resonance a cone moves little air: a second-order high-pass. */
  resonance: { hertz: 500, q: 1 },
  /** Above this the cone no longer follows the coil: a second-order low-pass. */
  rollOff: { hertz: 5000, q: 0.7 },
  /** Room for the peak at the resonance. */
  gain: 0.7,
};

/** Wide enough for what the speaker passes of the DAC's images above half its rate. */
export const SPEAKER_SAMPLE_RATE = 48_000;

/** The model's differential equations. A slot is so short that one Euler step for each is accurate. */
class Speaker {
  private current = 0;
  private displacement = 0;
  private velocity = 0;
  private pressure = 0;
  private pressureSlope = 0;

  /** Applies +1, 0 or −1 times the supply for a time, and gives the sound pressure. */
  step(drive: number, seconds: number): number {
    const { ohms, henries, resonance, rollOff } = SPEAKER;
    this.current += (drive - this.current) * seconds * (ohms / henries);

    const swing = 2 * Math.PI * resonance.hertz * seconds;
    const acceleration = this.current - this.displacement - this.velocity / resonance.q;
    this.velocity += swing * acceleration;
    this.displacement += swing * this.velocity;

    const flex = 2 * Math.PI * rollOff.hertz * seconds;
    this.pressureSlope += flex * (acceleration - this.pressure - this.pressureSlope / rollOff.q);
    this.pressure += flex * this.pressureSlope;
    return this.pressure;
  }
}

/** The sound in front of the speaker. Each sample is the mean pressure over its slots. */
export function playThroughSpeaker(recording: DacRecording): Sound {
  const spans = boundedSpans(recording);
  const seconds = spans.reduce((sum, { start, end, sampleRate }) => sum + (end - start) / sampleRate, 0);
  const samples = new Float32Array(Math.floor(seconds * SPEAKER_SAMPLE_RATE));
  const speaker = new Speaker();
  let written = 0;
  let phase = 0;
  let sum = 0;
  let summed = 0;
  for (const { start, end, bits, pdmRate } of spans) {
    const table = PeriodTable.for(bits);
    const slotSeconds = 1 / pdmRate;
    for (let i = start; i < end; i++) {
      const period = table.periodOf(recording.samples[i]);
      for (let slot = 0; slot < 1 << bits; slot++) {
        sum += speaker.step(driveAt(period, slot), slotSeconds);
        summed++;
        phase += SPEAKER_SAMPLE_RATE;
        if (phase < pdmRate) continue;
        samples[written++] = (SPEAKER.gain * sum) / summed;
        phase %= pdmRate;
        sum = 0;
        summed = 0;
      }
    }
  }
  return { samples, sampleRate: SPEAKER_SAMPLE_RATE };
}
