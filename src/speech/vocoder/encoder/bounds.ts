/** Keeps the encoder to envelopes that the decoder can play. */
import { saturate } from '../../dsp/fixed.ts';
import { LSF_PI } from '../../dsp/fixed-lsf.ts';
import { FIRST_ANGLE } from '../format.ts';
import { limitEnvelope } from '../knots.ts';
import type { Vocoder } from '../vocoder.ts';

/** The share of the range of a tap that is used before quantisation, which leaves room for its errors. */
const TAP_ROOM = 0.8;
const FLATTENING = 0.04;

// Room for any order, shared because this check runs for every envelope that the encoder tries.
const MAX_ORDER = 16;
const cosines = new Float64Array(MAX_ORDER);
const polynomial = new Float64Array(MAX_ORDER + 1);

/** Whether every tap of A(z) is within `share` of what the decoder's words can hold. */
export function tapsFit(vocoder: Vocoder, envelope: Float64Array, share: number): boolean {
  const { order, largestTap } = vocoder;
  if (largestTap === undefined) return true;
  for (let i = 0; i < order; i++) cosines[i] = Math.cos((envelope[FIRST_ANGLE + i] * Math.PI) / LSF_PI);
  vocoder.multiplyOut(cosines, polynomial);
  for (let i = 1; i <= order; i++) if (Math.abs(polynomial[i]) > share * largestTap) return false;
  return true;
}

/** Rounds and limits an envelope as the decoder does, and flattens one whose valleys are too deep for it. In place. */
export function keepInBounds(vocoder: Vocoder, envelope: Float64Array): void {
  const words = new Int16Array(envelope.length);
  for (let i = 0; i < words.length; i++) words[i] = saturate(Math.round(envelope[i]));
  limitEnvelope(words, vocoder);
  envelope.set(words);
  while (!tapsFit(vocoder, envelope, TAP_ROOM)) {
    for (let i = 0; i < vocoder.order; i++) {
      const flat = (LSF_PI * (i + 1)) / (vocoder.order + 1);
      envelope[FIRST_ANGLE + i] += FLATTENING * (flat - envelope[FIRST_ANGLE + i]);
    }
  }
}
