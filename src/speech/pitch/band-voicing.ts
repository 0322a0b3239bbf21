import { SpectrumAnalyser } from '../../audio/spectrum.ts';
import { sineSquaredWindow } from '../dsp/window.ts';

const WINDOW = 192;
const SPECTRUM_SIZE = 256;

/** Measures, band by band, how closely a signal repeats after one pitch period. */
export class BandVoicing {
  private readonly early = new SpectrumAnalyser(sineSquaredWindow(WINDOW), SPECTRUM_SIZE);
  private readonly late = new SpectrumAnalyser(sineSquaredWindow(WINDOW), SPECTRUM_SIZE);
  private readonly edges: number[];

  /** `edges` are fractions of the sample rate, from 0 to 0.5. */
  constructor(edges: readonly number[]) {
    this.edges = edges.map((edge) => Math.round(edge * SPECTRUM_SIZE));
  }

  /** The coherence in each band, from 0 to 1. It ignores phase, so a fraction of a sample in the period does no harm. */
  measure(signal: Float64Array, centre: number, period: number): number[] {
    const { edges } = this;
    const lag = Math.round(period);
    const early = this.early.spectrumAt(signal, centre - WINDOW / 2 - (lag >> 1));
    const late = this.late.spectrumAt(signal, centre - WINDOW / 2 - (lag >> 1) + lag);
    return edges.slice(1).map((end, band) => {
      let [real, imaginary, earlyPower, latePower] = [0, 0, 0, 0];
      for (let i = 2 * edges[band]; i < 2 * end; i += 2) {
        real += early[i] * late[i] + early[i + 1] * late[i + 1];
        imaginary += early[i] * late[i + 1] - early[i + 1] * late[i];
        earlyPower += early[i] ** 2 + early[i + 1] ** 2;
        latePower += late[i] ** 2 + late[i + 1] ** 2;
      }
      return Math.hypot(real, imaginary) / Math.sqrt(earlyPower * latePower + 1);
    });
  }
}
