/** Makes a recording ready for an encoder. */
import { resample } from '../resample.ts';
import { amplify, decibels, peakOf, type Sound, toPcm } from '../sound.ts';
import { loudnessOf } from './loudness.ts';
import { removeOffset } from './offset.ts';
import { isPause, trimSilence } from './silence.ts';

export type Normalization = 'peak' | 'loudness';

export interface Preparation<Rate extends number = number> {
  sampleRate: Rate;
  /** Cuts the silence before and after the speech. */
  trim?: boolean;
  normalize?: Normalization;
  /** In dB, applied last. */
  gain?: number;
}

export interface PreparedSound {
  samples: Int16Array;
  /** What the user should be told. */
  notes: string[];
}

/** Leaves room for a decoder's overshoot. */
const NORMAL_PEAK_DB = -3;
/** Low enough that the peaks of nearly any speech stay below the normal peak. */
export const NORMAL_LOUDNESS = -21;
/** A smaller difference in loudness is not heard. */
const AUDIBLE_DB = 1;

export async function prepareSound(recording: Sound, preparation: Preparation): Promise<PreparedSound> {
  const { sampleRate, trim, normalize, gain = 0 } = preparation;
  const notes: string[] = [];
  // An offset is a step at both ends, at which the resampler would ring.
  let sound = await resample(removeOffset(recording), sampleRate);
  let change = gain;
  if (trim || normalize ? isPause(sound) : peakOf(sound.samples) === 0) {
    notes.push('warning: it holds only silence or background noise, and is left as it is');
  } else {
    if (trim) sound = trimSilence(sound);
    const headroom = -decibels(peakOf(sound.samples) ** 2);
    const toPeak = headroom + NORMAL_PEAK_DB;
    if (normalize === 'peak') change += toPeak;
    if (normalize === 'loudness') {
      const toLoudness = NORMAL_LOUDNESS - loudnessOf(sound);
      change += Math.min(toLoudness, toPeak);
      const shortfall = toLoudness - toPeak;
      if (shortfall > AUDIBLE_DB) notes.push(`warning: its peaks keep it ${shortfall.toFixed(1)} dB below the others`);
    }
    if (gain > 0 && change > headroom) {
      notes.push(`warning: the gain makes it clip; lower that by ${(change - headroom).toFixed(1)} dB`);
    }
  }
  return { samples: toPcm(change === 0 ? sound : amplify(sound, 10 ** (change / 20))).samples, notes };
}
