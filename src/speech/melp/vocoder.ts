import { COEFFICIENT_BITS } from '../dsp/fixed.ts';
import { polynomialToLsf } from '../dsp/lsf.ts';
import type { Vocoder } from '../vocoder/vocoder.ts';
import { VOICING_EDGES } from './bands.ts';
import { QUANTISERS } from './quantisers.generated.ts';
import { MelpSynthesiser, ORDER, POLE_DECAY, VOICING_BANDS, ZERO_DECAY } from './synthesiser.ts';

/** 39 Hz at 8 kHz. */
const MARGIN = 160;
/** 1,700 bit/s at 8 kHz. */
const HIGH_RATE_BITS_PER_SLOT = 13.6;

const sum = new Float64Array(ORDER + 1);
const difference = new Float64Array(ORDER + 1);

/** The product of 1 - 2 c z^-1 + z^-2 over every other cosine c, from `first`. */
function multiplyPairs(product: Float64Array, cosines: Float64Array, first: number): void {
  product[0] = 1;
  for (let degree = 2; degree <= ORDER; degree += 2) {
    const middle = -2 * cosines[first + degree - 2];
    product[degree] = product[degree - 1] = 0;
    for (let k = degree; k >= 2; k--) product[k] += middle * product[k - 1] + product[k - 2];
    product[1] += middle;
  }
}

export const melpVocoder: Vocoder = {
  order: ORDER,
  flags: VOICING_BANDS + 1,
  jitterFlag: VOICING_BANDS,
  voicedFrom: 0x2000,
  margin: MARGIN,
  ascending: true,
  quantisers: QUANTISERS,
  lag: 32,
  voicingEdges: VOICING_EDGES,
  largestTap: 0x8000 >> COEFFICIENT_BITS,
  enhancement: { zeros: ZERO_DECAY / 0x8000, poles: POLE_DECAY / 0x8000 },
  quantiserFor: (bitsPerSlot) => (bitsPerSlot < HIGH_RATE_BITS_PER_SLOT ? 0 : 1),
  createSynthesiser: () => new MelpSynthesiser(),
  anglesOf: ({ polynomial }) => polynomialToLsf(polynomial),

  multiplyOut(cosines, polynomial) {
    multiplyPairs(sum, cosines, 0);
    multiplyPairs(difference, cosines, 1);
    polynomial[0] = 1;
    for (let i = 1; i <= ORDER; i++) polynomial[i] = (sum[i] + sum[i - 1] + difference[i] - difference[i - 1]) / 2;
  },
};
