import { expect, test } from 'vitest';
import { randomWords } from '../../testing/speech-signals.ts';
import { trackPitch } from './track.ts';

const INSTANTS = { first: 400, hop: 64, count: 20 };

/** Harmonics of the given strengths, the first being the fundamental, on a pitch that may change. */
function voice(hertzAt, sampleRate, strengths = [1, 0.8, 0.6, 0.5, 0.3, 0.2]) {
  let phase = 0;
  return Float64Array.from({ length: 2200 }, (_, n) => {
    phase += (2 * Math.PI * hertzAt(n)) / sampleRate;
    return strengths.reduce((sum, strength, index) => sum + 3000 * strength * Math.cos((index + 1) * phase), 0);
  });
}

function worstMiss(signal, hertzAt, sampleRate) {
  const misses = trackPitch(signal, sampleRate, INSTANTS).map(({ period }, index) =>
    Math.abs((period * hertzAt(INSTANTS.first + index * INSTANTS.hop)) / sampleRate - 1),
  );
  return Math.max(...misses);
}

test.each([
  [55, 8000],
  [123, 8000],
  [487, 8000],
  [55, 10000],
  [310, 10000],
])('finds %i Hz at a rate of %i within 1%', (hertz, sampleRate) => {
  const steady = () => hertz;
  expect(worstMiss(voice(steady, sampleRate), steady, sampleRate)).toBeLessThan(0.01);
});

test('follows a glide of an octave', () => {
  const glide = (n) => 120 * 2 ** (n / 2200);
  expect(worstMiss(voice(glide, 8000), glide, 8000)).toBeLessThan(0.015);
});

test.each([
  ['a missing fundamental', [0, 1, 1, 1, 0.5]],
  ['a dominant second harmonic', [0.3, 1, 0.25, 0.1]],
])('keeps the octave with %s', (_, strengths) => {
  const steady = () => 140;
  expect(worstMiss(voice(steady, 8000, strengths), steady, 8000)).toBeLessThan(0.01);
});

test('finds no voice in noise or in silence', () => {
  const random = randomWords(3);
  for (const signal of [Float64Array.from({ length: 2200 }, () => random() - 32768), new Float64Array(2200)]) {
    expect(trackPitch(signal, 8000, INSTANTS).filter(({ period }) => period > 0)).toEqual([]);
  }
});
