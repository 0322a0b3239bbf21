/** Filtering and correlation over one subframe, in floating point. */
import { SUBFRAME_SAMPLES } from '../format.ts';

export function subframeVector(): Float64Array {
  return new Float64Array(SUBFRAME_SAMPLES);
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let n = 0; n < a.length; n++) sum += a[n] * b[n];
  return sum;
}

/** The end of `signal` through the FIR filter `taps`. What comes before is the filter's memory. */
export function applyFir(taps: Float64Array, signal: Float64Array, output: Float64Array): void {
  const start = signal.length - output.length;
  // This and `convolve` make two samples at a time, so that each value loaded serves twice.
  for (let n = 0; n < output.length; n += 2) {
    let first = 0;
    let second = 0;
    for (let k = 0, newer = signal[start + n + 1]; k < taps.length; k++) {
      const older = signal[start + n - k];
      first += taps[k] * older;
      second += taps[k] * newer;
      newer = older;
    }
    output[n] = first;
    output[n + 1] = second;
  }
}

/** Runs `signal` from `start` through 1 / A(z), in place. What lies before `start` is the filter's memory. */
export function applyAllPole(polynomial: Float64Array, signal: Float64Array, start: number): void {
  for (let n = start; n < signal.length; n++) {
    let sum = signal[n];
    for (let k = polynomial.length - 1; k > 0; k--) sum -= polynomial[k] * signal[n - k];
    signal[n] = sum;
  }
}

/** The answer of a filter at rest to `input`. */
export function convolve(response: Float64Array, input: Float64Array, output: Float64Array): void {
  for (let n = 0; n < output.length; n += 2) {
    let first = 0;
    let second = 0;
    let newer = input[n + 1];
    for (let k = 0; k <= n; k++) {
      const older = input[n - k];
      first += response[k] * older;
      second += response[k] * newer;
      newer = older;
    }
    output[n] = first;
    output[n + 1] = second + response[n + 1] * newer;
  }
}

/** The correlation of `target` with the response to a pulse on each sample. */
export function correlate(response: Float64Array, target: Float64Array, output: Float64Array): void {
  for (let position = 0; position < output.length; position += 2) {
    let first = response[0] * target[position];
    let second = 0;
    for (let n = position + 1, earlier = response[0]; n < target.length; n++) {
      const later = response[n - position];
      first += later * target[n];
      second += earlier * target[n];
      earlier = later;
    }
    output[position] = first;
    output[position + 1] = second;
  }
}
