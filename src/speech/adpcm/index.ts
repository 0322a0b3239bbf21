import type { Coder } from '../coder.ts';
import { encodeAdpcm } from './encoder.ts';
import { CODE_BITS } from './profile.ts';
import { AdpcmState, OPENING_BITS, OPENING_SAMPLES } from './state.ts';

/** Four bits a sample, with a step and a four-tap predictor that both adapt to what has been decoded. */
export const adpcm: Coder = {
  encode: encodeAdpcm,

  decode(stream, put) {
    const state = new AdpcmState();
    for (let width = OPENING_BITS; ; width = CODE_BITS) {
      const count = stream.takeSamples(OPENING_SAMPLES);
      if (count === 0) return;
      for (let index = 0; index < count; index++) put(state.advance(state, stream.read(width) << (CODE_BITS - width)));
    }
  },
};
