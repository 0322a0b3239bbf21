/**
 * The perceptual weighting. Speech hides noise that lies near it in frequency and in time, so the error is measured
 * against a mask: the power in each auditory band, partly of the moment and partly of the syllable around it.
 * One measure thus shapes the noise within a subframe and shares the bits between subframes.
 */
import { sum } from '../../../audio/spectrum.ts';
import { EMPHASIS, SUBFRAME_SAMPLES } from '../format.ts';
import { BANDS, type BandGrid, DAC_NOISE, KNEE_HZ, rowOf, smoothInTime } from './bands.ts';

const BANDWIDTH_EXPONENT = 0.9;
/** The speaker of a talking product gives out nothing much below this. */
const LOWEST_HZ = 100;

/** The syllable's power falls by 1/e over this time, either way. */
const SYLLABLE_SECONDS = 0.08;
/** The mask is a weighted geometric mean of the moment, the syllable and, with what is left, the whole phrase. */
const MOMENT_SHARE = 0.45;
const SYLLABLE_SHARE = 0.29;
/** A syllable this far below the phrase's power counts as a pause. */
const PAUSE_RATIO = 0.002;
/** No band is taken to lie further than this below the syllable's mean power. */
const BAND_RANGE = 0.00003;

/** The noise that a frequency can take, beside others of equal power, on the emphasised signal. */
export function tolerance(hertz: number, angle: number): number {
  const emphasis = EMPHASIS / 0x8000;
  const rumble = 1 + (LOWEST_HZ / Math.max(hertz, LOWEST_HZ / 2)) ** 4;
  const bandwidth = ((hertz + KNEE_HZ) / 1000) ** BANDWIDTH_EXPONENT;
  return rumble * bandwidth * (1 + emphasis * emphasis - 2 * emphasis * Math.cos(angle));
}

const meanPowers = (grid: BandGrid): Float64Array =>
  Float64Array.from({ length: grid.length / BANDS }, (_, t) => sum(rowOf(grid, t)) / BANDS + DAC_NOISE);

/** The power of the phrase while it speaks: a mean in which louder moments count for more, and pauses for nothing. */
function speakingPower(moments: BandGrid): number {
  const powers = meanPowers(moments);
  return (sum(powers) / sum(powers.map(Math.sqrt))) ** 2;
}

/** The mask of speech that has the band powers `moments`. */
export function maskOf(moments: BandGrid, sampleRate: number): BandGrid {
  const mask = smoothInTime(moments.slice(), (SYLLABLE_SECONDS * sampleRate) / SUBFRAME_SAMPLES);
  const phrasePower = speakingPower(moments);
  meanPowers(mask).forEach((syllablePower, t) => {
    const floor = DAC_NOISE + BAND_RANGE * syllablePower;
    const pause = 1 + (PAUSE_RATIO * phrasePower) / syllablePower;
    const scale = pause * phrasePower ** (1 - MOMENT_SHARE - SYLLABLE_SHARE);
    for (let at = t * BANDS; at < (t + 1) * BANDS; at++) {
      const logMask = MOMENT_SHARE * Math.log(moments[at] + floor) + SYLLABLE_SHARE * Math.log(mask[at] + floor);
      mask[at] = scale * Math.exp(logMask);
    }
  });
  return mask;
}
