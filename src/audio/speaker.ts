/**
 * A small 32 Ω speaker wired straight across DAC_P and DAC_M, driven by the pulse stream slot by slot.
 * The figures are our choice for a toy's speaker of some 30 mm; they are not measured from any part.
 */
import { boundedSpans, type DacRecording } from './dac-recording.ts';
import { driveAt } from './pdm/modulator.ts';
import { PeriodTable } from './pdm/period-table.ts';
import type { Sound } from './sound.ts';

const COIL_OHMS = 32;
const COIL_HENRIES = 0.2e-3;
/** Below its resonance a cone moves little air: a second-order high-pass. */
const RESONANCE_HZ = 500;
const RESONANCE_Q = 1;
/** Above this the cone no longer follows the coil: a second-order low-pass. */
const ROLL_OFF_HZ = 5000;
const ROLL_OFF_Q = 0.7;
/** Leaves room for the peak at the resonance. */
const GAIN = 0.7;

/** Wide enough for what the speaker passes of the DAC's images above half its rate. */
const OUTPUT_RATE = 48_000;

/** The model's differential equations. A slot is so short that one Euler step for each is accurate. */
class Speaker {
  private current = 0;
  private displacement = 0;
  private velocity = 0;
  private pressure = 0;
  private pressureSlope = 0;

  private readonly resonanceDamping = 1 / RESONANCE_Q;
  private readonly rollOffDamping = 1 / ROLL_OFF_Q;
  /** The corner of each stage, in radians for each slot. */
  private coil = 0;
  private resonance = 0;
  private rollOff = 0;

  setSlotRate(pdmRate: number): void {
    this.coil = COIL_OHMS / COIL_HENRIES / pdmRate;
    this.resonance = (2 * Math.PI * RESONANCE_HZ) / pdmRate;
    this.rollOff = (2 * Math.PI * ROLL_OFF_HZ) / pdmRate;
  }

  /** Applies +1, 0 or −1 times the supply for a slot, and gives the sound pressure. */
  step(drive: number): number {
    this.current += this.coil * (drive - this.current);
    const acceleration = this.current - this.displacement - this.resonanceDamping * this.velocity;
    this.velocity += this.resonance * acceleration;
    this.displacement += this.resonance * this.velocity;
    this.pressureSlope += this.rollOff * (acceleration - this.pressure - this.rollOffDamping * this.pressureSlope);
    this.pressure += this.rollOff * this.pressureSlope;
    return this.pressure;
  }
}

/** The sound in front of the speaker. Each sample is the mean pressure over its slots. */
export function playThroughSpeaker(recording: DacRecording): Sound {
  const spans = boundedSpans(recording);
  const seconds = spans.reduce((sum, { start, end, sampleRate }) => sum + (end - start) / sampleRate, 0);
  const samples = new Float32Array(Math.floor(seconds * OUTPUT_RATE));
  const speaker = new Speaker();
  let written = 0;
  let phase = 0;
  let sum = 0;
  let summed = 0;
  for (const { start, end, bits, pdmRate } of spans) {
    const table = PeriodTable.for(bits);
    speaker.setSlotRate(pdmRate);
    for (let i = start; i < end; i++) {
      const period = table.periodOf(recording.samples[i]);
      for (let slot = 0; slot < 1 << bits; slot++) {
        sum += speaker.step(driveAt(period, slot));
        summed++;
        phase += OUTPUT_RATE;
        if (phase < pdmRate) continue;
        samples[written++] = (GAIN * sum) / summed;
        phase %= pdmRate;
        sum = 0;
        summed = 0;
      }
    }
  }
  return { samples, sampleRate: OUTPUT_RATE };
}
