import { type Coder, NATURAL_VOICE } from '../coder.ts';
import { decodeStream } from '../vocoder/decode.ts';
import { encodeStream } from '../vocoder/encode.ts';
import { lpcVocoder } from './vocoder.ts';

export const lpc: Coder = {
  encode: (job, stream) => encodeStream(lpcVocoder, job, stream),
  decode: (stream, put) => decodeStream(lpcVocoder, stream, put, NATURAL_VOICE),
};
