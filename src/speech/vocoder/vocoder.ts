import type { Predictor } from '../dsp/linear-prediction.ts';
import type { Format } from './format.ts';

/** What the encoder must know of a format's synthesiser. */
export interface Vocoder extends Format {
  /** The samples by which a knot is heard after its time. */
  lag: number;
  /** The edges of the bands whose voicing the first flags give, as fractions of the sample rate. */
  voicingEdges: readonly number[];
  /** A filter A(z / zeros) / A(z / poles) that follows the synthesis filter 1 / A(z). */
  enhancement?: { zeros: number; poles: number };
  /** The limit of the taps of A(z), if the decoder works them out. */
  largestTap?: number;
  /** The angles, in radians, of a predictor. */
  anglesOf(predictor: Predictor): Float64Array;
  /** Works out A(z) from the cosines of the angles. It must be linear in each of them. */
  multiplyOut(cosines: Float64Array, polynomial: Float64Array): void;
  /** The index of the quantiser for a ceiling in bits per slot. */
  quantiserFor(bitsPerSlot: number): number;
}
