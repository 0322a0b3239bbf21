import type { Coder } from '../coder.ts';
import { decode } from './decoder.ts';
import { encoderFor } from './encoder/encode.ts';
import { TABLES } from './tables.generated.ts';

export const celp: Coder = {
  encode: encoderFor(TABLES),
  decode: (stream, put) => decode(stream, put, TABLES),
};
