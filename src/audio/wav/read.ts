import { readBytes } from '../../support/files.ts';
import { type DecodedSound, Mixer } from '../mixer.ts';
import { type Pcm, toPcm } from '../sound.ts';
import { findChunks, MAX_WAV_BYTES, refuser, type WavChunks } from './chunks.ts';
import { readFormat } from './format.ts';

/** What a file's headers say of its sound. */
export interface Extent {
  sampleRate: number;
  channels: number;
  frames: number;
}

/** Decodes any uncompressed or G.711 WAV that has samples. `check` may refuse it before time goes into that. */
export function decodeWav(bytes: Uint8Array, file: string, check?: (extent: Extent) => void): DecodedSound {
  const refuse = refuser(file);
  const chunks = findChunks(bytes, refuse);
  const { channels, sampleRate, sampleBytes, sampleAt } = readFormat(chunks, refuse);
  const frames = Math.floor(chunks.data.byteLength / (channels * sampleBytes));
  if (frames === 0) refuse('it is a WAV with no samples');
  check?.({ sampleRate, channels, frames });
  const mixer = new Mixer(channels, frames);
  mixer.add(frames, (frame, channel) => sampleAt((frame * channels + channel) * sampleBytes));
  return mixer.finish(sampleRate, describeShortfall(chunks));
}

export function describeShortfall({ missingBytes }: WavChunks): string | undefined {
  return missingBytes > 0 ? `it is cut short: the last ${missingBytes} bytes of samples are missing` : undefined;
}

export function readWav(file: string): DecodedSound {
  return decodeWav(readBytes(file, MAX_WAV_BYTES), file);
}

/** Reads a WAV that must be whole, such as a golden, as 16-bit values. */
export function readPcm(file: string): Pcm {
  const bytes = readBytes(file, MAX_WAV_BYTES);
  const refuse = refuser(file);
  const chunks = findChunks(bytes, refuse);
  const shortfall = describeShortfall(chunks);
  if (shortfall) refuse(shortfall);
  const { channels, sampleBytes, sampleRate } = readFormat(chunks, refuse);
  const { buffer, byteOffset, byteLength } = chunks.data;
  const isAsWeWriteIt = channels === 1 && sampleBytes === 2 && chunks.littleEndian && byteOffset % 2 === 0;
  if (!isAsWeWriteIt || byteLength < 2) return toPcm(decodeWav(bytes, file));
  return { samples: new Int16Array(buffer, byteOffset, byteLength >> 1), sampleRate };
}
