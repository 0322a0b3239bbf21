/** Tells the WAV files that the harness made from recordings, so that it replaces only the former. */
import { readStart } from '../../support/files.ts';
import { MAX_WAV_BYTES } from './chunks.ts';
import { isLfsPointer } from './identify.ts';
import { DATA_SIZE_OFFSET, encodeWav, HEADER_BYTES, RIFF_SIZE_OFFSET } from './write.ts';

/** At its finest. */
const DAC_STEP = 32;
const RATE_OFFSET = 24;
/** The bytes of a header that depend on neither the length nor the rate. */
const FIXED_FIELDS = [
  [0, 4],
  [8, 24],
  [32, 40],
];

/** The standard chunk that names a file's software. */
const SIGNATURE = Buffer.from('LIST\x1a\0\0\0INFOISFT\x0e\0\0\0msp50-harness\0', 'latin1');

/** `either`: the DAC could have made it, and so could a recording of few bits. */
export type Origin = 'harness' | 'recording' | 'either';

function hasOurHeader(bytes: Buffer): boolean {
  const header = encodeWav({ samples: new Int16Array(), sampleRate: 8000 });
  return FIXED_FIELDS.every(([start, end]) => bytes.subarray(start, end).equals(header.subarray(start, end)));
}

export function holdsSound(file: string): boolean {
  const start = readStart(file);
  return start !== undefined && start.length > HEADER_BYTES && !isLfsPointer(start);
}

/** No microphone gives only multiples of the DAC's step. A file that is missing or holds no sound is no recording. */
export function originOf(file: string): Origin {
  const bytes = holdsSound(file) && readStart(file, MAX_WAV_BYTES);
  if (!bytes) return 'harness';
  if (bytes.subarray(-SIGNATURE.length).equals(SIGNATURE)) return 'harness';
  if (!hasOurHeader(bytes)) return 'recording';
  let bits = 0;
  for (let offset = HEADER_BYTES; offset + 1 < bytes.length; offset += 2) bits |= bytes.readUInt16LE(offset);
  if (bits % DAC_STEP !== 0) return 'recording';
  // The talk library starts from silence.
  return (bytes[HEADER_BYTES] | bytes[HEADER_BYTES + 1]) === 0 ? 'harness' : 'either';
}

/** The length of a file whose header is as the harness writes it; nothing for any other. */
export function plainLengthOf(file: string): { seconds: number; sampleRate: number } | undefined {
  const header = readStart(file, HEADER_BYTES);
  if (header?.length !== HEADER_BYTES || !hasOurHeader(header)) return undefined;
  const sampleRate = header.readUInt32LE(RATE_OFFSET);
  return { seconds: header.readUInt32LE(DATA_SIZE_OFFSET) / 2 / sampleRate, sampleRate };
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
