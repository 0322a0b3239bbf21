import { endianness } from 'node:os';
import WavEncoder from 'wav-encoder';
import { writeWhole } from '../../support/files.ts';
import { type Pcm, type Sound, toSound } from '../sound.ts';

export const HEADER_BYTES = 44;
export const RIFF_SIZE_OFFSET = 4;
export const DATA_SIZE_OFFSET = 40;
const BYTES_PER_SAMPLE = 2;
const PIECE_SAMPLES = 1 << 16;

function encodePiece(piece: Sound | Pcm): Buffer {
  const { samples, sampleRate } = toSound(piece);
  // Only the symmetric scaling gives every 16-bit value back unchanged.
  const options = { float: false, bitDepth: 16, symmetric: true };
  return Buffer.from(WavEncoder.encode.sync({ sampleRate: Math.round(sampleRate), channelData: [samples] }, options));
}

/** A mono 16-bit WAV file in pieces, so that a long recording is never held twice. */
export function* wavPieces({ samples, sampleRate }: Sound | Pcm): Generator<Uint8Array> {
  const header = encodePiece({ samples: new Float32Array(), sampleRate });
  const dataBytes = samples.length * BYTES_PER_SAMPLE;
  header.writeUInt32LE(header.readUInt32LE(RIFF_SIZE_OFFSET) + dataBytes, RIFF_SIZE_OFFSET);
  header.writeUInt32LE(dataBytes, DATA_SIZE_OFFSET);
  yield header;
  if (samples instanceof Int16Array && endianness() === 'LE') {
    yield new Uint8Array(samples.buffer, samples.byteOffset, dataBytes);
    return;
  }
  for (let start = 0; start < samples.length; start += PIECE_SAMPLES) {
    const piece = { samples: samples.subarray(start, start + PIECE_SAMPLES), sampleRate } as Sound | Pcm;
    yield encodePiece(piece).subarray(HEADER_BYTES);
  }
}

export function encodeWav(sound: Sound | Pcm): Uint8Array {
  return Buffer.concat([...wavPieces(sound)]);
}

export function writeWav(file: string, sound: Sound | Pcm): void {
  writeWhole(file, wavPieces(sound));
}
