import CRC32 from 'crc-32';
import { describe, expect, test } from 'vitest';
import { energyOf, peakOf } from '../../audio/sound.ts';
import { stoi } from '../../audio/stoi.ts';
import { hardSignals, randomPhrase, syntheticSpeech } from '../../testing/speech-signals.ts';
import { decodePhrase, encodePhrase } from '../phrase/codec.ts';
import { trackPitch } from '../pitch/track.ts';

const decibels = (output, input) => 10 * Math.log10(energyOf(output) / energyOf(input));
const bitrateOf = (words, samples, sampleRate = 8000) => (16 * words.length * sampleRate) / samples.length;
const periodAt = (samples, instant) =>
  trackPitch(Float64Array.from(samples), 8000, { first: instant - 128, hop: 64, count: 5 })[2].period;

describe.each([
  { coder: 'melp', bitrate: 1200 },
  { coder: 'melp', bitrate: 2400 },
  { coder: 'lpc', bitrate: 2000 },
])('$coder at $bitrate bit/s', (setting) => {
  const encode = (samples, sampleRate = 8000) => encodePhrase(samples, { ...setting, sampleRate });

  test.each([8000, 10000])(
    'keeps speech at %i Hz clear, as long and as loud, under the ceiling',
    async (sampleRate) => {
      const samples = syntheticSpeech(1, sampleRate);
      const words = await encode(samples, sampleRate);
      const output = await decodePhrase(words);
      expect(bitrateOf(words, samples, sampleRate)).toBeLessThanOrEqual(setting.bitrate);
      expect(output.length).toBe(samples.length);
      expect(Math.abs(decibels(output, samples))).toBeLessThan(1);
      expect(await stoi({ samples, sampleRate }, { samples: output, sampleRate })).toBeGreaterThan(0.85);
    },
  );

  test('spends next to nothing on silence and DC, and plays them as silence', async () => {
    for (const samples of [hardSignals(8000).silence, hardSignals(8000).dc]) {
      const words = await encode(samples);
      expect(bitrateOf(words, samples)).toBeLessThan(100);
      expect(await decodePhrase(words)).toEqual(new Int16Array(8000));
    }
  });

  test('never lets a square wave, noise, a click or a pure tone run away', async () => {
    const { square, noise, click } = hardSignals(2400);
    const tone = square.map((_, n) => 20000 * Math.sin((3 * Math.PI * n) / 4));
    for (const samples of [square, noise, click, tone]) {
      const words = await encode(samples);
      const level = decibels(await decodePhrase(words), samples);
      expect(bitrateOf(words, samples)).toBeLessThanOrEqual(setting.bitrate);
      expect(level).toBeLessThan(3);
      // Pulses as loud as a full-scale square wave would clip, so they are turned down.
      expect(level).toBeGreaterThan(-12);
    }
  });

  test('does not clip a voice that peaks just below full scale, and stays nearly as loud', async () => {
    const samples = syntheticSpeech(0.75).map((sample) => 1.6 * sample);
    const output = await decodePhrase(await encode(samples));
    expect(peakOf(output)).toBeLessThan(32_700);
    expect(decibels(output, samples)).toBeGreaterThan(-3);
  });

  test('joins a faint burst to the word before it, and drops one that stands alone', async () => {
    const burst = hardSignals(160).noise.map((sample) => sample / 80);
    const samples = new Int16Array(8000);
    samples.set(syntheticSpeech(0.25));
    for (const start of [2600, 6000]) samples.set(burst, start);
    const output = await decodePhrase(await encode(samples));
    expect(decibels(output.subarray(2400, 3000), burst)).toBeGreaterThan(-6);
    expect(peakOf(output.subarray(3200))).toBe(0);
  });

  test.each([1, 63, 64, 65, 500])('gives back as many as %i samples', async (length) => {
    const output = await decodePhrase(await encode(syntheticSpeech(0.25).slice(700, 700 + length)));
    expect(output.length).toBe(length);
  });
});

test('a recording of several passages keeps each of its words, in its place', async () => {
  const word = syntheticSpeech(0.25);
  const starts = [1000, 100_000, 200_000];
  const samples = new Int16Array(210_000);
  for (const start of starts) samples.set(word, start);
  const output = await decodePhrase(await encodePhrase(samples, { coder: 'melp', sampleRate: 8000 }));
  for (const start of starts) {
    expect(Math.abs(decibels(output.subarray(start, start + word.length), word))).toBeLessThan(1);
  }
});

describe('melp', () => {
  const speech = syntheticSpeech(0.25);
  const play = async (voice) => decodePhrase(await encodePhrase(speech, { coder: 'melp', sampleRate: 8000 }), voice);

  test.each([1800, 2400, 3500])('at %i bit/s holds a low, steady note without shimmer', async (bitrate) => {
    const period = 94;
    const note = Int16Array.from(
      { length: 8000 },
      (_, n) => 12_000 * 0.95 ** (n % period) * Math.sin((n % period) / 2),
    );
    const output = await decodePhrase(await encodePhrase(note, { coder: 'melp', sampleRate: 8000, bitrate }));
    const periodFrom = (start) => output.subarray(start, start + period);
    const steps = Array.from({ length: 60 }, (_, index) => 1000 + index * period).map((start) =>
      Math.abs(decibels(periodFrom(start + period), periodFrom(start))),
    );
    expect(steps.reduce((sum, step) => sum + step) / steps.length).toBeLessThan(0.2);
  });

  test.each([0.5, 1, 2])('at %d times the speed keeps the pitch', async (factor) => {
    const output = await play({ speed: 256 * factor, pitch: 256 });
    expect(output.length).toBe(speech.length / factor);
    expect(periodAt(output, 1000 / factor) / periodAt(speech, 1000)).toBeCloseTo(1, 1);
  });

  test.each([0.5, 1.5, 2])('at %d times the pitch keeps the length', async (factor) => {
    const output = await play({ speed: 256, pitch: 256 * factor });
    expect(output.length).toBe(speech.length);
    expect(periodAt(speech, 1000) / periodAt(output, 1000) / factor).toBeCloseTo(1, 1);
  });
});

// A change here means that released phrases would sound different.
test.each([
  ['melp', -1696416028],
  ['lpc', 1148086819],
])('%s decodes random streams to the samples that it always has', async (coder, checksum) => {
  const phrases = [1, 2, 3, 4, 5, 6].map((seed) => randomPhrase(coder, seed, { samples: 8000, streamWords: 200 }));
  const outputs = await Promise.all(phrases.map((words) => decodePhrase(words)));
  expect(CRC32.str(outputs.join())).toBe(checksum);
});
