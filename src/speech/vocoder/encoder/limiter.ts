/** Pulses in phase peak higher than the voice that they stand for. This finds where they would clip. */
import { peakOf } from '../../../audio/sound.ts';
import { OCTAVE } from '../arithmetic.ts';
import { GAIN, SLOT } from '../format.ts';
import type { Vocoder } from '../vocoder.ts';
import { render } from './render.ts';
import type { KnotSequence } from './run.ts';

/** A little below the top step of the DAC. */
export const HIGHEST_PEAK = 32_400;

/**
 * For the instant of each knot next to a peak that would clip, the octaves by which the highest such peak is too high.
 * `length` is that of the passage, in samples.
 */
export function findOvershoots(vocoder: Vocoder, runs: KnotSequence[], length: number): Map<number, number> {
  // Played at half the gain, so that the height of a clipped peak shows.
  const halved = runs.map((run) => ({
    ...run,
    envelopes: run.envelopes.map((envelope) => envelope.with(GAIN, Math.max(envelope[GAIN] - OCTAVE, 0))),
  }));
  const output = render(vocoder, halved, length);
  const overshoots = new Map<number, number>();
  for (const { times } of runs) {
    const heardAt = (knot: number): number => (knot < 0 ? times[0] : (times[knot] ?? times[times.length - 1])) * SLOT;
    for (const [knot, time] of times.entries()) {
      const peak = 2 * peakOf(output.subarray(heardAt(knot - 1), heardAt(knot + 1) + vocoder.lag));
      if (peak > HIGHEST_PEAK) overshoots.set(time, Math.log2(peak / HIGHEST_PEAK));
    }
  }
  return overshoots;
}
