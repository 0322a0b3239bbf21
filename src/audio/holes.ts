/**
 * Spectral holes. A coder that is short of bits drops the weak upper formants of a vowel. STOI scales each band to the
 * original's level, so it does not notice; a speech recogniser does.
 */
import { peakOf, type Sound } from './sound.ts';
import { bandPowers, sum } from './spectrum.ts';

/** Of the lower band, the gap, and the upper band. */
const EDGES = [0, 1000, 2000, 3400];
/** A vowel has this many times more energy in the lower band than in the upper. */
const VOWEL_RATIO = 4;
/** A frame 30 dB below the loudest is no vowel. */
const FAINTEST_SHARE = 1e-3;
/** A loss of 6 dB. */
const HOLE_RATIO = 10 ** 0.6;

export interface Holes {
  /** The frames of the original that are vowels, and those of them in which the upper band was lost. */
  vowels: number;
  holes: number;
}

/** The sounds are aligned, and at one rate. */
export function countHoles(original: Sound, heard: Sound): Holes {
  const [wanted, given] = [original, heard].map((sound) => bandPowers(sound, EDGES, original.samples.length));
  const faintest = FAINTEST_SHARE * peakOf(wanted.map(sum));
  const count = { vowels: 0, holes: 0 };
  for (const [frame, [lower, , upper]] of wanted.entries()) {
    if (lower <= Math.max(VOWEL_RATIO * upper, faintest)) continue;
    count.vowels++;
    if (upper > HOLE_RATIO * given[frame][2]) count.holes++;
  }
  return count;
}
