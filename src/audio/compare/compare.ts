import type { Pcm } from '../sound.ts';
import { classifyDifference } from './classify.ts';
import { type Comparison, withRemark } from './difference.ts';
import { bestGain, type Fit, likelyLags, measureFit, roundingError, snrOf } from './fit.ts';
import { type Tolerance, toSamples } from './tolerance.ts';

/** What a tolerance leaves for the error that remains after shift and gain. */
export interface NoiseBound {
  snr: number;
  peak: number;
}

/** How a sound comes within its tolerance. */
export interface Acceptance {
  fit: Fit;
  bound: NoiseBound;
}

/** Compares bit for bit, or within a tolerance, and says what kind of difference there is. */
export function compareSounds(expected: Pcm, actual: Pcm, tolerance?: Tolerance): Comparison {
  const difference = classifyDifference(expected, actual);
  if (!difference) return { passed: true };
  if (!tolerance) return { passed: false, difference };
  if (findAcceptance(expected, actual, tolerance)) return { passed: true, difference };
  return { passed: false, difference: withRemark(difference, `beyond the tolerance ${tolerance.text}`) };
}

export function isWithin(bound: NoiseBound, error: Omit<Fit, 'lag' | 'gain'>): boolean {
  return error.peakError <= bound.peak && snrOf(error) >= bound.snr;
}

/** Seeks an allowed shift and gain that leave no more than the allowed noise. */
export function findAcceptance(expectedPcm: Pcm, actualPcm: Pcm, tolerance: Tolerance): Acceptance | undefined {
  const { samples: expected, sampleRate } = expectedPcm;
  const actual = actualPcm.samples;
  if (actualPcm.sampleRate !== sampleRate) return undefined;

  const maxLag = toSamples(tolerance.shift, sampleRate);
  const maxSurplus = toSamples(tolerance.length, sampleRate);
  const maxGain = 10 ** ((tolerance.gain ?? 0) / 20);
  const surplus = actual.length - expected.length;
  const lags = maxLag === 0 ? [] : likelyLags(expected, actual, maxLag);
  for (const lag of new Set([0, ...lags])) {
    // A shifted sound either ends as much later, or was stopped at the same time.
    if (Math.abs(lag) > maxLag || Math.min(Math.abs(surplus), Math.abs(surplus - lag)) > maxSurplus) continue;
    const allowedGain = Math.min(maxGain, Math.max(1 / maxGain, bestGain(expected, actual, lag)));
    for (const gain of new Set([1, allowedGain])) {
      const fit = measureFit(expected, actual, { lag, gain });
      const bound = noiseBound(tolerance, gain === 1 ? 0 : roundingError(expected, actual, gain));
      if (isWithin(bound, fit) && keepsMostOf(expected, actual, fit)) return { fit, bound };
    }
  }
  return undefined;
}

function noiseBound({ snr, peak }: Tolerance, rounding: number): NoiseBound {
  return {
    snr: snr ?? Number.NEGATIVE_INFINITY,
    peak: peak ?? (snr === undefined ? rounding : Number.POSITIVE_INFINITY),
  };
}

/** A shift must not pass by moving the sound out of the comparison. */
function keepsMostOf(expected: Int16Array, actual: Int16Array, fit: Fit): boolean {
  return fit.lag === 0 || fit.signalEnergy > measureFit(expected, actual, { lag: 0, gain: 1 }).signalEnergy / 2;
}
