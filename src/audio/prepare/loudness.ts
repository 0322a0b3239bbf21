/**
 * Loudness after ITU-R BS.1770: K-weighted power, gated 10 LU below its own mean. The standard's blocks of 400 ms are
 * longer than a word, and would count the silence around it, so these are 100 ms.
 */
import { decibels, peakOf, type Sound } from '../sound.ts';
import { type Biquad, filter } from './biquad.ts';
import { blockPowers, meanOf, powerRatio, runningMeans } from './powers.ts';

const SHELF_GAIN = 10 ** (4 / 20);
const K_WEIGHTING: Biquad[] = [
  { hertz: 1682, high: SHELF_GAIN, band: Math.sqrt(SHELF_GAIN), low: 1 },
  { hertz: 38.1, q: 0.5, high: 1 },
];
/** Cancels the weighting's gain at 1 kHz. */
const OFFSET_DB = -0.691;
const WINDOW_BLOCKS = 10;
const GATE = powerRatio(-10);
const GATING_PASSES = 2;

/** In LUFS. */
export function loudnessOf(sound: Sound): number {
  // With silence on both sides, a word that is cut tight measures the same as one that is not.
  const silence = new Array(WINDOW_BLOCKS).fill(0);
  const powers = Float64Array.from([...silence, ...blockPowers(K_WEIGHTING.reduce(filter, sound)), ...silence]);
  const windows = runningMeans(powers, WINDOW_BLOCKS);
  // The gate settles from above, so that no amount of background noise can pull it down.
  let level = peakOf(windows);
  for (let pass = 0; pass < GATING_PASSES; pass++) level = meanOf(windows.filter((power) => power >= level * GATE));
  return decibels(level) + OFFSET_DB;
}
