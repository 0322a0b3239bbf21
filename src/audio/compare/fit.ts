/** Explains one sound as another that is delayed and scaled, and measures what remains. */
import { decibels } from '../sound.ts';
import { crossCorrelate, indexOfLargest } from '../spectrum.ts';

/** `actual[i + lag]` is about `gain * expected[i]`. */
export interface Alignment {
  lag: number;
  gain: number;
}

/** The error that remains where the sounds overlap, once the alignment is undone. */
export interface Fit extends Alignment {
  signalEnergy: number;
  errorEnergy: number;
  peakError: number;
}

export const UNALIGNED: Alignment = { lag: 0, gain: 1 };

/** The lag is sought in this many samples, so that its cost does not grow with the sound. */
const SEARCHED_SAMPLES = 2 ** 16;
const COARSEST_STEP = 128;

/** The indexes of `expected` that have a partner in `actual`. */
export function overlap(expected: Int16Array, actual: Int16Array, lag: number): { start: number; end: number } {
  return { start: Math.max(0, -lag), end: Math.min(expected.length, actual.length - lag) };
}

export function measureFit(expected: Int16Array, actual: Int16Array, { lag, gain }: Alignment): Fit {
  const { start, end } = overlap(expected, actual, lag);
  let signalEnergy = 0;
  let errorEnergy = 0;
  let peakError = 0;
  for (let i = start; i < end; i++) {
    const error = actual[i + lag] / gain - expected[i];
    signalEnergy += expected[i] * expected[i];
    errorEnergy += error * error;
    peakError = Math.max(peakError, Math.abs(error));
  }
  return { lag, gain, signalEnergy, errorEnergy, peakError };
}

export function snrOf({ signalEnergy, errorEnergy }: Pick<Fit, 'signalEnergy' | 'errorEnergy'>): number {
  return errorEnergy === 0 ? Number.POSITIVE_INFINITY : decibels(signalEnergy / errorEnergy);
}

/** The gain of least squared error; 1 if the sounds have nothing in common. */
export function bestGain(expected: Int16Array, actual: Int16Array, lag: number): number {
  const { start, end } = overlap(expected, actual, lag);
  let product = 0;
  let energy = 0;
  for (let i = start; i < end; i++) {
    product += expected[i] * actual[i + lag];
    energy += expected[i] * expected[i];
  }
  return product === 0 ? 1 : product / energy;
}

/** The index of the first sample that is not zero, or the length if there is none. */
export function onsetOf(samples: Int16Array): number {
  const onset = samples.findIndex((sample) => sample !== 0);
  return onset < 0 ? samples.length : onset;
}

/** Lags worth trying: the distance between the onsets, and the lag of highest correlation. */
export function likelyLags(expected: Int16Array, actual: Int16Array, maxLag = SEARCHED_SAMPLES / 4): number[] {
  const onset = onsetOf(expected);
  const reach = Math.min(Math.floor(maxLag), SEARCHED_SAMPLES / 4, Math.max(expected.length, actual.length));
  const start = Math.max(0, onset - reach);
  const [a, b] = [expected, actual].map((samples) => samples.subarray(start, start + SEARCHED_SAMPLES));
  return [onsetOf(actual) - onset, indexOfLargest(crossCorrelate(a, b, reach)) - reach];
}

/** The largest error that rounding to each sound's own resolution explains. */
export function roundingError(expected: Int16Array, actual: Int16Array, gain: number): number {
  return 2 * (stepOf(expected) + stepOf(actual) / Math.abs(gain));
}

/** The resolution that a sound shows, but no coarser than that of an 8-bit DAC. */
export function stepOf(samples: Int16Array): number {
  const usedBits = samples.reduce((bits, sample) => bits | sample, COARSEST_STEP);
  return usedBits & -usedBits;
}
