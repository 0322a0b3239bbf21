import type { Coder } from '../coder.ts';
import { PCM_BITS } from './profile.ts';

const BLOCK_SAMPLES = 64;
const DROPPED_BITS = 16 - PCM_BITS;
const MAX_CODE = 127;

/** Each sample is its top eight bits, in two's complement. */
export const pcm: Coder = {
  encode({ samples }, stream) {
    for (const sample of samples) {
      const code = Math.min(Math.round(sample / (1 << DROPPED_BITS)), MAX_CODE);
      stream.write(code & 0xff, PCM_BITS);
    }
  },

  decode(stream, put) {
    for (let count = stream.takeSamples(BLOCK_SAMPLES); count > 0; count = stream.takeSamples(BLOCK_SAMPLES)) {
      for (let index = 0; index < count; index++) put((stream.read(PCM_BITS) << 24) >> 16);
    }
  },
};
