/** Predicts the band powers that a knot will sound with, and how they change with its envelope. */
import { LSF_PI } from '../../dsp/fixed-lsf.ts';
import { OCTAVE } from '../arithmetic.ts';
import { envelopeSize, FIRST_ANGLE, GAIN } from '../format.ts';
import type { Vocoder } from '../vocoder.ts';
import { type AuditoryFilterbank, BANDS, GRID } from './filterbank.ts';

/** A gain of 1 gives the excitation this mean square at the output. */
const UNIT_POWER = 0.25;
/** Noise is modelled as a comb of tones too close for the window to tell apart. */
const NOISE_PERIOD = 100;
/** Changing pulses leak about this share of a harmonic's power to below the first, where the filter must not boost it. */
const RUMBLE = 0.01;

export class SpectrumModel {
  /** The result of `predict`. */
  readonly powers = new Float64Array(BANDS);
  /** The result of `differentiate`: for each band, the slope of its log power against each value of the envelope. */
  readonly slopes: Float64Array;
  private readonly vocoder: Vocoder;
  private readonly filterbank: AuditoryFilterbank;
  private readonly taps: number;
  /** cos(k w) and sin(k w) for every tap k, at each step w of the grid. */
  private readonly real: Float64Array;
  private readonly imaginary: Float64Array;
  private readonly cosines: Float64Array;
  private readonly polynomial: Float64Array;
  private readonly nudged: Float64Array;
  /** For each band, the slope of its log power against each tap of A(z). */
  private readonly tapSlopes: Float64Array;
  private readonly toneSlopes: Float64Array;

  constructor(vocoder: Vocoder, filterbank: AuditoryFilterbank) {
    const taps = vocoder.order + 1;
    const angle = (index: number): number => (Math.PI * Math.floor(index / taps) * (index % taps)) / GRID;
    this.vocoder = vocoder;
    this.filterbank = filterbank;
    this.taps = taps;
    this.real = Float64Array.from({ length: (GRID + 1) * taps }, (_, index) => Math.cos(angle(index)));
    this.imaginary = Float64Array.from({ length: (GRID + 1) * taps }, (_, index) => Math.sin(angle(index)));
    this.slopes = new Float64Array(BANDS * envelopeSize(vocoder));
    this.cosines = new Float64Array(vocoder.order);
    this.polynomial = new Float64Array(taps);
    this.nudged = new Float64Array(taps);
    this.tapSlopes = new Float64Array(BANDS * taps);
    this.toneSlopes = new Float64Array(taps);
  }

  /** `period` is in samples, and 0 for noise. */
  predict(envelope: Float64Array, period: number): void {
    this.evaluate(envelope, period, false);
  }

  /** As `predict`, and finds the slopes too. */
  differentiate(envelope: Float64Array, period: number): void {
    const { cosines, polynomial, nudged, tapSlopes, slopes, taps } = this;
    const size = envelope.length;
    this.evaluate(envelope, period, true);
    for (let band = 0; band < BANDS; band++) slopes[band * size + GAIN] = (2 * Math.LN2) / OCTAVE;
    for (let i = 0; i < cosines.length; i++) {
      const cosine = cosines[i];
      cosines[i] = cosine - (Math.sqrt(1 - cosine * cosine) * Math.PI) / LSF_PI;
      this.vocoder.multiplyOut(cosines, nudged);
      cosines[i] = cosine;
      for (let k = 1; k < taps; k++) nudged[k] -= polynomial[k];
      for (let band = 0; band < BANDS; band++) {
        let slope = 0;
        for (let k = 1; k < taps; k++) slope += tapSlopes[band * taps + k] * nudged[k];
        slopes[band * size + FIRST_ANGLE + i] = slope;
      }
    }
  }

  private evaluate(envelope: Float64Array, period: number, withSlopes: boolean): void {
    const { cosines, powers, tapSlopes, taps } = this;
    for (let i = 0; i < cosines.length; i++) cosines[i] = Math.cos((envelope[FIRST_ANGLE + i] * Math.PI) / LSF_PI);
    this.vocoder.multiplyOut(cosines, this.polynomial);
    powers.fill(Number.EPSILON);
    if (withSlopes) tapSlopes.fill(0);

    const spacing = (2 * GRID) / (period || NOISE_PERIOD);
    for (let tone = period ? spacing : spacing / 2; tone < GRID; tone += spacing) this.addTone(tone, 1, withSlopes);
    if (period) this.addTone(spacing / 4, RUMBLE, withSlopes);

    const level = (UNIT_POWER * 4 ** (envelope[GAIN] / OCTAVE) * spacing) / GRID;
    for (let band = 0; band < BANDS; band++) {
      if (withSlopes) for (let k = 1; k < taps; k++) tapSlopes[band * taps + k] /= powers[band];
      powers[band] *= level * this.enhance(band, withSlopes);
    }
  }

  private addTone(frequency: number, strength: number, withSlopes: boolean): void {
    const { powers, tapSlopes, toneSlopes, taps } = this;
    const step = Math.round(frequency);
    const power = strength / this.response(step, 1, withSlopes);
    const { first, weights } = this.filterbank.toneShares[step];
    for (let i = 0; i < weights.length; i++) {
      const share = weights[i] * power;
      powers[first + i] += share;
      if (withSlopes)
        for (let k = 1, at = (first + i) * taps; k < taps; k++) tapSlopes[at + k] -= share * toneSlopes[k];
    }
  }

  /** The enhancement filter is smooth, so its gain at the middle of a band stands for the band. */
  private enhance(band: number, withSlopes: boolean): number {
    const { enhancement } = this.vocoder;
    if (enhancement === undefined) return 1;
    const { tapSlopes, toneSlopes, taps } = this;
    const zeros = this.response(this.filterbank.centres[band], enhancement.zeros, withSlopes);
    if (withSlopes) for (let k = 1; k < taps; k++) tapSlopes[band * taps + k] += toneSlopes[k];
    const poles = this.response(this.filterbank.centres[band], enhancement.poles, withSlopes);
    if (withSlopes) for (let k = 1; k < taps; k++) tapSlopes[band * taps + k] -= toneSlopes[k];
    return zeros / poles;
  }

  /** The power gain of A(z / gamma) at a step of the grid; the slopes of its logarithm go to `toneSlopes`. */
  private response(step: number, gamma: number, withSlopes: boolean): number {
    const { polynomial, real, imaginary, toneSlopes, taps } = this;
    const at = step * taps;
    let x = 1;
    let y = 0;
    for (let k = 1, decay = gamma; k < taps; k++, decay *= gamma) {
      x += decay * polynomial[k] * real[at + k];
      y += decay * polynomial[k] * imaginary[at + k];
    }
    const power = x * x + y * y + Number.EPSILON;
    if (!withSlopes) return power;
    for (let k = 1, factor = (2 * gamma) / power; k < taps; k++, factor *= gamma) {
      toneSlopes[k] = factor * (x * real[at + k] + y * imaginary[at + k]);
    }
    return power;
  }
}
