import type { Coder } from '../coder.ts';
import { decodeStream } from '../vocoder/decode.ts';
import { encodeStream } from '../vocoder/encode.ts';
import { melpVocoder } from './vocoder.ts';

export const melp: Coder = {
  encode: (job, stream) => encodeStream(melpVocoder, job, stream),
  decode: (stream, put, voice) => decodeStream(melpVocoder, stream, put, voice),
};
