/** The chip's arithmetic as the vocoders use it; `exp2` and `nextNoise` are twins of firmware/talk/vocoder/arithmetic.asm. */

export const Q15_ONE = 0x7fff;
/** Gains and periods are base-2 logarithms in Q11. */
export const OCTAVE = 2048;
/** The greatest argument of `exp2`. */
export const LOG_MAX = 14 * OCTAVE - 1;

/** 2^f is nearly 1 + f (c1 + f (c2 + f c3)); these are c3, c2 and c1 in Q14. */
const EXP2_TERMS = [1282, 3706, 11395];
const EXP2_ONE = 0x4000;

export const wrap = (value: number): number => (value << 16) >> 16;

/** A rounded product, as MULR leaves it in PH with FM = 1. */
export const timesQ15 = (value: number, factor: number): number => (value * factor + 0x4000) >> 15;

/** 2 to the power of a Q11 number from 0 to `LOG_MAX`, rounded down. */
export function exp2(logarithm: number): number {
  const fraction = (logarithm % OCTAVE) << 4;
  let mantissa = 0;
  for (const term of EXP2_TERMS) mantissa = timesQ15(mantissa + term, fraction);
  return (mantissa + EXP2_ONE) >> (14 - (logarithm >> 11));
}

/** A linear congruential generator. Its state is the noise: a signed word, evenly spread. */
export const nextNoise = (noise: number): number => wrap(noise * 25173 + 13849);

/** Scales the noise, in Q15, to an RMS value of 1024, which is also that of the pulses. */
export const NOISE_LEVEL = 1774;
