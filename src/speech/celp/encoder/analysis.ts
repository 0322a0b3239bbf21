/** What a pass of the encoder aims at: the speech, its weighting filters and its envelopes. */
import { LSF_PI } from '../../dsp/fixed-lsf.ts';
import { autocorrelation, conditionAutocorrelation, levinson, type Predictor } from '../../dsp/linear-prediction.ts';
import { lsfWeights, polynomialToLsf } from '../../dsp/lsf.ts';
import { sineSquaredWindow, windowedFrame } from '../../dsp/window.ts';
import { EMPHASIS, FRAME_SAMPLES, ORDER, SUBFRAME_SAMPLES, SUBFRAMES } from '../format.ts';
import { AuditoryBands, BANDS, type BandGrid, rowOf } from './bands.ts';
import { tolerance } from './masking.ts';
import { applyFir, dot, subframeVector } from './vectors.ts';

const WEIGHTING_ORDER = 16;
/** The samples of the past that the weighting and synthesis filters need. */
export const FILTER_MEMORY = Math.max(WEIGHTING_ORDER, ORDER);

const DC_CUTOFF_HZ = 15;
const ENVELOPE_WINDOW = 288;
const ENVELOPE_SMOOTHING = 0.005;
const ENVELOPE_FLOOR = 0.00003;
/** White noise of about the DAC's rounding error, under the window. It gives silence a flat envelope. */
const SILENCE_ENERGY = 4 * ENVELOPE_WINDOW;
/** Errors count this much more in the lowest frequencies, and this much less in the highest. */
const LSF_TILT = 0.5;

export interface SubframeAnalysis {
  /** The emphasised speech: FILTER_MEMORY samples of the past, then the subframe. */
  speech: Float64Array;
  weighting: Float64Array;
  /** The weighted error that silence would leave. */
  energy: number;
}

export interface FrameAnalysis {
  subframes: SubframeAnalysis[];
  /** The envelope of the last subframe, in the decoder's unit. */
  lsf: Float64Array;
  lsfWeights: Float64Array;
  /** From 0 for any sound that the DAC can give, to 1 for digital silence. */
  silence: number;
  /** The sum of the subframes'. */
  energy: number;
}

/** At half scale, which leaves room for the emphasis. Smoothing the offset both ways keeps the waveform's phase. */
export function withoutDc(samples: Int16Array, sampleRate: number): Float32Array {
  const follow = (2 * Math.PI * DC_CUTOFF_HZ) / sampleRate;
  const speech = new Float32Array(samples.length);
  let offset = samples.reduce((sum, sample) => sum + sample, 0) / samples.length;
  for (let n = 0; n < samples.length; n++) {
    offset += follow * (samples[n] - offset);
    speech[n] = offset;
  }
  for (let n = samples.length - 1; n >= 0; n--) {
    offset += follow * (speech[n] - offset);
    speech[n] = (samples[n] - offset) / 2;
  }
  return speech;
}

/** Padded with FILTER_MEMORY zeros in front, and a subframe of them behind. */
function emphasise(speech: Float32Array): Float64Array {
  const padded = new Float64Array(FILTER_MEMORY + speech.length + SUBFRAME_SAMPLES);
  for (let n = 0; n < speech.length; n++) {
    padded[FILTER_MEMORY + n] += speech[n];
    padded[FILTER_MEMORY + n + 1] -= (EMPHASIS / 0x8000) * speech[n];
  }
  return padded;
}

function envelopeOf(frame: Float64Array): Pick<FrameAnalysis, 'lsf' | 'lsfWeights' | 'silence'> {
  const lags = conditionAutocorrelation(autocorrelation(frame, ORDER), ENVELOPE_SMOOTHING, ENVELOPE_FLOOR);
  lags[0] += SILENCE_ENERGY;
  const radians = polynomialToLsf(levinson(lags).polynomial);
  const unit = Math.PI / LSF_PI;
  return {
    silence: SILENCE_ENERGY / lags[0],
    lsf: radians.map((frequency) => frequency / unit),
    lsfWeights: lsfWeights(radians).map((weight, i) => weight * unit * unit * (1 + LSF_TILT * Math.cos(radians[i]))),
  };
}

/** Holds the filters for one sample rate, and nothing of a recording. */
export class Analyser {
  readonly bands: AuditoryBands;
  private readonly fitMask: (mask: Float32Array) => Predictor;
  private readonly window = sineSquaredWindow(ENVELOPE_WINDOW);

  constructor(sampleRate: number) {
    this.bands = new AuditoryBands(sampleRate);
    this.fitMask = this.bands.allPoleFitter(WEIGHTING_ORDER, tolerance);
  }

  /** Each subframe's weighting filter is the inverse of its row of `mask`. */
  frames(speech: Float32Array, mask: BandGrid): FrameAnalysis[] {
    const emphasised = emphasise(speech);
    const weighted = subframeVector();
    const all = Array.from({ length: mask.length / BANDS }, (_, index): SubframeAnalysis => {
      const { polynomial: weighting, error } = this.fitMask(rowOf(mask, index));
      const scale = 1 / Math.sqrt(error);
      for (let k = 0; k < weighting.length; k++) weighting[k] *= scale;
      const speech = emphasised.subarray(index * SUBFRAME_SAMPLES, (index + 1) * SUBFRAME_SAMPLES + FILTER_MEMORY);
      applyFir(weighting, speech, weighted);
      return { speech, weighting, energy: dot(weighted, weighted) };
    });
    return Array.from({ length: Math.ceil(all.length / SUBFRAMES) }, (_, index) => {
      const subframes = all.slice(index * SUBFRAMES, (index + 1) * SUBFRAMES);
      const centre = FILTER_MEMORY + (index + 1) * FRAME_SAMPLES - SUBFRAME_SAMPLES / 2;
      const energy = subframes.reduce((total, subframe) => total + subframe.energy, 0);
      return { subframes, energy, ...envelopeOf(windowedFrame(emphasised, centre, this.window)) };
    });
  }
}
