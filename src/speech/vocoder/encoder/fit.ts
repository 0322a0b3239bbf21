/** Fits an envelope to a target by Gauss-Newton steps, and says how the error grows around it. */

import { LSF_PI } from '../../dsp/fixed-lsf.ts';
import { autocorrelation, conditionAutocorrelation, levinson } from '../../dsp/linear-prediction.ts';
import { windowedFrame } from '../../dsp/window.ts';
import { OCTAVE } from '../arithmetic.ts';
import { envelopeSize, FIRST_ANGLE, GAIN } from '../format.ts';
import type { Vocoder } from '../vocoder.ts';
import { keepInBounds } from './bounds.ts';
import { addProduct, addScaled, factorise, solve } from './cholesky.ts';
import { BANDS, Hearing } from './hearing.ts';
import { SpectrumModel } from './spectrum-model.ts';
import { LOUDNESS_EXPONENT, loudnessError, loudnessOf, type Target } from './targets.ts';

/** Near the point where it was taken, the error of an envelope x is x^T curvature x - 2 pull^T x, and a constant. */
export interface Bowl {
  curvature: Float64Array;
  pull: Float64Array;
}

/** The best envelope for an instant by itself. */
export interface Fit extends Bowl {
  envelope: Float64Array;
}

const FIT_STEPS = 2;
const HALVINGS = 3;
/** Each value's curvature is raised by this share, since the bowl is true only nearby. */
const DAMPING = 0.1;
/** Keeps an angle that no harmonic cares about from wandering: a radian costs 20 times the target's weight. */
const STIFFNESS = 20 * (Math.PI / LSF_PI) ** 2;
/** For the first guess: see `conditionAutocorrelation`. */
const SMOOTHING = 0.008;
const NOISE_FLOOR = 1e-4;

export class Fitter {
  readonly vocoder: Vocoder;
  readonly hearing: Hearing;
  readonly model: SpectrumModel;

  constructor(vocoder: Vocoder, sampleRate: number) {
    this.vocoder = vocoder;
    this.hearing = new Hearing(sampleRate);
    this.model = new SpectrumModel(vocoder, this.hearing);
  }

  fit(signal: Float64Array, target: Target): Fit {
    let envelope = this.firstGuess(signal, target);
    for (let step = 0; step < FIT_STEPS; step++) {
      const { curvature, pull } = this.bowl(target, envelope, target.period);
      const error = loudnessError(target, this.model.powers);
      envelope = this.approach(target, envelope, solve(factorise(curvature, envelope.length), pull), error);
    }
    const { curvature, pull } = this.bowl(target, envelope, target.period);
    addProduct(pull.fill(0), curvature, envelope, 1);
    return { envelope, curvature, pull };
  }

  /** The bowl about `envelope`. If the band powers that it really gave were `heard`, they replace the model's. */
  bowl(target: Target, envelope: Float64Array, period: number, heard?: Float64Array): Bowl {
    const { slopes, powers } = this.model;
    const size = envelope.length;
    const curvature = new Float64Array(size * size);
    const pull = new Float64Array(size);
    this.model.differentiate(envelope, period);
    for (let band = 0; band < BANDS; band++) {
      const power = (heard ?? powers)[band];
      const loudness = loudnessOf(power + target.floor);
      const wanted = target.loudness[band];
      // The slope of the chord to the target rather than the tangent's, so that a band far too quiet is not overshot.
      const chord = Math.abs(wanted - loudness) < 1e-6 ? loudness : (wanted - loudness) / Math.log(wanted / loudness);
      const slope = (target.emphasis[band] * LOUDNESS_EXPONENT * chord * power) / (power + target.floor);
      const shortfall = target.emphasis[band] * (wanted - loudness);
      for (let row = 0, at = band * size; row < size; row++) {
        const factor = slope * slopes[at + row];
        pull[row] += factor * shortfall;
        for (let i = 0; i <= row; i++) curvature[row * size + i] += factor * slope * slopes[at + i];
      }
    }
    for (let row = 0; row < size; row++) {
      curvature[row * size + row] += DAMPING * curvature[row * size + row] + STIFFNESS * target.weight;
      for (let i = 0; i < row; i++) curvature[i * size + row] = curvature[row * size + i];
    }
    addProduct(pull, curvature, envelope, 1);
    return { curvature, pull };
  }

  /** Plain linear prediction, at the level that makes it as loud as the target. */
  private firstGuess(signal: Float64Array, target: Target): Float64Array {
    const { vocoder, model } = this;
    const lags = autocorrelation(windowedFrame(signal, target.centre, this.hearing.window), vocoder.order);
    const angles = vocoder.anglesOf(levinson(conditionAutocorrelation(lags, SMOOTHING, NOISE_FLOOR)));
    const envelope = new Float64Array(envelopeSize(vocoder));
    for (const [i, angle] of angles.entries()) envelope[FIRST_ANGLE + i] = (angle * LSF_PI) / Math.PI;
    keepInBounds(vocoder, envelope);

    model.predict(envelope, target.period);
    let [wanted, given] = [0, 0];
    for (let band = 0; band < BANDS; band++) {
      wanted += target.emphasis[band] * target.loudness[band];
      given += target.emphasis[band] * loudnessOf(model.powers[band]);
    }
    envelope[GAIN] = (OCTAVE * Math.log2(wanted / given)) / (2 * LOUDNESS_EXPONENT);
    keepInBounds(vocoder, envelope);
    return envelope;
  }

  /** Goes from `start` to `goal`, or part of the way, if that brings the error below `error`. */
  private approach(target: Target, start: Float64Array, goal: Float64Array, error: number): Float64Array {
    for (let halving = 0; halving < HALVINGS; halving++) {
      const share = 0.5 ** halving;
      const envelope = start.map((value) => value * (1 - share));
      addScaled(envelope, goal, share);
      keepInBounds(this.vocoder, envelope);
      this.model.predict(envelope, target.period);
      if (loudnessError(target, this.model.powers) < error) return envelope;
    }
    return start;
  }
}
