import { NATURAL_VOICE } from '../../coder.ts';
import { type Format, knotSize, SLOT } from '../format.ts';
import { setExcitation } from '../knots.ts';
import { Timeline } from '../timeline.ts';
import type { KnotSequence } from './run.ts';

/** What the decoder would play for runs whose envelopes need not be quantised yet. */
export function render(format: Format, runs: KnotSequence[], length: number): Float64Array {
  const output = new Float64Array(length + SLOT);
  for (const { times, excitation, envelopes } of runs) {
    let at = times[0] * SLOT;
    const put = (sample: number): void => {
      output[at++] = sample;
    };
    const timeline = new Timeline(format, put, NATURAL_VOICE);
    let from = new Int16Array(knotSize(format));
    for (const [knot, { logPeriod, voicing }] of excitation.entries()) {
      const to = new Int16Array(knotSize(format));
      to.set(envelopes[knot]);
      setExcitation(to, from, format, logPeriod, voicing);
      const slots = knot === 0 ? 0 : times[knot] - times[knot - 1];
      for (let slot = 0; slot < slots; slot++) timeline.speak(SLOT, { from, to, slot, slots });
      from = to;
    }
  }
  return output.subarray(0, length);
}
