/** Line spectral frequencies in integers: the twin of firmware/talk/dsp/lsf.asm and cosine.asm. */
import { COEFFICIENT_BITS, multiplyHigh } from './fixed.ts';

/** Half the sample rate. The bit left above it lets codebook vectors be added without overflow. */
export const LSF_PI = 0x4000;

const SEGMENT_BITS = 8;
const POLYNOMIAL_BITS = 20;

/** Q15, from 0 to pi. No entry lies near a tie, so every host rounds them alike. */
const COSINES = Int16Array.from({ length: (LSF_PI >> SEGMENT_BITS) + 1 }, (_, i) =>
  Math.round(0x7fff * Math.cos((Math.PI * (i << SEGMENT_BITS)) / LSF_PI)),
);

/** Moves frequencies up, then down, until they lie at least `gap` from each other, from 0 and from pi. In place. */
export function spaceLsf(lsf: Int16Array, gap: number): void {
  for (let i = 0, below = 0; i < lsf.length; below = lsf[i++]) lsf[i] = Math.max(lsf[i], below + gap);
  for (let i = lsf.length - 1, above = LSF_PI; i >= 0; above = lsf[i--]) lsf[i] = Math.min(lsf[i], above - gap);
}

/** Q15, of an angle from 0 to less than LSF_PI. */
export function cosine(frequency: number): number {
  const segment = frequency >> SEGMENT_BITS;
  const fraction = (frequency << (16 - SEGMENT_BITS)) & 0xffff;
  return COSINES[segment] + multiplyHigh(COSINES[segment + 1] - COSINES[segment], fraction);
}

/** The first half, in Q20, of the product of 1 - 2 cos(w) z^-1 + z^-2 over every other frequency from `first`. */
function halfProduct(lsf: Int16Array, first: number): Int32Array {
  const product = new Int32Array(lsf.length / 2 + 1);
  product[0] = 1 << POLYNOMIAL_BITS;
  for (let i = first; i < lsf.length; i += 2) {
    const factor = -cosine(lsf[i]);
    for (let k = product.length - 1; k > 0; k--) {
      product[k] += (k > 1 ? product[k - 2] : 0) + 4 * Math.floor((product[k - 1] * factor) / 0x10000);
    }
  }
  return product;
}

/** The predictor of spaced frequencies: -a[order] to -a[1] in Q12, so that it meets the oldest sample first. */
export function lsfToPredictor(lsf: Int16Array): Int16Array {
  const order = lsf.length;
  const even = halfProduct(lsf, 0);
  const odd = halfProduct(lsf, 1);
  const shift = POLYNOMIAL_BITS + 1 - COEFFICIENT_BITS;
  const predictor = new Int16Array(order);
  for (let k = 1; k <= order / 2; k++) {
    const symmetric = (1 << (shift - 1)) - even[k] - even[k - 1];
    const antisymmetric = odd[k] - odd[k - 1];
    predictor[order - k] = (symmetric - antisymmetric) >> shift;
    predictor[k - 1] = (symmetric + antisymmetric) >> shift;
  }
  return predictor;
}
