import type { Vocoder } from '../vocoder/vocoder.ts';
import { QUANTISERS } from './quantisers.generated.ts';
import { LpcSynthesiser, ORDER } from './synthesiser.ts';

/** Keeps every reflection coefficient within ±0.996. */
const MARGIN = 512;

export const lpcVocoder: Vocoder = {
  order: ORDER,
  flags: 1,
  voicedFrom: 0x4000,
  margin: MARGIN,
  ascending: false,
  quantisers: QUANTISERS,
  lag: 24,
  voicingEdges: [0, 1 / 2],
  quantiserFor: () => 0,
  createSynthesiser: () => new LpcSynthesiser(),

  anglesOf: ({ reflections }) => reflections.map((reflection) => Math.acos(-reflection)),

  multiplyOut(cosines, polynomial) {
    polynomial[0] = 1;
    for (let stage = 1; stage <= ORDER; stage++) {
      polynomial[stage] = 0;
      for (let low = 0, high = stage; low <= high; low++, high--) {
        const lowTap = polynomial[low];
        const highTap = polynomial[high];
        polynomial[low] = lowTap - cosines[stage - 1] * highTap;
        polynomial[high] = highTap - cosines[stage - 1] * lowTap;
      }
    }
  },
};
