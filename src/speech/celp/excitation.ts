/** The excitation: pulses from the fixed codebook, through a pitch filter whose memory is the adaptive codebook. */
import { filterTaps, multiplyHigh, saturate } from '../dsp/fixed.ts';
import {
  LAG_PHASES,
  LAGS,
  MIN_LAG,
  PITCH_GAINS,
  PITCH_TAPS,
  SUBFRAME_SAMPLES,
  type Subframe,
  type Tables,
} from './format.ts';

export type Pitch = Pick<Subframe, 'pitchGain' | 'lag' | 'band'>;

/** How many samples back the pitch filter's first tap lies. */
export function pitchReach(lag: number): number {
  return MIN_LAG + Math.floor(lag / LAG_PHASES) + PITCH_TAPS / 2;
}

/** An excitation buffer holds this much of the past, then one subframe. */
export const HISTORY_SAMPLES = pitchReach(LAGS - 1);
export const EXCITATION_SAMPLES = HISTORY_SAMPLES + SUBFRAME_SAMPLES;

export function pitchFilter(lag: number, band: number, tables: Tables): Int16Array {
  return tables.pitchFilters[band * LAG_PHASES + (lag % LAG_PHASES)];
}

/** The filter with its gain, in Q12. */
export function pitchTaps({ pitchGain, lag, band }: Pitch, tables: Tables): Int16Array {
  return pitchFilter(lag, band, tables).map((tap) => multiplyHigh(tap, PITCH_GAINS[pitchGain]));
}

/** Moves the buffer on by a subframe, and fills its end with the new one. */
export function advanceExcitation(excitation: Int16Array, subframe: Subframe, tables: Tables): void {
  const taps = pitchTaps(subframe, tables);
  const firstTap = HISTORY_SAMPLES - pitchReach(subframe.lag);
  const amplitude = tables.amplitudes[subframe.level];
  const { pulses } = subframe;
  excitation.copyWithin(0, SUBFRAME_SAMPLES);
  for (let n = 0; n < SUBFRAME_SAMPLES; n++) {
    const pulse = Math.sign(pulses[n]) * saturate(Math.abs(pulses[n]) * amplitude);
    excitation[HISTORY_SAMPLES + n] = saturate(pulse + filterTaps(taps, excitation, firstTap + n));
  }
}
