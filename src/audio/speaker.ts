/**
 * A small 32 Ω speaker wired straight across DAC_P and DAC_M, driven by the pulse stream slot by slot.
 * The figures are our choice for a toy's speaker of some 30 mm; they are not measured from any part.
 */
import { boundedSpans, type DacRecording, type DacSpan } from './dac-recording.ts';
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
export const OUTPUT_RATE = 48_000;
/** Motion below this is none. Left to die away it would reach the subnormal numbers, which are slow. */
const STILL = 1e-12;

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

  get isStill(): boolean {
    const { current, displacement, velocity, pressure, pressureSlope } = this;
    return Math.hypot(current, displacement, velocity, pressure, pressureSlope) < STILL;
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

/** Turns DAC periods, one at a time, into sound at `OUTPUT_RATE`. */
export interface DacListener {
  play(sample: number, setting: Omit<DacSpan, 'start'>): void;
}

/** The sound in front of the speaker. Each sample is the mean pressure over its slots. */
export class SpeakerStream implements DacListener {
  private readonly speaker = new Speaker();
  private phase = 0;
  private sum = 0;
  private summed = 0;

  constructor(private readonly put: (sample: number) => void) {}

  play(sample: number, { bits, pdmRate }: Omit<DacSpan, 'start'>): void {
    const { speaker } = this;
    let { phase, sum, summed } = this;
    if (sample === 0 && speaker.isStill) {
      for (phase += OUTPUT_RATE << bits; phase >= pdmRate; phase -= pdmRate) this.put(0);
      [sum, summed] = [0, Math.floor(phase / OUTPUT_RATE)];
    } else {
      const period = PeriodTable.for(bits).periodOf(sample);
      speaker.setSlotRate(pdmRate);
      for (let slot = 0; slot < 1 << bits; slot++) {
        sum += speaker.step(driveAt(period, slot));
        summed++;
        phase += OUTPUT_RATE;
        if (phase < pdmRate) continue;
        this.put((GAIN * sum) / summed);
        phase %= pdmRate;
        sum = 0;
        summed = 0;
      }
    }
    this.phase = phase;
    this.sum = sum;
    this.summed = summed;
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
