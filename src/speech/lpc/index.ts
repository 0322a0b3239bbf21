import { type Coder, NATURAL_VOICE } from '../coder.ts';
import { decodeStream } from '../vocoder/decode.ts';
import { encoderFor } from '../vocoder/encoder/encode.ts';
import { lpcVocoder } from './vocoder.ts';

export const lpc: Coder = {
  encode: encoderFor(lpcVocoder),
  decode: (stream, put) => decodeStream(lpcVocoder, stream, put, NATURAL_VOICE),
};
