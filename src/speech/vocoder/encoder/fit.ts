/** Fits an envelope to a target by Gauss-Newton steps, and says how the error grows around it. */

import { LSF_PI } from '../../dsp/fixed-lsf.ts';
import { autocorrelation, conditionAutocorrelation, levinson } from '../../dsp/linear-prediction.ts';
import { windowedFrame } from '../../dsp/window.ts';
import { OCTAVE } from '../arithmetic.ts';
import { envelopeSize, FIRST_ANGLE, GAIN } from '../format.ts';
import type { Vocoder } from '../vocoder.ts';
import { keepInBounds } from './bounds.ts';
import { addProduct, addScaled, factorise, solve } from './cholesky.ts';
import { AuditoryFilterbank, BANDS } from './filterbank.ts';
import { SpectrumModel } from './spectrum-model.ts';
import { LOUDNESS_EXPONENT, loudnessError, loudnessOf, type Target } from './targets.ts';

/** Near the point of linearisation, an envelope x has the error x^T curvature x - 2 linearTerm^T x + a constant. */
export interface QuadraticModel {
  curvature: Float64Array;
  linearTerm: Float64Array;
}

/** The best envelope for an instant by itself. */
export interface Fit extends QuadraticModel {
  envelope: Float64Array;
}

const FIT_STEPS = 2;
const HALVINGS = 3;
/** Each value's curvature is raised by this share, since the quadratic model holds only nearby (Levenberg-Marquardt). */
const DAMPING = 0.1;
/** Keeps an angle that no harmonic cares about from wandering: a radian costs 20 times the target's weight. */
const REGULARISATION = 20 * (Math.PI / LSF_PI) ** 2;
/** For the first guess: see `conditionAutocorrelation`. */
const SMOOTHING = 0.008;
const NOISE_FLOOR = 1e-4;

/** The dot product of two rows of bands. */
function overBands(a: Float64Array, rowOfA: number, b: Float64Array, rowOfB: number): number {
  let sum = 0;
  for (let i = rowOfA * BANDS, j = rowOfB * BANDS, end = i + BANDS; i < end; i++, j++) sum += a[i] * b[j];
  return sum;
}

export class Fitter {
  readonly vocoder: Vocoder;
  readonly filterbank: AuditoryFilterbank;
  readonly model: SpectrumModel;
  /** Each band's weighted shortfall in loudness; and for each value of the envelope, a row of the bands' slopes. */
  private readonly shortfalls = new Float64Array(BANDS);
  private readonly jacobian: Float64Array;
  private readonly result: QuadraticModel;

  constructor(vocoder: Vocoder, sampleRate: number) {
    this.vocoder = vocoder;
    this.filterbank = new AuditoryFilterbank(sampleRate);
    this.model = new SpectrumModel(vocoder, this.filterbank);
    const size = envelopeSize(vocoder);
    this.jacobian = new Float64Array(size * BANDS);
    this.result = { curvature: new Float64Array(size * size), linearTerm: new Float64Array(size) };
  }

  fit(signal: Float64Array, target: Target): Fit {
    let envelope = this.firstGuess(signal, target);
    for (let step = 0; step < FIT_STEPS; step++) {
      const { curvature, linearTerm } = this.quadraticModel(target, envelope, target.period);
      const error = loudnessError(target, this.model.powers);
      envelope = this.lineSearch(target, envelope, solve(factorise(curvature, envelope.length), linearTerm), error);
    }
    const { curvature, linearTerm } = this.quadraticModel(target, envelope, target.period);
    addProduct(linearTerm.fill(0), curvature, envelope, 1);
    return { envelope, curvature: curvature.slice(), linearTerm: linearTerm.slice() };
  }

  /** The error about `envelope`, valid until the next call. Band powers that were `measured` replace the predicted ones. */
  quadraticModel(target: Target, envelope: Float64Array, period: number, measured?: Float64Array): QuadraticModel {
    const { jacobian, shortfalls } = this;
    const size = envelope.length;
    const { curvature, linearTerm } = this.result;
    this.model.differentiate(envelope, period);
    this.linearise(target, measured ?? this.model.powers, size);
    for (let row = 0; row < size; row++) {
      linearTerm[row] = overBands(jacobian, row, shortfalls, 0);
      for (let i = 0; i <= row; i++) {
        curvature[row * size + i] = curvature[i * size + row] = overBands(jacobian, row, jacobian, i);
      }
      curvature[row * size + row] += DAMPING * curvature[row * size + row] + REGULARISATION * target.weight;
    }
    addProduct(linearTerm, curvature, envelope, 1);
    return this.result;
  }

  private linearise({ loudness: wanted, emphasis, floor }: Target, powers: Float64Array, size: number): void {
    const { jacobian, shortfalls } = this;
    const { slopes } = this.model;
    for (let band = 0; band < BANDS; band++) {
      const loudness = loudnessOf(powers[band] + floor);
      const gap = wanted[band] - loudness;
      // The slope of the chord to the target rather than the tangent's, so that a band far too quiet is not overshot.
      const chord = Math.abs(gap) < 1e-6 ? loudness : gap / Math.log(wanted[band] / loudness);
      const slope = (emphasis[band] * LOUDNESS_EXPONENT * chord * powers[band]) / (powers[band] + floor);
      shortfalls[band] = emphasis[band] * gap;
      for (let row = 0; row < size; row++) jacobian[row * BANDS + band] = slope * slopes[band * size + row];
    }
  }

  /** Plain linear prediction, at the level that makes it as loud as the target. */
  private firstGuess(signal: Float64Array, target: Target): Float64Array {
    const { vocoder, model } = this;
    const lags = autocorrelation(windowedFrame(signal, target.centre, this.filterbank.window), vocoder.order);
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

  /** Backtracks: goes from `start` to `goal`, or part of the way, if that brings the error below `error`. */
  private lineSearch(target: Target, start: Float64Array, goal: Float64Array, error: number): Float64Array {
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
