import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DECODER_NAMES, SAMPLE_RATES } from '../coder.ts';
import { BitReader, BitWriter } from './bits.ts';
import { chooseBitrate } from './codec.ts';
import { describePhrase } from './describe.ts';
import { MAX_PHRASE_SAMPLES, packHeader, packPhrase, unpackPhrase } from './header.ts';
import { PhraseReader } from './reader.ts';

describe('bits', () => {
  test('fields go most significant bit first, and the last word is padded with zeros', () => {
    const writer = new BitWriter();
    writer.write(0b101, 3);
    writer.write(0xffff, 16);
    expect([writer.bitLength, ...writer.toWords()]).toEqual([19, 0xbfff, 0xe000]);
  });

  test('any fields read back, and zeros follow', () => {
    const field = fc
      .tuple(fc.nat(0xffff), fc.integer({ min: 1, max: 16 }))
      .map(([bits, width]) => [bits >> (16 - width), width]);
    const property = fc.property(fc.array(field), (fields) => {
      const writer = new BitWriter();
      for (const [value, width] of fields) writer.write(value, width);
      const reader = new BitReader(writer.toWords());
      expect(fields.map(([, width]) => [reader.read(width), width])).toEqual(fields);
      expect([reader.read(16), reader.read(16)]).toEqual([0, 0]);
    });
    fc.assert(property, { seed: 1 });
  });

  test('a value that is too wide for its field is a fault of the encoder', () => {
    expect(() => new BitWriter().write(8, 3)).toThrow(RangeError);
    expect(() => new BitWriter().write(-1, 3)).toThrow(RangeError);
  });
});

describe('the header', () => {
  test('has the words that the format gives it', () => {
    expect(packHeader({ coder: 'celp', sampleRate: 8000, samples: 12_000, streamWords: 447 })).toEqual([
      0xb72c, 12_000, 447,
    ]);
    expect(packHeader({ coder: 'melp', sampleRate: 10000, samples: 0x12_3456, streamWords: 0x7890 })).toEqual([
      0xb733, 0x3456, 0x7890, 0x12, 0,
    ]);
  });

  test('reads back', () => {
    const header = fc.record(
      {
        coder: fc.constantFrom(...DECODER_NAMES),
        sampleRate: fc.constantFrom(...SAMPLE_RATES),
        samples: fc.nat(MAX_PHRASE_SAMPLES),
        streamWords: fc.oneof(fc.nat(0xffff), fc.nat(MAX_PHRASE_SAMPLES)),
      },
      { noNullPrototype: true },
    );
    fc.assert(
      fc.property(header, (written) => {
        expect(unpackPhrase(Uint16Array.from(packHeader(written))).header).toEqual(written);
      }),
      { seed: 2 },
    );
  });

  test.each([
    ['no words', []],
    ['another signature', [0xb620, 1, 1, 0]],
    ['another version', [0xb740, 1, 1, 0]],
    ['an unknown coder', [0xb738, 1, 1, 0]],
    ['half a header', [0xb721, 1, 1, 0]],
    ['a count beyond the limit', [0xb721, 1, 1, 0x100, 0]],
  ])('is not found in %s', (_, words) => {
    expect(unpackPhrase(Uint16Array.from(words))).toBeUndefined();
  });

  test('describes a phrase, and tells when it is truncated', () => {
    const words = packPhrase({ coder: 'lpc', sampleRate: 10000, samples: 5000 }, new Uint16Array(57));
    const whole = { coder: 'lpc', sampleRate: 10000, seconds: 0.5, words: 60, bitrate: 1920, truncated: false };
    expect(describePhrase(words)).toEqual(whole);
    expect(describePhrase(words.subarray(0, 30))).toMatchObject({ words: 30, truncated: true });
  });
});

describe('a decoder', () => {
  test('is granted samples until the phrase has none left', () => {
    const reader = new PhraseReader(new Uint16Array(1), { samples: 100, sampleRate: 8000 });
    expect([64, 64, 64].map((wanted) => reader.takeSamples(wanted))).toEqual([64, 36, 0]);
  });

  test('may read two words past its stream, and no more', () => {
    const reader = new PhraseReader(new Uint16Array(1), { samples: 100, sampleRate: 8000 });
    for (let word = 0; word < 3; word++) reader.read(16);
    expect(reader.takeSamples(10)).toBe(10);
    reader.read(1);
    expect(reader.takeSamples(10)).toBe(0);
  });
});

test('a bit rate is a ceiling: a coder may stay under it, but refuses one that it cannot meet', () => {
  expect(chooseBitrate({ coder: 'adpcm', sampleRate: 8000, bitrate: 50_000 })).toBe(32_000);
  expect(() => chooseBitrate({ coder: 'adpcm', sampleRate: 10000, bitrate: 32_000 })).toThrow(
    'adpcm cannot keep to 32000 bit/s: at 10000 Hz it takes 40000 bit/s',
  );
});
