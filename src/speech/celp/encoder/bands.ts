/** The power of speech in auditory bands, subframe by subframe, and filters that follow a curve over those bands. */
import { hannWindow, SpectrumAnalyser, sum } from '../../../audio/spectrum.ts';
import { levinson, type Predictor } from '../../dsp/linear-prediction.ts';
import { SUBFRAME_SAMPLES } from '../format.ts';

export const BANDS = 22;
/** Auditory bands are about equally wide below this frequency, and widen in proportion above it. */
export const KNEE_HZ = 400;
/** The power of the DAC's rounding error, at the coder's scale. */
export const DAC_NOISE = 21;

const FFT_SIZE = 256;
const BINS = FFT_SIZE / 2 + 1;
const WINDOW_SECONDS = 0.025;

/** A row of BANDS values for each subframe, end to end: a long phrase has too many rows for an array each. */
export type BandGrid = Float32Array;

export const rowOf = (grid: BandGrid, subframe: number): Float32Array =>
  grid.subarray(subframe * BANDS, (subframe + 1) * BANDS);

export class AuditoryBands {
  private readonly sampleRate: number;
  /** Overlapping triangles over the bins, which sum to 1 at each. */
  private readonly triangles: Float64Array[];
  /** Each triangle from its first bin to its last, scaled to give a mean power. */
  private readonly filters: { firstBin: number; shape: Float64Array }[];
  private readonly windowLength: number;
  private readonly analyser: SpectrumAnalyser;

  constructor(sampleRate: number) {
    const placeOf = (bin: number): number => Math.log1p((bin * sampleRate) / FFT_SIZE / KNEE_HZ);
    const places = Float64Array.from({ length: BINS }, (_, bin) => ((BANDS - 1) * placeOf(bin)) / placeOf(BINS - 1));
    const window = hannWindow(Math.round(WINDOW_SECONDS * sampleRate));
    const windowEnergy = sum(window.map((value) => value * value));
    this.sampleRate = sampleRate;
    this.triangles = Array.from({ length: BANDS }, (_, band) =>
      places.map((at) => Math.max(0, 1 - Math.abs(at - band))),
    );
    this.filters = this.triangles.map((triangle) => {
      const scale = sum(triangle) * windowEnergy;
      const shape = triangle.filter((height) => height > 0).map((height) => height / scale);
      return { firstBin: triangle.findIndex((height) => height > 0), shape };
    });
    this.windowLength = window.length;
    this.analyser = new SpectrumAnalyser(window, FFT_SIZE);
  }

  /** The mean power of a bin in each band. */
  powers(speech: Float32Array): BandGrid {
    const subframes = Math.ceil(speech.length / SUBFRAME_SAMPLES);
    const grid = new Float32Array(subframes * BANDS);
    for (let t = 0; t < subframes; t++) {
      const spectrum = this.analyser.powerAt(speech, Math.round((t + 0.5) * SUBFRAME_SAMPLES - this.windowLength / 2));
      for (let band = 0; band < BANDS; band++) {
        const { firstBin, shape } = this.filters[band];
        let power = 0;
        for (let i = 0; i < shape.length; i++) power += shape[i] * spectrum[firstBin + i];
        grid[t * BANDS + band] = power;
      }
    }
    return grid;
  }

  /** Makes a function that fits an all-pole model to a spectrum: a power for each band, times `density`. */
  allPoleFitter(order: number, density: (hertz: number, angle: number) => number): (powers: Float32Array) => Predictor {
    const basis = this.triangles.map((triangle) => {
      const lags = new Float64Array(order + 1);
      triangle.forEach((height, bin) => {
        if (height === 0) return;
        const angle = (Math.PI * bin) / (BINS - 1);
        const width = (bin === 0 || bin === BINS - 1 ? 0.5 : 1) / (BINS - 1);
        const power = height * width * density((bin * this.sampleRate) / FFT_SIZE, angle);
        for (let lag = 0; lag <= order; lag++) lags[lag] += power * Math.cos(lag * angle);
      });
      return lags;
    });
    const lags = new Float64Array(order + 1);
    return (powers) => {
      lags.fill(0);
      for (let band = 0; band < BANDS; band++) {
        for (let lag = 0; lag <= order; lag++) lags[lag] += powers[band] * basis[band][lag];
      }
      return levinson(lags);
    };
  }
}

/** Smooths each band over time, forwards and then backwards, so that it falls by 1/e in `subframes`. In place. */
export function smoothInTime(grid: BandGrid, subframes: number): BandGrid {
  const decay = Math.exp(-1 / subframes);
  for (let at = BANDS; at < grid.length; at++) grid[at] += decay * (grid[at - BANDS] - grid[at]);
  for (let at = grid.length - BANDS - 1; at >= 0; at--) grid[at] += decay * (grid[at + BANDS] - grid[at]);
  return grid;
}

/** Smooths each row, upwards and then downwards, so that it falls by 1/e in `bands`. In place. */
export function smoothInFrequency(grid: BandGrid, bands: number): BandGrid {
  const decay = Math.exp(-1 / bands);
  for (let row = 0; row < grid.length; row += BANDS) {
    for (let at = row + 1; at < row + BANDS; at++) grid[at] += decay * (grid[at - 1] - grid[at]);
    for (let at = row + BANDS - 2; at >= row; at--) grid[at] += decay * (grid[at + 1] - grid[at]);
  }
  return grid;
}
