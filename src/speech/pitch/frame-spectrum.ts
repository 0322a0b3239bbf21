import FFT from 'fft.js';

export const SPECTRUM_SIZE = 256;

/** Takes the spectra of windowed frames, reusing its buffers. */
export class FrameSpectrum {
  private readonly fft = new FFT(SPECTRUM_SIZE);
  private readonly frame = new Float64Array(SPECTRUM_SIZE);
  private readonly spectrum = new Float64Array(2 * SPECTRUM_SIZE);
  private readonly window: Float64Array;

  constructor(window: Float64Array) {
    this.window = window;
  }

  /** The real and the imaginary part of each bin, valid until the next call. The signal is zero beyond its ends. */
  at(signal: Float64Array, centre: number): Float64Array {
    const { window, frame } = this;
    const start = Math.round(centre - window.length / 2);
    const end = Math.min(window.length, signal.length - start);
    frame.fill(0);
    for (let n = Math.max(0, -start); n < end; n++) frame[n] = signal[start + n] * window[n];
    this.fft.realTransform(this.spectrum, frame);
    return this.spectrum;
  }
}
