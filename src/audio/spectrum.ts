import FFT from 'fft.js';
import type { Sound } from './sound.ts';

/** A Hann window without its zero end points. */
export function hannWindow(length: number): Float64Array {
  return Float64Array.from({ length }, (_, i) => 0.5 - 0.5 * Math.cos((2 * Math.PI * (i + 1)) / (length + 1)));
}

/** Takes the power spectra of windowed frames, reusing its buffers from one frame to the next. */
export class SpectrumAnalyser {
  private readonly fft: FFT;
  private readonly window: Float64Array;
  private readonly frame: Float64Array;
  private readonly complex: Float64Array;
  private readonly power: Float64Array;

  /** `size` is a power of two, at least the window's length. */
  constructor(window: Float64Array, size: number) {
    this.fft = new FFT(size);
    this.window = window;
    this.frame = new Float64Array(size);
    this.complex = new Float64Array(2 * size);
    this.power = new Float64Array(size / 2 + 1);
  }

  /** The real and imaginary part of each bin of the frame at `start`, valid until the next call. */
  spectrumAt(samples: ArrayLike<number>, start: number): Float64Array {
    const { window, frame, complex } = this;
    const end = Math.min(window.length, samples.length - start);
    frame.fill(0);
    for (let i = Math.max(-start, 0); i < end; i++) frame[i] = window[i] * samples[start + i];
    this.fft.realTransform(complex, frame);
    return complex;
  }

  /** The power in each bin, likewise. Beyond `samples` is silence. */
  powerAt(samples: ArrayLike<number>, start: number): Float64Array {
    const { power } = this;
    const complex = this.spectrumAt(samples, start);
    for (let bin = 0; bin < power.length; bin++) power[bin] = complex[2 * bin] ** 2 + complex[2 * bin + 1] ** 2;
    return power;
  }
}

const BAND_FRAME_SECONDS = 0.032;

/** For each half-overlapping frame of 32 ms, the power between each edge, in hertz, and the next. */
export function bandPowers(
  { samples, sampleRate }: Sound,
  edges: readonly number[],
  length = samples.length,
): number[][] {
  const hop = Math.round((BAND_FRAME_SECONDS * sampleRate) / 2);
  const size = 2 ** Math.ceil(Math.log2(2 * hop));
  const analyser = new SpectrumAnalyser(hannWindow(2 * hop), size);
  const bins = edges.map((hertz) => Math.round((hertz * size) / sampleRate));
  return Array.from({ length: Math.max(Math.floor(length / hop) - 1, 1) }, (_, frame) => {
    const power = analyser.powerAt(samples, frame * hop);
    return bins.slice(1).map((end, band) => sum(power.subarray(bins[band], end)));
  });
}

export function sampleAt(samples: Float32Array, index: number): number {
  return index >= 0 && index < samples.length ? samples[index] : 0;
}

/** The sum of `a[i] * b[i + lag]` for every lag from `-maxLag` to `maxLag`, at index `lag + maxLag`. */
export function crossCorrelate(a: ArrayLike<number>, b: ArrayLike<number>, maxLag: number): Float64Array {
  const size = 2 ** Math.ceil(Math.log2(Math.max(a.length, b.length, 2) + maxLag + 1));
  const fft = new FFT(size);
  const [first, second] = [a, b].map((signal) => {
    const padded = new Float64Array(size);
    const spectrum = new Float64Array(2 * size);
    padded.set(signal);
    fft.realTransform(spectrum, padded);
    fft.completeSpectrum(spectrum);
    return spectrum;
  });
  for (let i = 0; i < 2 * size; i += 2) {
    const real = first[i] * second[i] + first[i + 1] * second[i + 1];
    first[i + 1] = first[i] * second[i + 1] - first[i + 1] * second[i];
    first[i] = real;
  }
  fft.inverseTransform(second, first);
  return Float64Array.from({ length: 2 * maxLag + 1 }, (_, i) => second[2 * ((i - maxLag + size) % size)]);
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function indexOfLargest(values: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (values[i] > values[best]) best = i;
  return best;
}
