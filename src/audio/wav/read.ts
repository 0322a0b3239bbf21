import { InputError } from '../../support/errors.ts';
import { readBytes } from '../../support/files.ts';
import { energyOf, type Pcm, type Sound, toPcm } from '../sound.ts';
import { findChunks, MAX_WAV_BYTES, type Refuse } from './chunks.ts';
import { readFormat, type WavFormat } from './format.ts';

/** Floating-point samples may pass full scale; beyond this they are damage, not sound. */
const MAX_FLOAT_SAMPLE = 2 ** 16;
/** A mix this much weaker than unrelated channels would give means that they cancel. */
const CANCELLING_POWER = 1 / 4;

/** A WAV file's sound, mixed down to mono. */
export interface Wav extends Sound {
  channels: number;
  /** What the user should be told, such as that channels were mixed. */
  notes: string[];
  /** What is probably wrong with the file, though it could be read. */
  warnings: string[];
}

function refuser(file: string): Refuse {
  return (message) => {
    throw new InputError({ file, message });
  };
}

/** Says what is wrong with a sound that a caller cannot use, before time goes into decoding it. */
export type Objection = (sampleRate: number, seconds: number) => string | undefined;

/** Decodes any uncompressed or G.711 WAV that has samples. `file` names it in messages. */
export function decodeWav(bytes: Uint8Array, file: string, object?: Objection): Wav {
  const refuse = refuser(file);
  const chunks = findChunks(bytes, refuse);
  const format = readFormat(chunks, refuse);
  const { channels, sampleRate, sampleBytes } = format;
  const frames = Math.floor(chunks.data.byteLength / (channels * sampleBytes));
  const objection = frames === 0 ? 'it is a WAV with no samples' : object?.(sampleRate, frames / sampleRate);
  if (objection !== undefined) refuse(objection);
  const { samples, channelEnergy, invalid } = mixDown(format, frames);

  const notes = channels > 1 ? [`mixed ${channels} channels down to mono`] : [];
  const warnings: string[] = [];
  if (chunks.missingBytes > 0)
    warnings.push(`it is cut short: the last ${chunks.missingBytes} bytes of samples are missing`);
  if (invalid > 0) warnings.push(`${invalid} of its samples are not valid numbers and were read as silence`);
  if (channels > 1 && energyOf(samples) < (CANCELLING_POWER * channelEnergy) / channels ** 2) {
    warnings.push('its channels cancel when mixed, so one is probably inverted; save a single channel instead');
  }
  return { samples, sampleRate, channels, notes, warnings };
}

interface Mix {
  samples: Float32Array;
  /** Of all the channels before they were mixed. */
  channelEnergy: number;
  invalid: number;
}

function mixDown({ channels, sampleBytes, sampleAt }: WavFormat, frames: number): Mix {
  const samples = new Float32Array(frames);
  let channelEnergy = 0;
  let invalid = 0;
  for (let frame = 0, offset = 0; frame < samples.length; frame++) {
    let sum = 0;
    for (let channel = 0; channel < channels; channel++, offset += sampleBytes) {
      const sample = sampleAt(offset);
      if (Math.abs(sample) <= MAX_FLOAT_SAMPLE) {
        sum += sample;
        channelEnergy += sample * sample;
      } else {
        invalid++;
      }
    }
    samples[frame] = sum / channels;
  }
  return { samples, channelEnergy, invalid };
}

export function readWav(file: string, object?: Objection): Wav {
  return decodeWav(readBytes(file, MAX_WAV_BYTES), file, object);
}

/** Reads a WAV that must be whole, such as a golden, as 16-bit values. */
export function readPcm(file: string): Pcm {
  const bytes = readBytes(file, MAX_WAV_BYTES);
  const refuse = refuser(file);
  const chunks = findChunks(bytes, refuse);
  if (chunks.missingBytes > 0) refuse(`it is cut short: the last ${chunks.missingBytes} bytes of samples are missing`);
  const { channels, sampleBytes, sampleRate } = readFormat(chunks, refuse);
  const { buffer, byteOffset, byteLength } = chunks.data;
  const isAsWeWriteIt = channels === 1 && sampleBytes === 2 && chunks.littleEndian && byteOffset % 2 === 0;
  if (!isAsWeWriteIt || byteLength < 2) return toPcm(decodeWav(bytes, file));
  return { samples: new Int16Array(buffer, byteOffset, byteLength >> 1), sampleRate };
}
