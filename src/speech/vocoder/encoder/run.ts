/** A run of speech on its way through the encoder: its knots have their times and excitation, but are not yet quantised. */
import { OCTAVE } from '../arithmetic.ts';
import { PERIOD_PARTS } from '../format.ts';
import type { Excitation } from './choose-excitation.ts';
import type { TridiagonalFit } from './tridiagonal-fit.ts';

/** Enough to play it. */
export interface KnotSequence {
  /** The instant of each knot. */
  times: number[];
  excitation: Excitation[];
  envelopes: Float64Array[];
}

export interface Run extends KnotSequence {
  /** How the error grows as the knots leave `envelopes`. */
  system: TridiagonalFit;
}

/** In samples, `share` of the way from one knot to the next; 0 where noise prevails. */
export function periodBetween(from: Excitation, to: Excitation, share: number): number {
  if ((share < 0.5 ? from : to).voicing === 0) return 0;
  const start = from.voicing === 0 ? to.logPeriod : from.logPeriod;
  return 2 ** ((start + share * (to.logPeriod - start)) / OCTAVE) / PERIOD_PARTS;
}
