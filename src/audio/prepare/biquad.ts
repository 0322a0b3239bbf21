/** Second-order filters, by the bilinear transform. */
import type { Sound } from '../sound.ts';

/** H(s) = (high s² + band s/Q + low) / (s² + s/Q + 1), where s is 1 at `hertz`. */
export interface Biquad {
  hertz: number;
  q?: number;
  high?: number;
  band?: number;
  low?: number;
}

export function filter({ samples, sampleRate }: Sound, stage: Biquad): Sound {
  const { hertz, q = Math.SQRT1_2, high = 0, band = 0, low = 0 } = stage;
  const k = Math.tan((Math.PI * hertz) / sampleRate);
  const transform = (squared: number, linear: number, constant: number): number[] =>
    [
      squared + (linear * k) / q + constant * k * k,
      2 * (constant * k * k - squared),
      squared - (linear * k) / q + constant * k * k,
    ].map((value) => value / (1 + k / q + k * k));
  const [b0, b1, b2] = transform(high, band, low);
  const [, a1, a2] = transform(1, 1, 1);
  const filtered = new Float32Array(samples.length);
  for (let i = 0, first = 0, second = 0; i < samples.length; i++) {
    const output = b0 * samples[i] + first;
    first = b1 * samples[i] - a1 * output + second;
    second = b2 * samples[i] - a2 * output;
    filtered[i] = output;
  }
  return { samples: filtered, sampleRate };
}
