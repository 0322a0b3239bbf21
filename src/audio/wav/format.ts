/** Reads a WAV's "fmt " chunk and chooses how to decode its samples. */
import { FULL_SCALE } from '../sound.ts';
import type { Refuse, WavChunks } from './chunks.ts';
import { CONVERT_HINT } from './identify.ts';

const INTEGER = 1;
const FLOAT = 3;
const A_LAW = 6;
const MU_LAW = 7;
const EXTENSIBLE = 0xfffe;
const BASIC_FORMAT_BYTES = 14;
const SUBFORMAT_OFFSET = 24;
const MAX_HEADER_RATE = 2 ** 24;

const COMPRESSIONS: Record<number, string> = {
  2: 'Microsoft ADPCM',
  17: 'IMA ADPCM',
  49: 'GSM',
  80: 'MPEG audio',
  85: 'MP3',
  255: 'AAC',
  353: 'Windows Media Audio',
};

export interface WavFormat {
  channels: number;
  sampleRate: number;
  sampleBytes: number;
  /** The sample at a byte offset in the data chunk; full scale is ±1. */
  sampleAt: (offset: number) => number;
}

/** The number by which the format chunk says how the samples are coded. */
export function codingOf({ format, littleEndian }: WavChunks, refuse: Refuse): number {
  if (format.byteLength < BASIC_FORMAT_BYTES + 2) refuse('its "fmt " chunk is cut short');
  const field = (offset: number): number => format.getUint16(offset, littleEndian);
  if (field(0) !== EXTENSIBLE || format.byteLength < SUBFORMAT_OFFSET + 4) return field(0);
  // It opens a GUID. Big-endian writers disagree on whether it takes 16 or 32 bits there.
  return field(SUBFORMAT_OFFSET) || field(SUBFORMAT_OFFSET + 2);
}

export function readFormat(chunks: WavChunks, refuse: Refuse): WavFormat {
  const { format, littleEndian } = chunks;
  const field = (offset: number): number => format.getUint16(offset, littleEndian);
  const coding = codingOf(chunks, refuse);
  const [channels, sampleRate, frameBytes, bits] = [field(2), format.getUint32(4, littleEndian), field(12), field(14)];

  if (![INTEGER, FLOAT, A_LAW, MU_LAW].includes(coding)) {
    const name = COMPRESSIONS[coding] ?? `format 0x${coding.toString(16)}`;
    refuse(`its samples are compressed as ${name}; ${CONVERT_HINT}`);
  }
  if (channels === 0) refuse('its header gives it no channels');
  if (sampleRate === 0 || sampleRate > MAX_HEADER_RATE) refuse(`its header gives a sample rate of ${sampleRate} Hz`);

  // The frame size tells the container of a sample, unless it is too small to be true.
  const tightBytes = Math.ceil(bits / 8);
  const sampleBytes = frameBytes % channels === 0 ? Math.max(tightBytes, frameBytes / channels) : tightBytes;
  const sampleAt = sampleReader(coding, sampleBytes, bits, chunks);
  if (!sampleAt) refuse(`cannot read samples of ${bits} bits in ${sampleBytes} bytes; ${CONVERT_HINT}`);
  return { channels, sampleRate, sampleBytes, sampleAt };
}

function sampleReader(
  coding: number,
  bytes: number,
  bits: number,
  chunks: WavChunks,
): WavFormat['sampleAt'] | undefined {
  const { data, littleEndian } = chunks;
  if (coding === MU_LAW && bytes === 1) return (at) => expandMuLaw(data.getUint8(at)) / FULL_SCALE;
  if (coding === A_LAW && bytes === 1) return (at) => expandALaw(data.getUint8(at)) / FULL_SCALE;
  if (coding === FLOAT && bytes === 4) return (at) => data.getFloat32(at, littleEndian);
  if (coding === FLOAT && bytes === 8) return (at) => data.getFloat64(at, littleEndian);
  if (coding !== INTEGER || bits === 0) return undefined;
  if (bytes === 1) return (at) => (data.getUint8(at) - 128) / 128;
  if (bytes === 2) return (at) => data.getInt16(at, littleEndian) / FULL_SCALE;
  if (bytes === 3) {
    const [upper, lowest] = littleEndian ? [1, 0] : [0, 2];
    return (at) => (data.getInt16(at + upper, littleEndian) * 256 + data.getUint8(at + lowest)) / 2 ** 23;
  }
  if (bytes !== 4) return undefined;
  const shift = sitsInLowBits(chunks, bits) ? 32 - bits : 0;
  return (at) => (data.getInt32(at, littleEndian) << shift) / 2 ** 31;
}

/** A short sample belongs at the top of its 32 bits, but ALSA's recorder leaves it at the bottom of a plain WAV. */
function sitsInLowBits({ format, data, littleEndian }: WavChunks, bits: number): boolean {
  if (bits >= 32 || format.getUint16(0, littleEndian) === EXTENSIBLE) return false;
  for (let at = 0; at + 4 <= data.byteLength; at += 4) {
    const word = data.getInt32(at, littleEndian);
    const isExtended = word >>> bits === 0 || word >> (bits - 1) === -1;
    if (!isExtended) return false;
  }
  return true;
}

/** ITU-T G.711: a sign, a 3-bit segment and a 4-bit step, all inverted. */
export function expandMuLaw(byte: number): number {
  const code = ~byte;
  const bias = 0x84;
  const magnitude = ((((code & 0x0f) << 3) + bias) << ((code >> 4) & 7)) - bias;
  return code & 0x80 ? 0 - magnitude : magnitude;
}

/** ITU-T G.711: as µ-law, but every other bit is inverted and the first segment is linear. */
export function expandALaw(byte: number): number {
  const code = byte ^ 0x55;
  const segment = (code >> 4) & 7;
  const step = ((code & 0x0f) << 4) + 8;
  const magnitude = segment === 0 ? step : (step + 0x100) << (segment - 1);
  return code & 0x80 ? magnitude : -magnitude;
}
