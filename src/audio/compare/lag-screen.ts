/** Rules out most shifts at once, from the cross-correlation, so that few need to be tried sample by sample. */
import { clamp } from '../../support/clamp.ts';
import { energyOf } from '../sound.ts';
import { crossCorrelate } from '../spectrum.ts';
import { overlap } from './fit.ts';

/** The correlation is taken in pieces of at least this length, so that its memory does not grow with the sound. */
const MIN_BLOCK = 2 ** 15;
/** As a share of the energies; far more than the FFT's rounding, which must never rule a shift out. */
const MARGIN = 1e-9;

function correlate(expected: Int16Array, actual: Int16Array, reach: number): Float64Array {
  const sums = new Float64Array(2 * reach + 1);
  const block = Math.max(MIN_BLOCK, 2 * reach);
  for (let start = 0; start < expected.length; start += block) {
    const from = Math.max(0, start - reach);
    const piece = expected.slice(from, start + block).fill(0, 0, start - from);
    const part = crossCorrelate(piece, actual.subarray(from, start + block + reach), reach);
    for (let index = 0; index < sums.length; index++) sums[index] += part[index];
  }
  return sums;
}

/** Gives the energy of `samples` from `start` to `end`, quickly if each call is near the last. */
function slidingEnergy(samples: Int16Array): (start: number, end: number) => number {
  let [from, to, energy] = [0, samples.length, energyOf(samples)];
  const between = (a: number, b: number): number =>
    a < b ? energyOf(samples.subarray(a, b)) : -energyOf(samples.subarray(b, a));
  return (start, end) => {
    energy += between(to, end) - between(from, start);
    [from, to] = [start, end];
    return energy;
  };
}

/**
 * The lags from `first` to `last` at which some gain within `maxGain` leaves no more than `maxError` of energy in the
 * samples that both sounds have.
 */
export function screenLags(
  expected: Int16Array,
  actual: Int16Array,
  { first, last, maxGain, maxError }: { first: number; last: number; maxGain: number; maxError: number },
): number[] {
  const lags = Array.from({ length: last - first + 1 }, (_, index) => first + index);
  if (maxError === Infinity) return lags;
  const reach = Math.max(-first, last);
  const products = correlate(expected, actual, reach);
  const [expectedEnergy, actualEnergy] = [expected, actual].map(slidingEnergy);
  const [wholeExpected, wholeActual] = [expected, actual].map((samples) => energyOf(samples));
  return lags.filter((lag) => {
    const { start, end } = overlap(expected, actual, lag);
    const [product, energy] = [products[lag + reach], actualEnergy(start + lag, end + lag)];
    const scale = clamp(energy === 0 ? 1 : product / energy, 1 / maxGain, maxGain);
    const error = expectedEnergy(start, end) - 2 * scale * product + scale ** 2 * energy;
    return error <= maxError + MARGIN * (wholeExpected + scale ** 2 * wholeActual);
  });
}
