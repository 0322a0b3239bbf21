import type { Coder } from '../coder.ts';
import { decodeStream } from '../vocoder/decode.ts';
import { encoderFor } from '../vocoder/encoder/encode.ts';
import { melpVocoder } from './vocoder.ts';

export const melp: Coder = {
  encode: encoderFor(melpVocoder),
  decode: (stream, put, voice) => decodeStream(melpVocoder, stream, put, voice),
};
