/**
 * Tells speech from the silence around it. Sound is judged in two bands, so that hum cannot hide a weak consonant, and
 * counts as background only if it is steady for longer than a consonant lasts.
 */
import { peakOf, type Sound } from '../sound.ts';
import { indexOfLargest } from '../spectrum.ts';
import { type Biquad, filter } from './biquad.ts';
import { blockPowers, blockSize, meanOf, powerRatio, runningMeans } from './powers.ts';

const BANDS: Biquad[][] = [
  [
    { hertz: 100, high: 1 },
    { hertz: 1000, low: 1 },
  ],
  [
    { hertz: 1000, high: 1 },
    { hertz: 1000, high: 1 },
  ],
];

/** Lengths, in blocks. */
const BACKGROUND_BLOCKS = 20;
const SMOOTHING_BLOCKS = 4;
const LONG_CONSONANT = 28;
const LONGEST_CONSONANT = 45;
const LONGEST_WEAK_EDGE = 25;
const LONGEST_CLOSURE = 10;
const MARGIN_BLOCKS = 3;
/** In loud hiss a consonant may go on unseen. */
const MARGIN_IN_HISS = 8;

/** Speech is certain within this range of the loudest block, band by band, and this far above the background. */
const CERTAIN = { ranges: [-40, -40].map(powerRatio), aboveBackground: powerRatio(9) };
/** Next to certain speech, weaker sound is taken for a consonant. */
const POSSIBLE = { ranges: [-42, -50].map(powerRatio), aboveBackground: powerRatio(3) };
/** How far a background may stray from its mean, either way. */
const STEADINESS = powerRatio(5);
/** Steady sound nearer than this to the loudest is part of the phrase, such as a held note. */
const BACKGROUND_CEILING = powerRatio(-12);

/** No more than the dither of a 16-bit file. */
const DITHER_PEAK = 10 ** (-72 / 20);
/** A steady sound below this power is a room with nobody speaking; above it, a tone or an effect. */
const ROOM_TONE_CEILING = powerRatio(-35);

interface Band {
  powers: Float64Array;
  /** The power of its quietest stretch. */
  floor: number;
  /** Whether that stretch is steady, and either lies under all the rest or outlasts any consonant. */
  isBackground: boolean;
}

function analyse(sound: Sound): Band[] {
  const size = blockSize(sound);
  // Digital silence that an editor added says nothing about the room.
  const [first, last] = [sound.samples.findIndex(Boolean), sound.samples.findLastIndex(Boolean)];
  return BANDS.map((stages) => {
    const powers = blockPowers(stages.reduce(filter, sound));
    const recorded = powers.subarray(Math.ceil(first / size), Math.floor((last + 1) / size));
    if (recorded.length < BACKGROUND_BLOCKS) return { powers, floor: 0, isBackground: false };
    const stretches = runningMeans(recorded, BACKGROUND_BLOCKS);
    const quietest = indexOfLargest(stretches.map((power) => -power));
    const floor = stretches[quietest];
    const levels = runningMeans(recorded, SMOOTHING_BLOCKS);
    const steadyAround = (step: number): number => {
      let count = 0;
      const isNear = (level: number): boolean => level <= floor * STEADINESS && level >= floor / STEADINESS;
      while (isNear(levels[quietest + BACKGROUND_BLOCKS / 2 + step * count])) count++;
      return count;
    };
    const steadyBlocks = steadyAround(-1) + steadyAround(1) + SMOOTHING_BLOCKS;
    const liesUnderAll = levels.every((level) => level >= floor / STEADINESS);
    return { powers, floor, isBackground: steadyBlocks >= (liesUnderAll ? LONG_CONSONANT : LONGEST_CONSONANT) };
  });
}

/** Whether nothing is heard but dither, hiss or hum. */
export function isPause(sound: Sound): boolean {
  if (peakOf(sound.samples) <= DITHER_PEAK) return true;
  if (meanOf(blockPowers(sound)) > ROOM_TONE_CEILING) return false;
  return analyse(sound).every(({ powers }) => {
    const levels = runningMeans(powers, SMOOTHING_BLOCKS).filter(Boolean).sort();
    return levels[levels.length - 1] <= levels[Math.floor(levels.length / 5)] * CERTAIN.aboveBackground;
  });
}

/** The outermost block that `isSound` reaches from `edge`, across gaps no longer than the closure of a stop. */
function extend(edge: number, direction: number, isSound: (block: number) => boolean): number {
  let reach = 0;
  for (let step = 1; step <= LONGEST_WEAK_EDGE && step - reach <= LONGEST_CLOSURE; step++) {
    if (isSound(edge + direction * step) && isSound(edge + direction * (step - 1))) reach = step;
  }
  return edge + direction * reach;
}

/** Cuts what comes before and after the speech, but for a short margin. */
export function trimSilence(sound: Sound): Sound {
  const bands = analyse(sound);
  const loudest = Math.max(...bands.map(({ powers }) => peakOf(powers)));
  const hasBackground = bands.every(({ floor, isBackground }) => isBackground && floor < loudest * BACKGROUND_CEILING);
  const exceeds = ({ ranges, aboveBackground }: typeof CERTAIN, block: number): boolean =>
    bands.some(
      ({ powers, floor }, band) =>
        powers[block] > Math.max(loudest * ranges[band], hasBackground ? floor * aboveBackground : 0),
    );
  const certain = [...bands[0].powers.keys()].filter((block) => exceeds(CERTAIN, block));
  if (certain.length === 0) return sound;
  const first = extend(certain[0], -1, (block) => exceeds(POSSIBLE, block));
  const last = extend(certain[certain.length - 1], 1, (block) => exceeds(POSSIBLE, block));

  const size = blockSize(sound);
  const margin = hasBackground && bands[1].floor > loudest * CERTAIN.ranges[1] ? MARGIN_IN_HISS : MARGIN_BLOCKS;
  const [start, end] = [(first - margin) * size, (last + 1 + margin) * size];
  const samples = sound.samples.slice(Math.max(0, start), end);
  // A cut through hum would click.
  for (let i = 0; i < size; i++) {
    if (start > 0) samples[i] *= i / size;
    if (end < sound.samples.length) samples[samples.length - 1 - i] *= i / size;
  }
  return { samples, sampleRate: sound.sampleRate };
}
