/** Matching the waveform loses the energy of whatever was not worth its bits. The decoder's noise puts it back. */
import { LEVELS, type Tables } from '../format.ts';
import { levelStep } from '../stream.ts';
import type { SubframeAnalysis } from './analysis.ts';
import type { BitCosts } from './costs.ts';
import type { CodedSubframe } from './subframe-search.ts';

/** The share of the lost energy that is replaced where nothing was matched. */
const FILL = 0.7;
/** The share falls as the match gets better, and fast in voiced sound, which noise would make hoarse. */
const UNVOICED_EXPONENT = 1;
const EXPONENT_PER_PERIODICITY = 6;
/** The power of the decoder's uniform noise at an amplitude of 1. */
const UNIT_NOISE_POWER = 1 / 12;
/** Powers far below this give no output from the DAC, so they are all alike. */
const FAINT_POWER = 4;
/** What a level that is wrong by a factor of e in power is worth. */
const BITS_PER_SQUARED_ERROR = 6;

export function chooseNoiseLevel(
  coded: readonly CodedSubframe[],
  analyses: readonly SubframeAnalysis[],
  previousLevel: number,
  { amplitudes }: Tables,
  costs: BitCosts,
): number {
  // A geometric mean, so that a burst late in the frame does not spread noise before itself.
  let wanted = 0;
  coded.forEach(({ error, noiseGain, periodicity }, index) => {
    const lost = Math.max(0, Math.min(error, analyses[index].energy));
    const exponent = UNVOICED_EXPONENT + EXPONENT_PER_PERIODICITY * Math.max(periodicity, 0);
    const fill = lost > 0 ? FILL * (lost / analyses[index].energy) ** exponent : 0;
    wanted += Math.log((fill * lost) / noiseGain + FAINT_POWER) / coded.length;
  });
  let best = 0;
  let bestCost = Infinity;
  for (let level = 0; level < LEVELS; level++) {
    const error = Math.log(UNIT_NOISE_POWER * amplitudes[level] ** 2 + FAINT_POWER) - wanted;
    const cost = BITS_PER_SQUARED_ERROR * error * error + costs.symbols.noiseStep[0][levelStep(level, previousLevel)];
    if (cost < bestCost) [best, bestCost] = [level, cost];
  }
  return best;
}
