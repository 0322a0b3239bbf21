/**
 * How closely coded speech keeps the level of each auditory band, moment by moment: a log-spectral distance, turned
 * into a score. A speech recogniser goes by these levels. Unlike STOI it notices a band that is lost throughout, and
 * it can score the shortest word.
 */
import { resample } from './resample.ts';
import { decibels, type Pcm, peakOf, type Sound, toSound } from './sound.ts';
import { bandPowers, sum } from './spectrum.ts';

export const CLARITY_DESCRIPTION =
  'Clarity, from 0 to 1, says how closely the coded speech keeps the level of each frequency band from moment to ' +
  'moment. It stands for being understood, not for sounding natural.';
/** Poorer than any of the coders at its lowest bit rate. */
export const LOWEST_CLARITY = 0.5;

/** About a critical band each, over the range of a telephone. */
const EDGES = [100, 300, 450, 600, 750, 950, 1150, 1400, 1700, 2000, 2300, 2650, 3000, 3400];
/** Frames 35 dB below the loudest are pauses, and a band counts as lying no more than 50 dB below it. */
const PAUSE_SHARE = 10 ** -3.5;
const FLOOR_SHARE = 1e-5;
/** A frame scores a half at this RMS error, in decibels. */
const HALF_SCORE_DB = 8;

/** From 0 to 1; nothing if the original is silent. The sounds start together. Their overall levels do not count. */
export async function clarity(original: Sound | Pcm, heard: Sound | Pcm): Promise<number | undefined> {
  const wanted = bandPowers(toSound(original), EDGES);
  const given = bandPowers(await resample(heard, original.sampleRate), EDGES, original.samples.length);
  const [wantedPowers, givenPowers] = [wanted.map(sum), given.map(sum)];
  const loudest = peakOf(wantedPowers);
  if (loudest === 0) return undefined;
  if (peakOf(givenPowers) === 0) return 0;

  const gain = sum(wantedPowers) / sum(givenPowers);
  const floor = FLOOR_SHARE * loudest;
  const scores = wanted.flatMap((bands, frame) => {
    if (wantedPowers[frame] < PAUSE_SHARE * loudest) return [];
    const errors = bands.map((power, band) => decibels((gain * given[frame][band] + floor) / (power + floor)) ** 2);
    return [1 / (1 + sum(errors) / errors.length / HALF_SCORE_DB ** 2)];
  });
  return sum(scores) / scores.length;
}
