/**
 * Linear prediction in floating point, for encoders and training. A polynomial `a` has `a[0] = 1` and stands for
 * A(z) = 1 + a[1] z^-1 + ... ; the synthesis filter is 1 / A(z).
 */

export interface Predictor {
  polynomial: Float64Array;
  /** One per order. The last equals the polynomial's last coefficient, so low-pass speech has a first near -1. */
  reflections: Float64Array;
  /** The energy left after prediction, in the unit of the autocorrelation. */
  error: number;
}

/** Lags 0 to `order`. */
export function autocorrelation(frame: Float64Array, order: number): Float64Array {
  const lags = new Float64Array(order + 1);
  for (let lag = 0; lag <= order; lag++) {
    let sum = 0;
    for (let n = lag; n < frame.length; n++) sum += frame[n] * frame[n - lag];
    lags[lag] = sum;
  }
  return lags;
}

/**
 * Smooths the spectrum with a Gaussian of `bandwidth` (a fraction of the sample rate) and lays white noise under it
 * at `noiseFloor` times its power, so that pure tones and DC give a well-damped filter. Works in place.
 */
export function conditionAutocorrelation(lags: Float64Array, bandwidth: number, noiseFloor: number): Float64Array {
  lags[0] *= 1 + noiseFloor;
  for (let lag = 1; lag < lags.length; lag++) lags[lag] *= Math.exp(-0.5 * (2 * Math.PI * bandwidth * lag) ** 2);
  return lags;
}

/** The Levinson-Durbin recursion. It stops at the last stable order, so silence gives A(z) = 1. */
export function levinson(lags: Float64Array): Predictor {
  const order = lags.length - 1;
  const polynomial = new Float64Array(order + 1);
  const reflections = new Float64Array(order);
  polynomial[0] = 1;
  let error = lags[0];
  for (let m = 1; m <= order; m++) {
    let sum = 0;
    for (let i = 0; i < m; i++) sum += polynomial[i] * lags[m - i];
    const reflection = -sum / error;
    if (!(Math.abs(reflection) < 1)) break;
    for (let low = 0, high = m; low <= high; low++, high--) {
      const lowTerm = polynomial[low];
      const highTerm = polynomial[high];
      polynomial[low] = lowTerm + reflection * highTerm;
      polynomial[high] = highTerm + reflection * lowTerm;
    }
    reflections[m - 1] = reflection;
    error *= 1 - reflection * reflection;
  }
  return { polynomial, reflections, error };
}

/** Whether 1 / A(z) dies away: Levinson's recursion, run backwards, finds every reflection below 1. */
export function isStable(polynomial: Float64Array): boolean {
  const reduced = polynomial.slice();
  for (let m = reduced.length - 1; m > 0; m--) {
    const reflection = reduced[m];
    if (!(Math.abs(reflection) < 1)) return false;
    const scale = 1 / (1 - reflection * reflection);
    for (let low = 1, high = m - 1; low <= high; low++, high--) {
      const lowTerm = reduced[low];
      const highTerm = reduced[high];
      reduced[low] = (lowTerm - reflection * highTerm) * scale;
      reduced[high] = (highTerm - reflection * lowTerm) * scale;
    }
  }
  return true;
}
