/** The margins of time within which a run counts as its golden. All are in seconds. */
import { type Tolerance, toSamples } from '../../audio/compare/tolerance.ts';

/** The WAV does not hold the time before its first sample, so that may change by this much. */
export const FREE_START = 0.02;
/** After a phrase of another length, a firmware's timer or polling loop is met at another point of its period. */
export const TIMER_JITTER = 0.02;
/** What new data can add to the pause before it, while the decoder fills the buffer. */
export const DECODING_TIME = 0.003;
/** Moments this close are the same moment, met at another point of a DAC period. */
export const SAME_MOMENT = 0.001;
/** The end of a stopped phrase, which fades, and so is not the same as those samples of a longer one. */
export const FADE = 0.01;
/** The rounding of a time in the golden. */
export const ROUNDING = 0.0001;

/** How far the start of the first sound may move. */
export function allowedStart(tolerance: Tolerance | undefined, sampleRate: number): number {
  return Math.max(FREE_START + toSamples(tolerance?.shift, sampleRate) / sampleRate, tolerance?.pause ?? 0) + ROUNDING;
}
