/** The power in overlapping bands about one critical band wide, under a short window. */

import { SpectrumAnalyser } from '../../../audio/spectrum.ts';
import { sineSquaredWindow } from '../../dsp/window.ts';

export const BANDS = 22;
/** A tone's frequency is rounded to one of this many steps between 0 and pi. */
export const GRID = 512;

const SPECTRUM_SIZE = 256;
const WINDOW_SECONDS = 0.025;
const PERIODS_WITHOUT_RIPPLE = 2.7;
const LOWEST_HZ = 50;
/** Bands are evenly spaced below this frequency, and logarithmically above. */
const KNEE_HZ = 300;
const NEGLIGIBLE_SHARE = 0.003;

/** Weights for a few neighbouring bins or bands, from `first` up. */
export interface SparseWeights {
  first: number;
  weights: Float64Array;
}

function trimmed(weights: Float64Array, least: number): SparseWeights {
  const first = Math.max(
    weights.findIndex((weight) => weight > least),
    0,
  );
  return { first, weights: weights.slice(first, weights.findLastIndex((weight) => weight > least) + 1) };
}

export class AuditoryFilterbank {
  readonly sampleRate: number;
  readonly window: Float64Array;
  /** The middle of each band, as a step of the grid. */
  readonly centres: number[];
  /** For a tone at each step of the grid, the share of its power that each band takes. */
  readonly toneShares: SparseWeights[];
  private readonly filters: SparseWeights[];
  private readonly spectra: SpectrumAnalyser;

  constructor(sampleRate: number) {
    const window = sineSquaredWindow(Math.round(WINDOW_SECONDS * sampleRate));
    const energy = window.reduce((sum, weight) => sum + weight * weight, 0);
    this.sampleRate = sampleRate;
    this.window = window.map((weight) => weight / Math.sqrt(energy));
    this.spectra = new SpectrumAnalyser(this.window, SPECTRUM_SIZE);

    const warp = (hertz: number): number => Math.log((hertz + KNEE_HZ) / (LOWEST_HZ + KNEE_HZ));
    const spacing = warp(sampleRate / 2) / BANDS;
    const bins = Float64Array.from(
      { length: SPECTRUM_SIZE / 2 + 1 },
      (_, bin) => warp((bin * sampleRate) / SPECTRUM_SIZE) / spacing,
    );
    const bands = Array.from({ length: BANDS }, (_, band) => band + 0.5);
    const triangle = (middle: number): Float64Array => bins.map((at) => Math.max(0, 1 - Math.abs(at - middle)));
    this.filters = bands.map((middle) => trimmed(triangle(middle), 0));
    this.centres = bands.map((middle) => {
      const hertz = (LOWEST_HZ + KNEE_HZ) * Math.exp(middle * spacing) - KNEE_HZ;
      return Math.round((2 * GRID * hertz) / sampleRate);
    });
    this.toneShares = Array.from({ length: GRID + 1 }, (_, step) => this.sharesOfTone((Math.PI * step) / GRID));
  }

  /**
   * The mean square, in each band, of the signal about `centre`. Under the window, the power of a low voice ripples with
   * its pulses, and knots that followed the ripple would shimmer. It cancels between two windows half a period apart.
   */
  bandPowers(signal: Float64Array, centre: number, period = 0): Float64Array {
    const powers = new Float64Array(BANDS);
    const offsets = period > this.window.length / PERIODS_WITHOUT_RIPPLE ? [-period / 4, period / 4] : [0];
    for (const offset of offsets) this.addPowers(powers, signal, centre + offset, 1 / offsets.length);
    return powers;
  }

  private addPowers(powers: Float64Array, signal: Float64Array, centre: number, share: number): void {
    const spectrum = this.spectra.powerAt(signal, Math.round(centre - this.window.length / 2));
    for (let band = 0; band < BANDS; band++) {
      const { first, weights } = this.filters[band];
      let sum = 0;
      for (let i = 0; i < weights.length; i++) sum += weights[i] * spectrum[first + i];
      powers[band] += (2 * share * sum) / SPECTRUM_SIZE;
    }
  }

  /** A sine and a cosine together have a mean square of 1, whatever the phase. */
  private sharesOfTone(frequency: number): SparseWeights {
    const { length } = this.window;
    const [sine, cosine] = [Math.sin, Math.cos].map((wave) => {
      const tone = new Float64Array(length);
      for (let n = 0; n < length; n++) tone[n] = wave(frequency * n);
      return this.bandPowers(tone, length / 2);
    });
    return trimmed(
      sine.map((power, band) => power + cosine[band]),
      NEGLIGIBLE_SHARE,
    );
  }
}
