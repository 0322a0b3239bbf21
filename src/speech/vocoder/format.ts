/**
 * What MELP and LPC have in common. Both describe speech by knots at uneven times, and draw straight lines between
 * them. A knot is a row of words, each 0 to 32767:
 *
 *     log gain, an angle for each pole, log pitch period, a strength for each voicing flag
 *
 * The gain and the angles together are its envelope.
 */
import { OCTAVE } from './arithmetic.ts';

/** Knots fall on a grid of this many samples, at either sample rate. */
export const SLOT = 64;
export const MAX_FRAME_SLOTS = 16;

export const GAIN = 0;
export const FIRST_ANGLE = 1;

/** Periods count eighths of a sample, and last from 16 to 256 samples. */
export const PERIOD_PARTS = 8;
export const MIN_LOG_PERIOD = 7 * OCTAVE;
export const MAX_LOG_PERIOD = 11 * OCTAVE;
export const FIRST_LOG_PERIOD = 9 * OCTAVE;

export const STEP_SIZES = 4;

/** The trained part of a stream's meaning. */
export interface Quantiser {
  /** What a change of one adds to a component of the envelope, from fine to coarse. */
  steps: readonly number[];
  /** The same for the log period. */
  pitchStep: number;
  /** The share of each component that carries over to the next knot, in Q15. */
  memory: readonly number[];
  /** The envelope is `mean` plus `basis` (square, by rows, in Q15) times the components. */
  mean: readonly number[];
  basis: readonly number[];
  /** The probabilities of a 0 for the range coder, in 256ths, laid out as `Contexts` says. */
  odds: readonly number[];
}

/** One pitch period, or a short stretch of unvoiced sound. */
export interface Period {
  /** The values on the line between two knots where the period starts. */
  knot: Int16Array;
  samples: number;
  /** The size of its pulse, such that pulses of any period have the same power; 0 if it has none. */
  height: number;
  /** What to take off every sample so that the pulses have no mean. */
  offset: number;
  /** Eighths of a sample by which the pulse is late. */
  phase: number;
}

export interface Synthesiser {
  startPeriod(period: Period): void;
  /** The next sample. `noise` is a new random word. */
  next(noise: number): number;
}

export interface Format {
  order: number;
  /** The first flag says whether a knot is voiced at all. */
  flags: number;
  /** The flag that makes pulses aperiodic, if there is one. */
  jitterFlag?: number;
  /** The strength of the first flag from which a period has a pulse. */
  voicedFrom: number;
  /** A stream opens by choosing one of these; their number is a power of two. */
  quantisers: readonly Quantiser[];
  /** Angles keep this far from 0 and from pi. */
  margin: number;
  /** Whether the angles are line spectral frequencies, which must also ascend, a margin apart. */
  ascending: boolean;
  createSynthesiser(): Synthesiser;
}

export const envelopeSize = ({ order }: Format): number => FIRST_ANGLE + order;
export const pitchIndex = envelopeSize;
export const flagIndex = (format: Format, flag: number): number => pitchIndex(format) + 1 + flag;
export const knotSize = (format: Format): number => flagIndex(format, format.flags);
