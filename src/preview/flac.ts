/** A small FLAC writer (RFC 9639) for the sound in a page: mono, with the fixed predictors and one Rice partition. */

import type { Pcm } from '../audio/sound.ts';
import { BitWriter } from '../speech/phrase/bits.ts';

const BLOCK_SAMPLES = 512;
const SAMPLE_BITS = 16;
const MAX_ORDER = 4;
const MAX_RICE_PARAMETER = 14;
const SUBFRAME = { constant: 0, fixed: 8 };

class ByteWriter extends BitWriter {
  /** The last byte is padded with zeros. */
  toBytes(): Uint8Array {
    return Buffer.from(this.toWords().buffer)
      .swap16()
      .subarray(0, Math.ceil(this.bitLength / 8));
  }
}

function crcOf(bytes: Uint8Array, width: number, polynomial: number): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte << (width - 8);
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc >> (width - 1) ? polynomial : 0)) & ((1 << width) - 1);
  }
  return crc;
}

function streamHeader({ samples, sampleRate }: Pcm): Uint8Array {
  // The only metadata block. The sizes of the frames and the MD5 may be left as zeros.
  const header = Buffer.concat([Buffer.from('fLaC\x80\0\0\x22', 'latin1')], 42);
  header.writeUInt16BE(BLOCK_SAMPLES, 8);
  header.writeUInt16BE(BLOCK_SAMPLES, 10);
  header.writeUInt32BE(Math.round(sampleRate) * 2 ** 12 + ((SAMPLE_BITS - 1) << 4), 18);
  header.writeUInt32BE(samples.length, 22);
  return header;
}

/** The predictor of each order leaves the differences of the one before. */
function bestResidual(samples: Int32Array): { order: number; folded: Int32Array; sum: number } {
  let best = { order: 0, folded: samples, sum: Number.POSITIVE_INFINITY };
  for (let order = 0, residual = samples; order <= MAX_ORDER && residual.length > 0; order++) {
    const folded = residual.map((value) => (value << 1) ^ (value >> 31));
    const sum = folded.reduce((total, value) => total + value, 0);
    if (sum < best.sum) best = { order, folded, sum };
    const before = residual;
    residual = before.subarray(1).map((value, index) => value - before[index]);
  }
  return best;
}

function writeSubframe(block: Int16Array, stream: BitWriter): void {
  if (block.every((sample) => sample === block[0])) {
    stream.write(SUBFRAME.constant << 1, 8);
    stream.write(block[0] & 0xffff, SAMPLE_BITS);
    return;
  }
  // The DAC leaves the low bits of every sample empty.
  const bitsInUse = block.reduce((all, sample) => all | sample, 0);
  const wasted = 31 - Math.clz32(bitsInUse & -bitsInUse);
  const samples = Int32Array.from(block, (sample) => sample >> wasted);
  const { order, folded, sum } = bestResidual(samples);
  stream.write(((SUBFRAME.fixed + order) << 1) | (wasted > 0 ? 1 : 0), 8);
  if (wasted > 0) stream.write(1, wasted);
  for (const sample of samples.subarray(0, order)) stream.write(sample & (0xffff >> wasted), SAMPLE_BITS - wasted);
  const parameter = Math.min(MAX_RICE_PARAMETER, Math.floor(Math.log2(Math.max(1, sum / folded.length))));
  // Six zeros choose Rice coding and a single partition.
  stream.write(parameter, 6 + 4);
  for (const value of folded) {
    for (let zeros = value >> parameter; zeros > 0; zeros -= 16) stream.write(0, Math.min(zeros, 16));
    stream.write((1 << parameter) | (value & ((1 << parameter) - 1)), parameter + 1);
  }
}

/** As UTF-8 codes a character, but for any number. */
function frameNumber(number: number): number[] {
  if (number < 0x80) return [number];
  const tail = Math.ceil((32 - Math.clz32(number) - 6) / 5);
  const rest = Array.from({ length: tail }, (_, index) => 0x80 | ((number >> (6 * (tail - 1 - index))) & 0x3f));
  return [((0xff80 >> tail) & 0xff) | (number >> (6 * tail)), ...rest];
}

function frame(block: Int16Array, number: number, sampleRate: number): Uint8Array {
  const stream = new ByteWriter();
  // The sync code; the block's size and the rate follow in 16 bits each; one channel of 16 bits.
  for (const byte of [0xff, 0xf8, 0x7d, 0x08, ...frameNumber(number)]) stream.write(byte, 8);
  stream.write(block.length - 1, 16);
  stream.write(Math.round(sampleRate), 16);
  stream.write(crcOf(stream.toBytes(), 8, 0x07), 8);
  writeSubframe(block, stream);
  stream.write(0, -stream.bitLength & 7);
  stream.write(crcOf(stream.toBytes(), 16, 0x8005), 16);
  return stream.toBytes();
}

/** The sample rate must be below 65,536 Hz. */
export function encodeFlac(sound: Pcm): Uint8Array {
  const frames = Array.from({ length: Math.ceil(sound.samples.length / BLOCK_SAMPLES) }, (_, number) =>
    frame(sound.samples.subarray(number * BLOCK_SAMPLES, (number + 1) * BLOCK_SAMPLES), number, sound.sampleRate),
  );
  return Buffer.concat([streamHeader(sound), ...frames]);
}
