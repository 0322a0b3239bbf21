import CRC32 from 'crc-32';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../support/errors.ts';
import { babble, dacRecording } from '../../testing/sounds.ts';
import { recordingToPcm } from '../dac-recording.ts';
import { digestPdm, parseDigest, pdmBlocks } from './digest.ts';
import { driveAt, modulatePeriod } from './modulator.ts';
import { pdmPieces } from './stream.ts';

const streamOf = (recording) => Buffer.concat([...pdmPieces(recording)]);

function recordingOf(stretches) {
  const samples = [];
  const spans = stretches.map(({ bits, counts }) => {
    const start = samples.length;
    for (const count of counts) samples.push(count << (15 - bits));
    return { start, bits, sampleRate: 8000, pdmRate: 8000 << bits };
  });
  return { samples: Int16Array.from(samples), spans };
}

const stretches = fc.array(
  fc.constantFrom(8, 9, 10).chain((bits) => {
    const count = fc.integer({ min: 1 - 2 ** bits, max: 2 ** bits - 1 });
    return fc.record({ bits: fc.constant(bits), counts: fc.array(count, { maxLength: 600, size: 'max' }) });
  }),
  { maxLength: 3 },
);

test('slots are packed from the lowest bits, with DAC_P below DAC_M', () => {
  expect(modulatePeriod(128, 8)).toEqual(new Uint8Array(64).fill(0b01_00_01_00));
  expect(modulatePeriod(-64, 8)).toEqual(new Uint8Array(64).fill(0b10_00_00_00));
  expect([...modulatePeriod(1023, 10).subarray(0, 2)]).toEqual([0b01_01_01_00, 0b01_01_01_01]);
});

test.each([8, 9, 10])('integrating the stream gives every %i-bit level exactly', (bits) => {
  const slots = 2 ** bits;
  const recording = recordingOf([{ bits, counts: Array.from({ length: 2 * slots - 1 }, (_, i) => i + 1 - slots) }]);
  const stream = streamOf(recording);
  const integrated = new Int16Array((stream.length * 4) / slots);
  for (let slot = 0; slot < stream.length * 4; slot++) integrated[slot >> bits] += driveAt(stream, slot) << (15 - bits);
  expect(integrated).toEqual(recording.samples);
});

test('the tables agree with a modulator that runs slot by slot, across changes of setting', () => {
  fc.assert(
    fc.property(stretches, (played) => {
      const recording = recordingOf(played);
      const periods = played.flatMap(({ bits, counts }) => counts.map((count) => modulatePeriod(count, bits)));
      expect(streamOf(recording).equals(Buffer.concat(periods))).toBe(true);

      const blocks = parseDigest(digestPdm(recording), 'x.pdm.txt');
      expect(blocks.at(-1)?.end ?? 0).toBe(periods.length);
      for (const block of blocks) {
        const bytes = Buffer.concat(periods.slice(block.start, block.end));
        const pulses = [0, 0, 0];
        for (let slot = 0; slot < bytes.length * 4; slot++) pulses[driveAt(bytes, slot) + 1]++;
        expect(block).toMatchObject({ positive: pulses[2], negative: pulses[0], crc: CRC32.buf(bytes) >>> 0 });
      }
    }),
    { seed: 2, numRuns: 20 },
  );
});

test('the stream of a ten-minute run comes in small pieces', () => {
  const [first] = pdmPieces(dacRecording({ samples: new Int16Array(600 * 8000), sampleRate: 8000 }));
  expect(first.length).toBeLessThan(2 ** 20);
});

test('version 1 of the digest reads the same for ever', () => {
  const crc = (byte) => (CRC32.buf(new Uint8Array(64).fill(byte)) >>> 0).toString(16).padStart(8, '0');
  const stored = `msp50-pdm-digest 1\n# note\npdm-rate 2048000 bits 8\n1 128 0 ${crc(0x44)}\n2 0 64 ${crc(0x80)}\n`;
  const recording = recordingOf([128, -64].map((count) => ({ bits: 8, counts: [count] })));
  expect(parseDigest(stored, 'x.pdm.txt')).toEqual(pdmBlocks(recording));
});

test.each([
  ['msp50-pdm-digest 2\n', /:1: .*version 2.*update/],
  ['<<<<<<< HEAD\n', /:1: this is not a PDM digest/],
  ['msp50-pdm-digest 1\n256 0 0 00000000\n', /:2: this block comes before any PDM rate/],
  ['msp50-pdm-digest 1\npdm-rate 1 bits 8\n512 0 0 00000000\n', /:3: this block does not follow sample 0/],
  ['msp50-pdm-digest 1\npdm-rate 1 bits 8\n256 0 0 0000\n', /:3: this line is neither/],
])('refuses the digest %j', (text, message) => {
  expect(() => parseDigest(text, 'x.pdm.txt')).toThrow(message);
});

test('a mutated digest gives blocks or a message with its line', () => {
  const digest = digestPdm(dacRecording(babble(0.2)));
  fc.assert(
    fc.property(fc.nat(digest.length), fc.nat(30), fc.string(), (start, removed, inserted) => {
      try {
        const blocks = parseDigest(digest.slice(0, start) + inserted + digest.slice(start + removed), 'x.pdm.txt');
        return blocks.every((block) => Object.values(block).every(Number.isSafeInteger));
      } catch (error) {
        return error instanceof InputError && error.problems[0].line > 0;
      }
    }),
    { seed: 3, numRuns: 2000 },
  );
});

test('a WAV takes the rate at which most was played', () => {
  const spans = [
    { start: 0, bits: 10, sampleRate: 64, pdmRate: 65_536 },
    { start: 2, bits: 10, sampleRate: 8000, pdmRate: 8_192_000 },
  ];
  expect(recordingToPcm({ samples: new Int16Array(9), spans }).sampleRate).toBe(8000);
});
