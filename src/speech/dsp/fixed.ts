/** The chip's arithmetic, and the twin of firmware/talk/dsp/filter.asm. */

/** Filter coefficients are Q12. */
export const COEFFICIENT_BITS = 12;

/** An addition with OM = 1. */
export function saturate(value: number): number {
  return Math.min(Math.max(value, -0x8000), 0x7fff);
}

/** `MUL An` and `MULR`: the top word of a product, rounded. */
export function multiplyHigh(a: number, b: number): number {
  return (Math.imul(a, b) + 0x8000) >> 16;
}

/** `FIR` over the samples from `start` upwards, rounded to a word. The 32-bit sum wraps; the word is limited. */
export function filterTaps(coefficients: Int16Array, samples: Int16Array, start: number): number {
  let sum = 1 << (COEFFICIENT_BITS - 1);
  for (let tap = 0; tap < coefficients.length; tap++) sum = (sum + coefficients[tap] * samples[start + tap]) | 0;
  return saturate(sum >> COEFFICIENT_BITS);
}
