import { join } from 'node:path';
import { expect, test } from 'vitest';
import WavEncoder from 'wav-encoder';
import { scratchFolder } from '../testing/command.ts';
import { sine } from '../testing/sounds.ts';
import { readRecording } from './read-recording.ts';
import { peakOf } from './sound.ts';
import { encodeWav } from './wav/write.ts';

function read({ samples, sampleRate }) {
  const bytes = WavEncoder.encode.sync({ sampleRate, channelData: [samples] }, { float: true });
  return readRecording(join(scratchFolder({ 'x.wav': new Uint8Array(bytes) }), 'x.wav'), 8000);
}

const middle = ({ samples }) => samples.subarray(400, -400);

test.each([4000, 7936, 11_025, 44_100, 192_000])('a tone at %i Hz keeps its length, level and phase', async (rate) => {
  const recording = await read(sine(1000, rate, 0.25));
  const ideal = middle(sine(1000, 8000, 0.25));
  expect(Math.abs(recording.samples.length - 2000)).toBeLessThanOrEqual(1);
  expect(peakOf(ideal.map((sample, i) => sample - middle(recording)[i]))).toBeLessThan(1e-4);
});

test.each([11_025, 48_000, 192_000])('from %i Hz, a tone just above the new band does not alias', async (rate) => {
  expect(peakOf(middle(await read(sine(4100, rate, 0.25))))).toBeLessThan(1e-5);
});

test('one sound leaves no trace in the next', async () => {
  await read(sine(1000, 16_000, 0.1));
  expect(peakOf((await read(sine(1000, 16_000, 0.1, 0))).samples)).toBe(0);
});

test('a single sample stays a sample', async () => {
  expect((await read({ samples: Float32Array.of(0.5), sampleRate: 48_000 })).samples).toHaveLength(1);
});

test('floating-point sound above full scale is turned down, not clipped', async () => {
  const { samples, notes } = await read(sine(1000, 8000, 0.1, 2));
  expect(samples).toEqual(sine(1000, 8000, 0.1, 1).samples);
  expect(notes).toEqual([expect.stringContaining('turned down by 6.0 dB')]);
});

test.each([3999, 384_000])('a rate of %i Hz is refused', async (rate) => {
  await expect(read(sine(100, rate, 0.01))).rejects.toThrow(`its sample rate is ${rate} Hz`);
});

test('a recording of more than an hour is refused', async () => {
  const header = encodeWav({ samples: new Int16Array(), sampleRate: 4000 });
  const folder = scratchFolder({ 'x.wav': Buffer.concat([header, Buffer.alloc(61 * 60 * 4000 * 2)]) });
  await expect(readRecording(join(folder, 'x.wav'), 8000)).rejects.toThrow('it lasts 61 minutes; the limit is 60');
});
