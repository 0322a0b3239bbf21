/** The edges of the five voicing bands as fractions of the sample rate: 0, 0.5, 1, 2, 3 and 4 kHz at 8 kHz. */
export const VOICING_EDGES = [0, 1 / 16, 1 / 8, 1 / 4, 3 / 8, 1 / 2];
