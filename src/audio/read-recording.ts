/** Reads somebody's recording, in whichever format its content shows. A format's library loads when it is needed. */
import { InputError } from '../support/errors.ts';
import { readBytes } from '../support/files.ts';
import { decodeAiff } from './formats/aiff.ts';
import { decodeFramed, type FramedCodec } from './formats/framed.ts';
import { ADPCM_OPENINGS, decodeWavAdpcm } from './formats/wav-adpcm.ts';
import type { DecodedSound } from './mixer.ts';
import { MAX_SAMPLE_RATE, resample } from './resample.ts';
import { amplify, decibels, peakOf } from './sound.ts';
import { bytesOf, findChunks, MAX_WAV_BYTES, type Refuse, refuser } from './wav/chunks.ts';
import { codingOf } from './wav/format.ts';
import { CONVERT_HINT, hasTag, isWav, mpegKindOf, skipLeadingId3 } from './wav/identify.ts';
import { decodeWav, type Extent } from './wav/read.ts';

const MIN_SAMPLE_RATE = 4000;
const MAX_MINUTES = 60;
/** Of all the channels together: as many as the largest WAV can hold. */
const MAX_SAMPLES = MAX_WAV_BYTES;

const MP3_IN_WAV = 85;
/** The first packet of an Ogg stream names its codec, and starts here. */
const OGG_PACKET_OFFSET = 28;
const OGG_CODECS: [tag: string, codec: FramedCodec][] = [
  ['\x01vorbis', 'Vorbis'],
  ['OpusHead', 'Opus'],
  ['\x7fFLAC', 'FLAC'],
];

interface Format {
  name: string;
  decode(check: (extent: Extent) => void): Promise<DecodedSound>;
}

function checkLimits({ sampleRate, channels, frames }: Extent, refuse: Refuse): void {
  if (!(sampleRate >= MIN_SAMPLE_RATE && sampleRate <= MAX_SAMPLE_RATE)) {
    refuse(`its sample rate is ${sampleRate} Hz; save it at a rate from ${MIN_SAMPLE_RATE} to ${MAX_SAMPLE_RATE} Hz`);
  }
  const minutes = Math.ceil(frames / sampleRate / 60);
  if (minutes > MAX_MINUTES) refuse(`it lasts ${minutes} minutes; the limit is ${MAX_MINUTES}, so split it`);
  if (frames * channels > MAX_SAMPLES) refuse(`its channels hold more than ${MAX_SAMPLES} samples; save it as mono`);
}

/** Nothing for what the WAV reader will take, or will refuse by name. */
function libraryFormatOf(file: Uint8Array, refuse: Refuse): Format | undefined {
  const bytes = skipLeadingId3(file);
  const framed = (name: FramedCodec, container: Parameters<typeof decodeFramed>[2], stream = bytes): Format => ({
    name,
    decode: (check) => decodeFramed(stream, name, container, check),
  });
  if (isWav(file)) {
    const chunks = findChunks(file, refuse);
    const coding = codingOf(chunks, refuse);
    if (coding in ADPCM_OPENINGS) return { name: 'ADPCM', decode: (check) => decodeWavAdpcm(chunks, coding, check) };
    return coding === MP3_IN_WAV ? framed('MP3', 'audio/mpeg', bytesOf(chunks.data)) : undefined;
  }
  if (hasTag(bytes, 0, 'OggS')) {
    const codec = OGG_CODECS.find(([tag]) => hasTag(bytes, OGG_PACKET_OFFSET, tag))?.[1];
    return codec
      ? framed(codec, 'audio/ogg')
      : refuse(`it is an Ogg file without Vorbis, Opus or FLAC; ${CONVERT_HINT}`);
  }
  if (hasTag(bytes, 0, 'fLaC')) return framed('FLAC', 'audio/flac');
  if (hasTag(bytes, 8, 'AIF')) return { name: 'AIFF', decode: (check) => decodeAiff(bytes, check) };
  return mpegKindOf(file) === 'MP3' ? framed('MP3', 'audio/mpeg') : undefined;
}

async function decodeAnyFormat(bytes: Uint8Array, file: string): Promise<DecodedSound> {
  const refuse = refuser(file);
  const check = (extent: Extent): void => checkLimits(extent, refuse);
  const format = libraryFormatOf(bytes, refuse);
  if (!format) return decodeWav(bytes, file, check);
  try {
    const sound = await format.decode(check);
    return sound.samples.length > 0 ? sound : refuse(`it is ${format.name} with no samples`);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const reason = error instanceof RangeError ? 'it is cut short' : (error as Error).message;
    return refuse(`cannot decode it as ${format.name} (${reason}); save it again, or ${CONVERT_HINT}`);
  }
}

export function readRecordingBytes(file: string): Uint8Array {
  return readBytes(file, MAX_WAV_BYTES);
}

/** Mono and within full scale; at `sampleRate`, or else at its own rate. */
export async function readRecording(file: string, sampleRate?: number): Promise<DecodedSound> {
  const sound = await decodeAnyFormat(readRecordingBytes(file), file);
  const peak = peakOf(sound.samples);
  if (peak > 1) sound.notes.push(`turned down by ${decibels(peak ** 2).toFixed(1)} dB, as it peaks above full scale`);
  return { ...sound, ...(await resample(peak > 1 ? amplify(sound, 1 / peak) : sound, sampleRate ?? sound.sampleRate)) };
}
