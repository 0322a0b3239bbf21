import { describe, expect, test } from 'vitest';
import { noiseSource, sine } from '../../testing/sounds.ts';
import { decibels, energyOf, peakOf, toPcm, toSound } from '../sound.ts';
import { loudnessOf } from './loudness.ts';
import { NORMAL_LOUDNESS, prepareSound } from './prepare.ts';

const RATE = 8000;
const noise = noiseSource(1);
const stretch = (seconds, sampleAt) => Array.from({ length: seconds * RATE }, (_, i) => sampleAt(i));
const soundOf = (samples) => ({ samples: Float32Array.from(samples), sampleRate: RATE });
const prepare = (samples, options) => prepareSound(soundOf(samples), { sampleRate: RATE, ...options });
const padded = (samples) => [...stretch(0.5, () => 0), ...samples, ...stretch(0.5, () => 0)];
const hum = (i) => 0.02 * Math.sin((2 * Math.PI * 50 * i) / RATE) + 0.005 * Math.sin((2 * Math.PI * 150 * i) / RATE);

/** Like "fifth": a vowel between two consonants that are 33 dB weaker. */
const consonant = () => stretch(0.15, () => 0.012 * noise());
const WORD = [
  ...consonant(),
  ...stretch(0.2, (i) => 0.4 * Math.sin(0.2 * i) + 0.1 * Math.sin(1.4 * i)),
  ...consonant(),
];

test('a clean recording is left sample for sample unless asked', async () => {
  expect(await prepare(padded(WORD))).toEqual({ samples: toPcm(soundOf(padded(WORD))).samples, notes: [] });
});

describe('trimming', () => {
  test.each([
    ['a word that is cut tight', WORD],
    ['a held note', stretch(1, (i) => 0.3 * Math.sin(i))],
  ])('leaves %s whole', async (_, samples) => {
    expect((await prepare(samples, { trim: true })).samples).toEqual(toPcm(soundOf(samples)).samples);
  });

  test.each([
    ['silence', (sample) => sample, 0.08],
    ['a quiet take', (sample) => sample / 50, 0.08],
    ['hum that is louder than its consonants', (sample, i) => sample + hum(i), 0.08],
    ['hiss', (sample) => sample + 0.007 * noise(), 0.18],
    ['an offset', (sample) => sample + 0.05, 0.08],
  ])('keeps just the word and a margin in %s', async (_, spoil, most) => {
    const { samples } = await prepare(padded(WORD).map(spoil), { trim: true });
    const margins = (samples.length - WORD.length) / RATE;
    expect(margins).toBeGreaterThanOrEqual(0.06);
    expect(margins).toBeLessThanOrEqual(most);
    expect([samples[0], samples.at(-1)].map(Math.abs)).toEqual([0, 0]);
  });

  test('keeps the pause between two words', async () => {
    const { samples } = await prepare([...padded(WORD), ...padded(WORD)], { trim: true });
    expect(samples.length / RATE).toBeCloseTo(2.07, 1);
  });
});

test.each([8000, 16_000])('an offset at %i Hz changes nothing, and does not reach the encoder', async (sampleRate) => {
  const [clean, offset] = await Promise.all(
    [0, 0.05].map((shift) => {
      const samples = Float32Array.from(padded(WORD), (sample) => sample / 10 + shift);
      return prepareSound({ samples, sampleRate }, { sampleRate: RATE, trim: true, normalize: 'peak' });
    }),
  );
  expect(offset.samples.length).toBe(clean.samples.length);
  expect(peakOf(offset.samples.map((sample, i) => sample - clean.samples[i]))).toBeLessThan(4);
  expect(peakOf(clean.samples)).toBe(23_198);
});

test.each([
  ['zeros', () => 0],
  ['dither', () => Math.round(noise()) / 32_768],
  ['room tone', () => 0.005 * noise()],
  ['hum', (i) => hum(i) + 0.0002 * noise()],
])('a pause of %s keeps its length and its level', async (_, sampleAt) => {
  const pause = stretch(0.5, sampleAt);
  for (const normalize of ['peak', 'loudness']) {
    const { samples, notes } = await prepare(pause, { trim: true, normalize });
    expect(samples.length).toBe(pause.length);
    expect(energyOf(samples)).toBeLessThanOrEqual(1.01 * energyOf(toPcm(soundOf(pause)).samples));
    expect(notes).toEqual([expect.stringContaining('only silence or background noise')]);
  }
});

describe('loudness', () => {
  test('of a full-scale sine of 997 Hz is that of the standard', () => {
    expect(loudnessOf(sine(997, 48_000, 10, 1))).toBeCloseTo(-3.01, 0);
    expect(loudnessOf(sine(997, RATE, 10, 1))).toBeCloseTo(-3.01, 0);
  });

  test('does not depend on the silence around a word', () => {
    expect(loudnessOf(soundOf(padded(WORD)))).toBeCloseTo(loudnessOf(soundOf(WORD)), 2);
  });

  test('is matched for words whose peaks would mislead', async () => {
    const words = [WORD, WORD.with(2000, 0.99).map((sample) => sample / 8)];
    const levelsAfter = async (normalize) => {
      const prepared = await Promise.all(words.map((word) => prepare(word, { normalize })));
      return prepared.map(({ samples }) => toSound({ samples, sampleRate: RATE }));
    };
    const [first, second] = await levelsAfter('peak');
    expect(decibels(energyOf(first.samples) / energyOf(second.samples))).toBeGreaterThan(5);
    for (const sound of await levelsAfter('loudness')) expect(loudnessOf(sound)).toBeCloseTo(NORMAL_LOUDNESS, 1);
  });

  test('never clips, and says what that costs', async () => {
    const { samples, notes } = await prepare(WORD.map((sample) => sample / 20).with(2000, 0.9), {
      normalize: 'loudness',
    });
    expect([peakOf(samples), notes]).toEqual([23_198, [expect.stringMatching(/its peaks keep it \d+\.\d dB below/)]]);
  });
});

test('a gain follows normalising, and warns if it clips', async () => {
  expect(peakOf((await prepare(WORD, { normalize: 'peak', gain: -6 })).samples)).toBe(11_627);
  expect((await prepare(WORD, { normalize: 'peak', gain: 5 })).notes).toEqual([expect.stringContaining('by 2.0 dB')]);
});
