/** What a coding is expected to cost and to spoil, so that a choice can be made without encoding every option. */
import type { CoderName, CoderProfile, DecoderName, SampleRate } from '../../speech/coder.ts';
import { CODERS } from '../../speech/coders.ts';
import { WORD_BITS } from '../../speech/phrase/bits.ts';
import { SHORT_PHRASE_SECONDS } from '../../speech/phrase/codec.ts';
import { LONG_HEADER_WORDS } from '../../speech/phrase/header.ts';
import type { Coding } from '../row.ts';
import { isVocoder } from '../row-encoder.ts';

/** Impairment is `atUsual` at the coder's usual bit rate, and falls as the rate to the power of `slope`. */
interface Curve {
  atUsual: number;
  slope: number;
}

/**
 * The unit is CELP at 4,800 bit/s. Clarity does not hear that a vocoder sounds synthetic, so the curves are our
 * judgement: CELP takes over where MELP's rates end, and LPC only saves a larger decoder.
 */
const CURVES: Partial<Record<DecoderName, Curve>> = {
  celp: { atUsual: 1, slope: 1.2 },
  melp: { atUsual: 1.72, slope: 0.45 },
  lpc: { atUsual: 2.1, slope: 0.45 },
  adpcm: { atUsual: 0.3, slope: 0 },
  pcm: { atUsual: 0.25, slope: 0 },
};
/** CELP is made for one voice, and spoils other sound more. */
const CELP_ON_OTHER_SOUND = 2;
/** Rates are multiples of this. */
const RATE_STEP = 10;

export const FITTING_CODERS = Object.keys(CURVES) as DecoderName[];

export interface Item {
  seconds: number;
  sampleRate: SampleRate;
  /** A vocoder cannot carry it. */
  isOtherSound?: boolean;
  /** How much more it suffers than its peers at the same rate. */
  difficulty: number;
}

export function canCarry(coder: DecoderName, { isOtherSound }: Item): boolean {
  return !(isOtherSound && isVocoder(coder));
}

/** An item is never a tune. */
function bitratesOf(coder: DecoderName, { sampleRate }: Item): ReturnType<CoderProfile['bitrates']> {
  return CODERS[coder as CoderName].profile.bitrates(sampleRate);
}

/** The nearest lower rate that the coder takes. */
export function codingNear(coder: DecoderName, bitrate: number, item: Item): Coding {
  const { min, max } = bitratesOf(coder, item);
  return { coder, bitrate: Math.max(min, Math.min(max, RATE_STEP * Math.floor(bitrate / RATE_STEP))) };
}

/** The most that it takes. A header comes on top of a fixed rate, and of any rate in a very short phrase. */
export function wordsAt({ coder, bitrate }: Coding, { seconds }: Item): number {
  const isHeaderOnTop = seconds < SHORT_PHRASE_SECONDS || CURVES[coder]?.slope === 0;
  return Math.floor((bitrate * seconds) / WORD_BITS) + (isHeaderOnTop ? LONG_HEADER_WORDS : 0);
}

function curveOf(coder: DecoderName, item: Item): Curve & { usual: number } {
  const { atUsual, slope } = CURVES[coder] as Curve;
  const factor = item.difficulty * (item.isOtherSound && coder === 'celp' ? CELP_ON_OTHER_SOUND : 1);
  return { atUsual: factor * atUsual, slope, usual: bitratesOf(coder, item).usual };
}

/** Over the whole length of the phrase. */
export function impairmentAt({ coder, bitrate }: Coding, item: Item): number {
  const { atUsual, slope, usual } = curveOf(coder, item);
  return item.seconds * atUsual * (bitrate / usual) ** -slope;
}

/** The rate at which one more bit a second lowers the impairment by just `price`. */
export function codingAtPrice(coder: DecoderName, price: number, item: Item): Coding {
  const { atUsual, slope, usual } = curveOf(coder, item);
  return codingNear(coder, usual * ((atUsual * slope) / (price * usual)) ** (1 / (1 + slope)), item);
}

export function sumOf<T>(items: readonly T[], measure: (item: T, index: number) => number): number {
  return items.reduce((sum, item, index) => sum + measure(item, index), 0);
}

const BISECTIONS = 32;

/** By bisection on a logarithmic scale, the value nearest to `bad` that `isGood`; `good` itself if none is. */
export function boundary(good: number, bad: number, isGood: (value: number) => boolean): number {
  if (isGood(bad)) return bad;
  let [inside, outside] = [good, bad];
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = Math.sqrt(inside * outside);
    if (isGood(middle)) inside = middle;
    else outside = middle;
  }
  return inside;
}
