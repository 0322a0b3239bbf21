/** From what is sent of a knot to its values: the twin of firmware/talk/vocoder/knots.asm. */
import { clamp } from '../../support/clamp.ts';
import { LSF_PI, spaceLsf } from '../dsp/fixed-lsf.ts';
import { LOG_MAX, Q15_ONE, timesQ15 } from './arithmetic.ts';
import type { KnotCode } from './fields.ts';
import {
  envelopeSize,
  FIRST_ANGLE,
  FIRST_LOG_PERIOD,
  type Format,
  flagIndex,
  GAIN,
  knotSize,
  MAX_LOG_PERIOD,
  MIN_LOG_PERIOD,
  pitchIndex,
  type Quantiser,
} from './format.ts';

/** The components that follow `last` when `changes` of `stepSize` each are sent. They wrap, as words do. */
export function nextComponents(
  quantiser: Quantiser,
  last: Int16Array,
  changes: Int8Array,
  stepSize: number,
): Int16Array {
  const components = new Int16Array(last.length);
  for (let i = 0; i < last.length; i++) components[i] = timesQ15(last[i], quantiser.memory[i]) + changes[i] * stepSize;
  return components;
}

/** Fills in a knot's gain and angles. */
export function setEnvelope(
  knot: Int16Array,
  format: Format,
  { mean, basis }: Quantiser,
  components: Int16Array,
): void {
  const size = components.length;
  for (let row = 0; row < size; row++) {
    let sum = 0;
    for (let i = 0; i < size; i++) sum += basis[row * size + i] * components[i];
    knot[row] = mean[row] + (sum >> 15);
  }
  limitEnvelope(knot, format);
}

/** Brings a knot's gain into range, and its angles to where they give a stable filter. */
export function limitEnvelope(knot: Int16Array, format: Format): void {
  const { margin, ascending } = format;
  const angles = knot.subarray(FIRST_ANGLE, envelopeSize(format));
  knot[GAIN] = clamp(knot[GAIN], 0, LOG_MAX);
  for (let i = 0; i < angles.length; i++) angles[i] = clamp(angles[i], margin, LSF_PI - margin);
  if (ascending) spaceLsf(angles, margin);
}

export const nextLogPeriod = (quantiser: Quantiser, last: number, change: number): number =>
  clamp(last + change * quantiser.pitchStep, MIN_LOG_PERIOD, MAX_LOG_PERIOD);

/** Fills in a knot's pitch and voicing. An unvoiced knot before it takes its pitch, so that voicing starts on the note. */
export function setExcitation(
  knot: Int16Array,
  before: Int16Array,
  format: Format,
  logPeriod: number,
  voicing: number,
): void {
  knot[pitchIndex(format)] = logPeriod;
  if (before[flagIndex(format, 0)] === 0) before[pitchIndex(format)] = logPeriod;
  for (let flag = 0; flag < format.flags; flag++) knot[flagIndex(format, flag)] = ((voicing >> flag) & 1) * Q15_ONE;
}

/** The two knots of the frame being played. */
export class KnotPair {
  from: Int16Array;
  to: Int16Array;
  private readonly format: Format;
  private readonly quantiser: Quantiser;
  private components: Int16Array;
  private logPeriod = FIRST_LOG_PERIOD;

  constructor(format: Format, quantiser: Quantiser) {
    this.format = format;
    this.quantiser = quantiser;
    this.from = new Int16Array(knotSize(format));
    this.to = new Int16Array(knotSize(format));
    this.components = new Int16Array(envelopeSize(format));
  }

  advance({ voicing, pitchChange, step, changes }: KnotCode): void {
    const { format, quantiser } = this;
    [this.from, this.to] = [this.to, this.from];
    this.logPeriod = nextLogPeriod(quantiser, this.logPeriod, pitchChange);
    this.components = nextComponents(quantiser, this.components, changes, quantiser.steps[step]);
    setEnvelope(this.to, format, quantiser, this.components);
    setExcitation(this.to, this.from, format, this.logPeriod, voicing);
  }
}
