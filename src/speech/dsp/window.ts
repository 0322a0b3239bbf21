/** The analysis window, and cutting frames out of a signal. */

/** A Hann window sampled between its points, so that copies half a length apart sum to 1. */
export function sineSquaredWindow(length: number): Float64Array {
  return Float64Array.from({ length }, (_, n) => 0.5 - 0.5 * Math.cos((2 * Math.PI * (n + 0.5)) / length));
}

/** The samples around `centre`, times the window. The signal is zero beyond its ends. */
export function windowedFrame(signal: ArrayLike<number>, centre: number, window: Float64Array): Float64Array {
  const frame = new Float64Array(window.length);
  const start = Math.round(centre - window.length / 2);
  const end = Math.min(window.length, signal.length - start);
  for (let n = Math.max(0, -start); n < end; n++) frame[n] = signal[start + n] * window[n];
  return frame;
}
