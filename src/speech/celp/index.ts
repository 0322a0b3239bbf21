import type { Coder } from '../coder.ts';
import { decode } from './decoder.ts';
import { encode } from './encoder/encode.ts';
import { TABLES } from './tables.generated.ts';

export const celp: Coder = {
  encode: (job, stream) => encode(job, stream, TABLES),
  decode: (stream, put) => decode(stream, put, TABLES),
};
