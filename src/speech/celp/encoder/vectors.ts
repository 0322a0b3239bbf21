/** Filtering and correlation over one subframe, in floating point. */
import { SUBFRAME_SAMPLES } from '../format.ts';

export function subframeVector(): Float64Array {
  return new Float64Array(SUBFRAME_SAMPLES);
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let n = 0; n < SUBFRAME_SAMPLES; n++) sum += a[n] * b[n];
  return sum;
}

/** `signal` from `start` through the FIR filter `taps`, which reaches back before `start`. */
export function applyFir(taps: Float64Array, signal: Float64Array, start: number, output: Float64Array): void {
  for (let n = 0; n < SUBFRAME_SAMPLES; n++) {
    let sum = 0;
    for (let k = 0; k < taps.length; k++) sum += taps[k] * signal[start + n - k];
    output[n] = sum;
  }
}

/** Runs `signal` from `start` through 1 / A(z), in place. What lies before `start` is the filter's memory. */
export function applyAllPole(polynomial: Float64Array, signal: Float64Array, start: number): void {
  for (let n = start; n < start + SUBFRAME_SAMPLES; n++) {
    let sum = signal[n];
    for (let k = polynomial.length - 1; k > 0; k--) sum -= polynomial[k] * signal[n - k];
    signal[n] = sum;
  }
}

/** The answer of a filter at rest to `input`. */
export function convolve(response: Float64Array, input: Float64Array, output: Float64Array): void {
  for (let n = 0; n < SUBFRAME_SAMPLES; n++) {
    let sum = 0;
    for (let k = 0; k <= n; k++) sum += input[k] * response[n - k];
    output[n] = sum;
  }
}

/** The correlation of `target` with the response to a pulse on each sample. */
export function correlate(response: Float64Array, target: Float64Array, output: Float64Array): void {
  for (let position = 0; position < SUBFRAME_SAMPLES; position++) {
    let sum = 0;
    for (let n = position; n < SUBFRAME_SAMPLES; n++) sum += target[n] * response[n - position];
    output[position] = sum;
  }
}
