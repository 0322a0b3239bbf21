/** A stream is pauses and runs of frames, by turns: the twin of firmware/talk/vocoder/vocoder.asm. */
import type { Voice } from '../coder.ts';
import { RangeDecoder } from '../dsp/range-coder.ts';
import type { PhraseReader } from '../phrase/reader.ts';
import { FieldReader } from './fields.ts';
import { type Format, SLOT } from './format.ts';
import { KnotPair } from './knots.ts';
import { Timeline } from './timeline.ts';

export function decodeStream(format: Format, stream: PhraseReader, put: (sample: number) => void, voice: Voice): void {
  const decoder = new RangeDecoder(stream);
  const quantiser = format.quantisers[decoder.plain(Math.log2(format.quantisers.length))];
  const fields = new FieldReader(decoder, format, quantiser.odds);
  const knots = new KnotPair(format, quantiser);
  const timeline = new Timeline(format, put, voice);

  let slots = 0;
  let slot = 0;
  for (let count = stream.takeSamples(SLOT); count > 0; count = stream.takeSamples(SLOT)) {
    if (slot === slots) {
      const runGoesOn = slots > 0 && fields.goesOn();
      slot = slots = 0;
      if (!runGoesOn) {
        if (fields.pauses()) {
          timeline.pause(count);
          continue;
        }
        knots.advance(fields.knot(0));
      }
      slots = fields.frameSlots();
      knots.advance(fields.knot(slots));
    }
    timeline.speak(count, { from: knots.from, to: knots.to, slot: slot++, slots });
  }
}
