/**
 * Waveform matching gives a weak band too little energy, since a quiet mismatch costs less than a loud one. So what the
 * first pass lost in each band is added to the target beforehand, and the mask is raised to match. The excitation then
 * comes out much as before, for the same bits, while the envelope carries the boost: a postfilter that costs the
 * decoder nothing.
 */
import { SUBFRAME_SAMPLES } from '../format.ts';
import { type AuditoryBands, type BandGrid, DAC_NOISE, rowOf, smoothInFrequency, smoothInTime } from './bands.ts';

/** The envelope can follow only a boost that is smooth over about this many subframes and bands. */
const SMOOTHING_SUBFRAMES = 2;
const SMOOTHING_BANDS = 0.85;
/** 12 dB. */
const GREATEST_BOOST = 16;
const NEGLIGIBLE_POWER = DAC_NOISE / 2;
/** The mask rises a little less than the target, which gives a boosted band a few more bits. */
const MASK_EXPONENT = 0.92;
const EQUALISER_ORDER = 10;

/** The power gains that would bring `given` up to `wanted`. */
export function boostsFor(wanted: BandGrid, given: BandGrid): BandGrid {
  // A mean of the ratios of amplitude, weighted only lightly by power, so that a formant does not hide the loss beside it.
  const weights = new Float32Array(wanted.length);
  const kept = new Float32Array(wanted.length);
  for (let at = 0; at < wanted.length; at++) {
    const amplitude = Math.sqrt(wanted[at] + NEGLIGIBLE_POWER);
    weights[at] = Math.sqrt(amplitude);
    kept[at] = (weights[at] * Math.sqrt(given[at] + NEGLIGIBLE_POWER)) / amplitude;
  }
  for (const grid of [weights, kept]) smoothInFrequency(smoothInTime(grid, SMOOTHING_SUBFRAMES), SMOOTHING_BANDS);
  return weights.map((weight, at) => Math.min(Math.max((weight / kept[at]) ** 2, 1), GREATEST_BOOST));
}

export const boostMask = (mask: BandGrid, boosts: BandGrid): BandGrid =>
  mask.map((power, at) => power * Math.exp(MASK_EXPONENT * Math.log(boosts[at])));

/** Applies the boosts with a minimum-phase filter, as the envelope is, so that the ideal excitation stays the same. */
export function equaliserFor(bands: AuditoryBands): (speech: Float32Array, boosts: BandGrid) => Float32Array {
  const fitBoosts = bands.allPoleFitter(EQUALISER_ORDER, () => 1);
  return (speech, boosts) => {
    const output = new Float32Array(speech.length);
    for (let start = 0; start < speech.length; start += SUBFRAME_SAMPLES) {
      const { polynomial, error } = fitBoosts(rowOf(boosts, start / SUBFRAME_SAMPLES));
      const gain = Math.sqrt(error);
      for (let n = start, end = Math.min(start + SUBFRAME_SAMPLES, speech.length); n < end; n++) {
        let sample = gain * speech[n];
        for (let k = Math.min(EQUALISER_ORDER, n); k > 0; k--) sample -= polynomial[k] * output[n - k];
        output[n] = sample;
      }
    }
    return output;
  };
}
