import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../support/errors.ts';
import { scratchFolder } from '../../testing/command.ts';
import { toPcm } from '../sound.ts';
import { decodeWav, readPcm } from './read.ts';
import { encodeWav } from './write.ts';

const LEVELS = [0, 0.5, -0.5, 0.25, -1, 0.75, -0.125];

const text = (string) => Buffer.from(string, 'latin1');
const uint = (value, bytes) => Buffer.from(BigUint64Array.of(BigInt.asUintN(64, BigInt(value))).buffer, 0, bytes);
const integers = (bytes, levels = LEVELS, bits = 8 * bytes) =>
  Buffer.concat(levels.map((level) => uint(level * 2 ** (bits - 1) + (bytes === 1 ? 128 : 0), bytes)));

function chunk(id, body, { size = body.length, pad = '\0' } = {}) {
  return Buffer.concat([text(id), uint(size, 4), Buffer.from(body), text(body.length % 2 ? pad : '')]);
}

function fmt({ coding = 1, channels = 1, rate = 8000, bits = 16, bytes = bits / 8, extensible = false } = {}) {
  const frame = channels * bytes;
  const opening = [uint(channels, 2), uint(rate, 4), uint(rate * frame, 4), uint(frame, 2)];
  const fields = extensible
    ? [
        uint(0xfffe, 2),
        ...opening,
        uint(8 * bytes, 2),
        uint(22, 2),
        uint(bits, 2),
        uint(0, 4),
        uint(coding, 2),
        Buffer.alloc(14),
      ]
    : [uint(coding, 2), ...opening, uint(bits, 2)];
  return chunk('fmt ', Buffer.concat(fields));
}

const riff = (...chunks) => chunk('RIFF', Buffer.concat([text('WAVE'), ...chunks]), { pad: '' });
const rf64 = (dataSize, ...chunks) =>
  Buffer.concat([
    text('RF64\xff\xff\xff\xffWAVE'),
    chunk('ds64', Buffer.concat([uint(0, 8), uint(dataSize, 8), Buffer.alloc(12)])),
    ...chunks,
  ]);
const data = (body = integers(2), options) => chunk('data', body, options);
const LIST = chunk('LIST', Buffer.concat([text('INFO'), chunk('INAM', text('hello'))]));
const ID3_TAG = text('ID3\x03\0\0\0\0\0\x05abcde');
const LFS_POINTER = `version https://git-lfs.github.com/spec/v1\noid sha256:${'0'.repeat(64)}\nsize 12345\n`;

function rifx() {
  const header = [text('RIFX\0\0\0\0WAVEfmt \0\0\0\x10'), Buffer.from('0001000100001f4000003e8000020010', 'hex')];
  return Buffer.concat([...header, text('data\0\0\0\x0e'), integers(2).swap16()]);
}

/** `code` is the start of the GUID that names the coding. */
function extensibleRifx(code) {
  const format = Buffer.from(`fffe000100001f4000003e80000200100016001000000004${code}00000010800000aa00389b71`, 'hex');
  return Buffer.concat([text('RIFX\0\0\0\0WAVEfmt \0\0\0\x28'), format, text('data\0\0\0\x0e'), integers(2).swap16()]);
}

