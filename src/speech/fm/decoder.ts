/** Eight voices of two-operator FM: the twin of firmware/talk/fm/fm.asm. */
import type { Decoder } from '../coder.ts';
import { multiplyHigh } from '../dsp/fixed.ts';
import type { BitReader } from '../phrase/bits.ts';
import {
  COUNT_WIDTHS,
  carrierPeak,
  type Envelope,
  GAIN_BITS,
  INSTRUMENTS,
  modulatorPeak,
  NOTE_FIELDS,
  type NoteFields,
  phaseStep,
  RELEASES,
  SINE,
  SINE_STEP_BITS,
  TICK_SAMPLES,
  VOICES,
} from './format.ts';

const toWord = (value: number): number => (value << 16) >> 16;

class Operator {
  level = 0;
  slope = 0;
  private phase = 0;
  private envelope = 0;

  constructor(
    private readonly step: number,
    private readonly peak: number,
    private readonly shape: Envelope,
  ) {}

  attack(): void {
    this.approach(this.peak, this.shape.attack);
  }

  decay(): void {
    this.approach(multiplyHigh(this.peak, this.shape.sustain), this.shape.decay);
  }

  /** The slope brings the level exactly to a multiple of the tick's length, so that a note ends at zero. */
  approach(goal: number, retention: number): void {
    this.envelope = goal + Math.floor(((this.envelope - goal) * retention) / 65536);
    this.slope = ((this.envelope & -TICK_SAMPLES) - this.level) / TICK_SAMPLES;
  }

  nextSample(phaseOffset: number): number {
    this.phase = toWord(this.phase + this.step);
    const angle = toWord(this.phase + phaseOffset);
    const index = (angle >> SINE_STEP_BITS) + (SINE.length >> 1);
    const fraction = (angle << (16 - SINE_STEP_BITS)) & 0xffff;
    this.level += this.slope;
    return multiplyHigh(this.level, SINE[index] + multiplyHigh(fraction, SINE[index + 1] - SINE[index]));
  }
}

class Note {
  private readonly modulator: Operator;
  private readonly carrier: Operator;
  private readonly attackTicks: number;
  private readonly release: number;
  private age = 0;

  constructor(
    fields: NoteFields,
    private readonly gate: number,
  ) {
    const { halfRatio, attackTicks, modulator, carrier } = Object.values(INSTRUMENTS)[fields.instrument];
    const step = phaseStep(fields);
    // The half step is rounded off first, since a harmonic modulator must be an exact multiple of the carrier.
    this.modulator = new Operator(
      (halfRatio >> 1) * step + (halfRatio & 1) * (step >> 1),
      modulatorPeak(fields.depth),
      modulator,
    );
    this.carrier = new Operator(step, carrierPeak(fields.level), carrier);
    this.attackTicks = attackTicks;
    this.release = RELEASES[fields.release];
  }

  nextTick(): void {
    for (const operator of [this.modulator, this.carrier]) {
      if (this.age >= this.gate) operator.approach(0, this.release);
      else if (this.age < this.attackTicks) operator.attack();
      else operator.decay();
    }
    this.age++;
  }

  nextSample(): number {
    const { modulator, carrier } = this;
    if (carrier.level === 0 && carrier.slope === 0) return 0;
    return carrier.nextSample(16 * modulator.nextSample(0));
  }
}

function readCount(stream: BitReader): number {
  return stream.read(COUNT_WIDTHS[stream.read(2)]);
}

function readFields(stream: BitReader): NoteFields {
  return Object.fromEntries(
    Object.entries(NOTE_FIELDS).map(([name, width]) => [name, stream.read(width)]),
  ) as NoteFields;
}

export const fm: Decoder = {
  decode(stream, put) {
    const voices = new Array<Note | undefined>(VOICES).fill(undefined);
    const gain = stream.read(GAIN_BITS);
    let wait = readCount(stream);
    for (let count = stream.takeSamples(TICK_SAMPLES); count > 0; count = stream.takeSamples(TICK_SAMPLES)) {
      for (let started = 0; wait === 0 && started < VOICES; started++) {
        const fields = readFields(stream);
        voices[fields.voice] = new Note(fields, readCount(stream));
        wait = readCount(stream);
      }
      if (wait > 0) wait--;
      for (const note of voices) note?.nextTick();
      for (let index = 0; index < count; index++) {
        let mix = 0;
        for (const note of voices) mix += note?.nextSample() ?? 0;
        put(toWord(16 * multiplyHigh(gain, mix)));
      }
    }
  },
};
