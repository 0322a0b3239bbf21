import { expect, test } from 'vitest';
import { babble, noiseSource } from '../testing/sounds.ts';
import { clarity } from './clarity.ts';
import { countHoles } from './holes.ts';
import { resample } from './resample.ts';
import { amplify, toSound } from './sound.ts';
import { stoi } from './stoi.ts';

const speech = toSound(babble(1));
const changed = (change) => ({ ...speech, samples: speech.samples.map(change) });
/** Takes 6 dB off at 2 kHz, and 25 dB at 3.4 kHz. */
const muffled = changed((sample, n, all) => ((all[n - 1] ?? 0) + 2 * sample + (all[n + 1] ?? 0)) / 4);

test('level and sample rate do not count', async () => {
  expect(await clarity(speech, await resample(amplify(speech, 0.1), 16_000))).toBeGreaterThan(0.999);
});

test('clarity falls as noise rises', async () => {
  const noise = noiseSource(2);
  const scores = [];
  for (const level of [0.003, 0.03, 0.3])
    scores.push(
      await clarity(
        speech,
        changed((x) => x + level * noise()),
      ),
    );
  expect(scores[0]).toBeGreaterThan(0.95);
  expect(scores[1]).toBeLessThan(scores[0] - 0.05);
  expect(scores[2]).toBeLessThan(0.5);
});

test('lost upper formants are holes and cost clarity, though STOI passes them', async () => {
  const { vowels, holes } = countHoles(speech, muffled);
  expect(vowels).toBeGreaterThan(40);
  expect(holes).toBeGreaterThan(0.9 * vowels);
  expect(await clarity(speech, muffled)).toBeLessThan(0.85);
  expect(await stoi(speech, muffled)).toBeGreaterThan(0.99);
});

test('a hole is a loss of more than 6 dB', () => {
  expect(countHoles(speech, amplify(speech, 0.51)).holes).toBe(0);
  const { vowels, holes } = countHoles(speech, amplify(speech, 0.49));
  expect(holes).toBe(vowels);
});

test('the shortest word has a score, silence has none, and a silent answer scores 0', async () => {
  const click = { ...speech, samples: speech.samples.subarray(1000, 1100) };
  expect(await clarity(click, click)).toBe(1);
  expect(await clarity(amplify(speech, 0), speech)).toBeUndefined();
  expect(await clarity(speech, amplify(speech, 0))).toBe(0);
});