const READABLE = {
  '8 bits': riff(fmt({ bits: 8 }), data(integers(1))),
  '16 bits': riff(fmt(), data()),
  '24 bits': riff(fmt({ bits: 24 }), data(integers(3))),
  '32 bits': riff(fmt({ bits: 32 }), data(integers(4))),
  '12 bits in 2 bytes': riff(fmt({ bits: 12, bytes: 2 }), data()),
  '20 bits in 3 bytes': riff(fmt({ bits: 20, bytes: 3 }), data(integers(3))),
  '20 bits in 4 bytes': riff(fmt({ bits: 20, bytes: 4 }), data(integers(4))),
  '24 bits in 4 bytes': riff(fmt({ bits: 24, bytes: 4 }), data(integers(4))),
  '24 bits in 4 bytes, extensible': riff(fmt({ bits: 24, bytes: 4, extensible: true }), data(integers(4))),
  '24 bits at the bottom of 4 bytes': riff(fmt({ bits: 24, bytes: 4 }), data(integers(4, LEVELS, 24))),
  'single floats': riff(fmt({ coding: 3, bits: 32 }), data(Buffer.from(Float32Array.from(LEVELS).buffer))),
  'double floats, extensible': riff(
    fmt({ coding: 3, bits: 64, extensible: true }),
    data(Buffer.from(Float64Array.from(LEVELS).buffer)),
  ),
  'an odd chunk with its pad byte': riff(fmt(), chunk('junk', text('abc')), data()),
  'an odd chunk padded with a space': riff(fmt(), chunk('junk', text('abc'), { pad: ' ' }), data()),
  'odd chunks without their pad bytes': riff(
    chunk('junk', text('abc'), { pad: '' }),
    fmt(),
    chunk('note', text('a'), { pad: '' }),
    data(),
  ),
  'odd data without its pad byte': riff(fmt({ bits: 8 }), data(integers(1), { pad: '' }), LIST),
  'LIST, bext and ID3 chunks': riff(chunk('bext', Buffer.alloc(602)), fmt(), LIST, data(), chunk('id3 ', ID3_TAG)),
  'an ID3 tag in front': Buffer.concat([ID3_TAG, riff(fmt(), data())]),
  'the format after the data': riff(data(), fmt()),
  'a data size of 0': riff(fmt(), data(integers(2), { size: 0 })),
  'a data size of 0xFFFFFFFF': riff(fmt(), data(integers(2), { size: 0xffffffff })),
  "SoX's data size for a pipe": riff(fmt(), data(integers(2), { size: 0x7ffff000 })),
  'tags after data of unknown size': riff(fmt(), data(integers(2), { size: 0xffffffff }), LIST, chunk('id3 ', ID3_TAG)),
  RF64: rf64(14, fmt(), data(integers(2), { size: 0xffffffff }), chunk('junk', text('ab'))),
  'RF64 from a pipe': rf64(0, fmt(), data(integers(2), { size: 0xffffffff })),
  'big-endian RIFX': rifx(),
  'extensible RIFX': extensibleRifx('00000001'),
  'extensible RIFX with a code of 16 bits': extensibleRifx('00010000'),
};

const decode = (bytes) => decodeWav(Buffer.from(bytes), 'x.wav');

describe('reading', () => {
  test.each(Object.entries(READABLE))('%s', (_, bytes) => {
    expect(decode(bytes)).toEqual({
      samples: Float32Array.from(LEVELS),
      sampleRate: 8000,
      channels: 1,
      notes: [],
      warnings: [],
    });
  });

  test.each([
    ['µ-law', 7, [0xff, 0xfe, 0xef, 0x80, 0x00], [0, 8, 132, 32124, -32124]],
    ['A-law', 6, [0xd5, 0x55, 0xc5, 0xaa, 0x2a], [8, -8, 264, 32256, -32256]],
  ])('%s gives the levels of G.711', (_, coding, codes, levels) => {
    expect([...toPcm(decode(riff(fmt({ coding, bits: 8 }), data(codes)))).samples]).toEqual(levels);
  });

  test.each([2, 3, 32])('%i channels are averaged, and it says so', (channels) => {
    const frames = LEVELS.flatMap((level) => [level, ...Array(channels - 1).fill(0)]);
    const { samples, notes, warnings } = decode(riff(fmt({ channels }), data(integers(2, frames))));
    expect(samples).toEqual(Float32Array.from(LEVELS, (level) => level / channels));
    expect({ notes, warnings }).toEqual({ notes: [`mixed ${channels} channels down to mono`], warnings: [] });
  });

  test.each([
    ['channels that cancel', riff(fmt({ channels: 2 }), data(integers(2, [0.5, -0.5, 0.25, -0.125]))), /cancel/],
    ['a file cut short', riff(fmt(), data()).subarray(0, -4), /last 4 bytes/],
    [
      'NaN',
      riff(fmt({ coding: 3, bits: 32 }), data(Buffer.from(Float32Array.of(0.5, Number.NaN).buffer))),
      /1 of its samples/,
    ],
  ])('warns of %s', (_, bytes, warning) => {
    expect(decode(bytes).warnings).toEqual([expect.stringMatching(warning)]);
  });
});

