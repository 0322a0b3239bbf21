/** Tells the WAV files that the harness made from recordings, so that it replaces only the former. */
import { readStart } from '../../support/files.ts';
import { MAX_WAV_BYTES } from './chunks.ts';
import { isLfsPointer } from './identify.ts';
import { encodeWav, HEADER_BYTES, RIFF_SIZE_OFFSET } from './write.ts';

/** One step of the DAC at its finest, and one of a recording that was widened from 8 bits. */
const DAC_STEP = 32;
const BYTE_STEP = 256;
/** The bytes of a header that depend on neither the length nor the rate. */
const FIXED_FIELDS = [
  [0, 4],
  [8, 24],
  [32, 40],
];

/** The standard chunk that names a file's software. */
const SIGNATURE = Buffer.from('LIST\x1a\0\0\0INFOISFT\x0e\0\0\0msp50-harness\0', 'latin1');

/** `either`: the DAC could have made it, and so could widening a recording of 8 bits. */
export type Origin = 'harness' | 'recording' | 'either';

function hasOurHeader(bytes: Buffer): boolean {
  const header = encodeWav({ samples: new Int16Array(), sampleRate: 8000 });
  return FIXED_FIELDS.every(([start, end]) => bytes.subarray(start, end).equals(header.subarray(start, end)));
}

/** No microphone gives only multiples of the DAC's step. A file that is missing or holds no sound is no recording. */
export function originOf(file: string): Origin {
  const bytes = readStart(file, MAX_WAV_BYTES);
  if (!bytes || bytes.length <= HEADER_BYTES || isLfsPointer(bytes)) return 'harness';
  if (bytes.subarray(-SIGNATURE.length).equals(SIGNATURE)) return 'harness';
  if (!hasOurHeader(bytes)) return 'recording';
  let bits = 0;
  for (let offset = HEADER_BYTES; offset + 1 < bytes.length; offset += 2) bits |= bytes.readUInt16LE(offset);
  if (bits % DAC_STEP !== 0) return 'recording';
  // The PCM coder has 8 bits too, but the talk library starts from silence.
  return bits % BYTE_STEP !== 0 || (bytes[HEADER_BYTES] | bytes[HEADER_BYTES + 1]) === 0 ? 'harness' : 'either';
}

/** Adds the harness's name to a WAV whose samples would not give it away, such as one that was resampled. */
export function* signed(pieces: Iterable<Uint8Array>): Generator<Uint8Array> {
  let isHeader = true;
  for (const piece of pieces) {
    const bytes = isHeader ? Buffer.from(piece) : undefined;
    bytes?.writeUInt32LE(bytes.readUInt32LE(RIFF_SIZE_OFFSET) + SIGNATURE.length, RIFF_SIZE_OFFSET);
    isHeader = false;
    yield bytes ?? piece;
  }
  yield SIGNATURE;
}
