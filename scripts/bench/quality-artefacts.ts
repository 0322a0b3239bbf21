/** Counts what a vocoder adds that measures of band levels pass over. All take samples at 8 kHz. */
import { decibels, energyOf, peakOf } from '../../src/audio/sound.ts';
import { trackPitch } from '../../src/speech/pitch/track.ts';

/** The greatest value of a 10-bit DAC. */
const DAC_PEAK = 32_704;
/** A blip is up to 100 ms of sound, 30 dB below the peak, with at least 24 ms of silence on either side. */
const LONGEST_BLIP = 800;
const BLIP_SHARE = 10 ** (-30 / 20);
const SHORTEST_SILENCE = 192;
const STEADY_CORRELATION = 0.8;
const HOP = 64;

export const isClipped = (samples: Int16Array): boolean => peakOf(samples) >= DAC_PEAK;

export function countBlips(samples: Int16Array): number {
  const islands: { start: number; end: number }[] = [];
  for (const [n, sample] of samples.entries()) {
    if (sample === 0) continue;
    const open = islands.at(-1);
    if (open !== undefined && n - open.end < SHORTEST_SILENCE) open.end = n + 1;
    else islands.push({ start: n, end: n + 1 });
  }
  const faint = BLIP_SHARE * peakOf(samples);
  return islands.filter(({ start, end }) => end - start <= LONGEST_BLIP && peakOf(samples.subarray(start, end)) < faint)
    .length;
}

/** Wherever the original is steadily voiced, the change of level in `heard` from one pitch period to the next, in dB. */
export function shimmerOf(original: Int16Array, heard: Int16Array): number[] {
  const instants = { first: 0, hop: HOP, count: Math.ceil(original.length / HOP) };
  return trackPitch(Float64Array.from(original), 8000, instants).flatMap(({ period, correlation }, index) => {
    const [centre, length] = [index * HOP, Math.round(period)];
    if (correlation < STEADY_CORRELATION || centre < length || centre + length > heard.length) return [];
    const [before, after] = [centre - length, centre].map((at) => energyOf(heard.subarray(at, at + length)) + length);
    return [Math.abs(decibels(after / before))];
  });
}