describe('refusing', () => {
  test.each([
    ['it is an MP3 file', [0xff, 0xfb, 0x90, 0x64, 0, 0, 0, 0]],
    ['it is an MP3 file', Buffer.concat([ID3_TAG, Buffer.from([0xff, 0xfb, 0x90, 0x64])])],
    ['it is an Ogg file', text('OggS\0\x02')],
    ['it is an MP4 or M4A file', text('\0\0\0\x20ftypM4A ')],
    ['it is a text file', text('Remember to record this one.\r\n')],
    ['it is a text file', Buffer.from('\ufeffNotes in UTF-16', 'utf16le')],
    ['it is a web page', text('<!DOCTYPE html><title>404</title>')],
    ['it is a Git LFS pointer', text(LFS_POINTER)],
    ['it is an empty file', []],
    ['it is not a WAV', integers(2)],
    ['it is a WAV with no samples', riff(fmt(), data([]))],
    ['it is a WAV with no samples', riff(fmt(), data([]), LIST)],
    ['it has no samples', riff(fmt(), LIST)],
    ['it has no "fmt " chunk', riff(data())],
    ['its samples are compressed as MP3', riff(fmt({ coding: 0x55 }), data())],
    ['its header gives it no channels', riff(fmt({ channels: 0 }), data())],
    ['its header gives a sample rate of 0 Hz', riff(fmt({ rate: 0 }), data())],
    ['its header claims 4294967280 bytes', riff(fmt(), data(integers(2), { size: 0xfffffff0 }))],
    ['its header claims 4294967296 bytes', rf64(2 ** 32, fmt(), data(integers(2), { size: 0xffffffff }))],
    ['it is damaged: no samples among its first 10000 chunks', riff(Buffer.alloc(1e6))],
  ])('%s', (message, bytes) => {
    expect(() => decode(bytes)).toThrow(`x.wav: ${message}`);
  });

  test('a golden must be whole', () => {
    const folder = scratchFolder({ 'cut.wav': riff(fmt(), data()).subarray(0, -2) });
    expect(() => readPcm(join(folder, 'cut.wav'))).toThrow('cut short');
  });
});

test('every 16-bit value survives writing and reading', () => {
  const pcm = { samples: Int16Array.from({ length: 70_000 }, (_, i) => i), sampleRate: 7936 };
  const bytes = encodeWav(pcm);
  expect(Buffer.compare(bytes, riff(fmt({ rate: 7936 }), data(Buffer.from(pcm.samples.buffer))))).toBe(0);
  expect(readPcm(join(scratchFolder({ 'x.wav': bytes }), 'x.wav'))).toEqual(pcm);
});

test('a mutated file gives finite samples or a message that names it', () => {
  const mutation = fc.tuple(fc.nat(120), fc.oneof(fc.nat(255), fc.constantFrom(0, 0xff)));
  const mutate = (original, mutations, length) => {
    const bytes = Buffer.from(original);
    for (const [offset, value] of mutations) bytes[offset % bytes.length] = value;
    return bytes.subarray(0, length);
  };
  const files = fc.constantFrom(...Object.values(READABLE));
  fc.assert(
    fc.property(files, fc.array(mutation, { maxLength: 6 }), fc.nat(300), (original, mutations, length) => {
      try {
        return decode(mutate(original, mutations, length)).samples.every(Number.isFinite);
      } catch (error) {
        return error instanceof InputError && error.problems[0].file === 'x.wav';
      }
    }),
    { seed: 8, numRuns: 5000 },
  );
});
