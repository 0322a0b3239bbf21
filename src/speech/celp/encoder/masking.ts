/**
 * The perceptual weighting. Speech hides noise that lies near it in frequency and in time, so the error is measured
 * against a mask: the power in each auditory band, partly of the moment and partly of the syllable around it.
 * One measure thus shapes the noise within a subframe and shares the bits between subframes.
 */
import { hannWindow, SpectrumAnalyser, sum } from '../../../audio/spectrum.ts';
import { levinson } from '../../dsp/linear-prediction.ts';
import { EMPHASIS, SUBFRAME_SAMPLES } from '../format.ts';

export const WEIGHTING_ORDER = 16;

const FFT_SIZE = 256;
const BINS = FFT_SIZE / 2 + 1;
const WINDOW_SECONDS = 0.025;
const BANDS = 22;
/** Auditory bands are about equally wide below this frequency, and widen in proportion above it. */
const KNEE_HZ = 400;
const BANDWIDTH_EXPONENT = 0.8;
/** The speaker of a talking product gives out nothing much below this. */
const LOWEST_HZ = 100;

/** The syllable's power falls by 1/e over this time, either way. */
const SYLLABLE_SECONDS = 0.08;
/** The mask is a weighted geometric mean of the moment, the syllable and, with what is left, the whole phrase. */
const MOMENT_SHARE = 0.44;
const SYLLABLE_SHARE = 0.2;
/** A syllable this far below the phrase's power counts as a pause. */
const PAUSE_RATIO = 0.002;
/** No band is taken to lie further than this below the syllable's mean power. */
const BAND_RANGE = 0.00003;
/** The power of the DAC's rounding error, at the coder's scale. */
const DAC_NOISE = 21;

interface Band {
  /** Its triangle over the bins from `firstBin`, scaled to a sum of 1. */
  firstBin: number;
  shape: Float64Array;
  /** The autocorrelation that it adds to the mask for each unit of power. */
  lags: Float64Array;
}

/** The noise that a frequency can take, beside others of equal power, on the emphasised signal. */
function tolerance(hertz: number, angle: number): number {
  const emphasis = EMPHASIS / 0x8000;
  const rumble = 1 + (LOWEST_HZ / Math.max(hertz, LOWEST_HZ / 2)) ** 4;
  const bandwidth = ((hertz + KNEE_HZ) / 1000) ** BANDWIDTH_EXPONENT;
  return rumble * bandwidth * (1 + emphasis * emphasis - 2 * emphasis * Math.cos(angle));
}

function auditoryBands(sampleRate: number): Band[] {
  const hertzOf = (bin: number): number => (bin * sampleRate) / FFT_SIZE;
  const placeOf = (bin: number): number => Math.log1p(hertzOf(bin) / KNEE_HZ);
  return Array.from({ length: BANDS }, (_, band) => {
    const triangle = Float64Array.from({ length: BINS }, (_, bin) =>
      Math.max(0, 1 - Math.abs(((BANDS - 1) * placeOf(bin)) / placeOf(BINS - 1) - band)),
    );
    const lags = new Float64Array(WEIGHTING_ORDER + 1);
    triangle.forEach((height, bin) => {
      const angle = (Math.PI * bin) / (BINS - 1);
      const width = (bin === 0 || bin === BINS - 1 ? 0.5 : 1) / (BINS - 1);
      const power = height * width * tolerance(hertzOf(bin), angle);
      for (let lag = 0; lag < lags.length; lag++) lags[lag] += power * Math.cos(lag * angle);
    });
    const area = sum(triangle);
    const shape = triangle.filter((height) => height > 0).map((height) => height / area);
    return { firstBin: triangle.findIndex((height) => height > 0), shape, lags };
  });
}

/** For each subframe, the power in each band. */
function bandPowers(speech: Float32Array, sampleRate: number, bands: Band[]): Float64Array[] {
  const window = hannWindow(Math.round(WINDOW_SECONDS * sampleRate));
  const windowEnergy = sum(window.map((value) => value * value));
  const analyser = new SpectrumAnalyser(window, FFT_SIZE);
  return Array.from({ length: Math.ceil(speech.length / SUBFRAME_SAMPLES) }, (_, subframe) => {
    const spectrum = analyser.powerAt(speech, Math.round((subframe + 0.5) * SUBFRAME_SAMPLES - window.length / 2));
    const powers = new Float64Array(BANDS);
    bands.forEach(({ firstBin, shape }, band) => {
      for (let i = 0; i < shape.length; i++) powers[band] += (shape[i] * spectrum[firstBin + i]) / windowEnergy;
    });
    return powers;
  });
}

/** Smooths over time, forwards and then backwards. */
function spreadInTime(powers: Float64Array[], decay: number): Float64Array[] {
  const spread = powers.map((row) => row.slice());
  for (const rows of [spread, spread.toReversed()]) {
    for (let t = 1; t < rows.length; t++) {
      for (let band = 0; band < BANDS; band++) rows[t][band] += decay * (rows[t - 1][band] - rows[t][band]);
    }
  }
  return spread;
}

/** The power of the phrase while it speaks: a mean in which louder moments count for more, and pauses for nothing. */
function speakingPower(moments: Float64Array[]): number {
  const levels = Float64Array.from(moments, (powers) => Math.sqrt(sum(powers) / BANDS + DAC_NOISE));
  return (sum(levels.map((level) => level * level)) / sum(levels)) ** 2;
}

/** For each subframe, the FIR filter that weights the error of the emphasised speech: the inverse of its mask. */
export function weightingFilters(speech: Float32Array, sampleRate: number): Float64Array[] {
  const bands = auditoryBands(sampleRate);
  const moments = bandPowers(speech, sampleRate, bands);
  const syllables = spreadInTime(moments, Math.exp(-SUBFRAME_SAMPLES / (SYLLABLE_SECONDS * sampleRate)));
  const phrasePower = speakingPower(moments);
  return moments.map((moment, t) => {
    const syllablePower = sum(syllables[t]) / BANDS + DAC_NOISE;
    const floor = DAC_NOISE + BAND_RANGE * syllablePower;
    const pause = 1 + (PAUSE_RATIO * phrasePower) / syllablePower;
    const scale = pause * phrasePower ** (1 - MOMENT_SHARE - SYLLABLE_SHARE);
    const lags = new Float64Array(WEIGHTING_ORDER + 1);
    for (let band = 0; band < BANDS; band++) {
      const mask = scale * (moment[band] + floor) ** MOMENT_SHARE * (syllables[t][band] + floor) ** SYLLABLE_SHARE;
      for (let lag = 0; lag < lags.length; lag++) lags[lag] += mask * bands[band].lags[lag];
    }
    const { polynomial, error } = levinson(lags);
    return polynomial.map((coefficient) => coefficient / Math.sqrt(error));
  });
}
