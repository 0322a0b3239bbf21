/** Designs the fixed filters of MELP and LPC. */
import { PERIOD_PARTS } from '../../src/speech/vocoder/format.ts';

export interface PulseShape {
  taps: number;
  /** At a fraction f of half the sample rate, the pulse is delayed by `delay + spread × f^bend` samples. */
  delay: number;
  spread: number;
  bend: number;
}

const FREQUENCIES = 256;
/** No pulse can be delayed by part of a sample at half the sample rate, so its spectrum fades from here. */
const FLAT_UP_TO = 0.92;
/** Just under 1 in Q15, so that the middle taps of all bands add up to a word. */
const BAND_UNITY = 32760;

/** For each eighth of a sample of lateness, a pulse with a flat spectrum that is spread over time; in Q16. */
export function dispersedPulses({ taps, delay, spread, bend }: PulseShape): number[] {
  return Array.from({ length: PERIOD_PARTS * taps }, (_, index) => {
    const time = (index % taps) - delay - Math.floor(index / taps) / PERIOD_PARTS;
    let sum = 0;
    for (let step = 0; step < FREQUENCIES; step++) {
      const f = (step + 0.5) / FREQUENCIES;
      const size = Math.cos((Math.PI / 2) * Math.max(0, (f - FLAT_UP_TO) / (1 - FLAT_UP_TO)));
      sum += size * Math.cos(Math.PI * (f * time - (spread * f ** (bend + 1)) / (bend + 1)));
    }
    const tap = Math.round((0x10000 * sum) / FREQUENCIES);
    if (Math.abs(tap) > 0x7fff) throw new RangeError('the pulse is too peaked for a word: spread it further');
    return tap;
  });
}

/** Windowed-sinc band-pass filters that add up to a plain delay: a row of bands for each tap up to the middle; in Q15. */
export function bandTaps(edges: readonly number[], middle: number): number[] {
  return Array.from({ length: middle + 1 }, (_, tap) => middle - tap).flatMap((n) => {
    const lowPass = (edge: number): number => (n === 0 ? 2 * edge : Math.sin(2 * Math.PI * edge * n) / (Math.PI * n));
    const window = 0.6 + 0.4 * Math.cos((Math.PI * n) / (middle + 1));
    return edges.slice(1).map((edge, band) => Math.round(BAND_UNITY * window * (lowPass(edge) - lowPass(edges[band]))));
  });
}
