import { expect, test } from 'vitest';
import { babble, noiseSource } from '../testing/sounds.ts';
import { resample } from './resample.ts';
import { amplify, toSound } from './sound.ts';
import { measureIntelligibility, stoi, stoiByDelay } from './stoi.ts';

const speech = toSound(babble(2));

function withNoise(level) {
  const noise = noiseSource(2);
  return { ...speech, samples: speech.samples.map((sample) => sample + level * noise()) };
}

test('level and sample rate do not count', async () => {
  expect(await stoi(speech, await resample(amplify(speech, 0.1), 16_000))).toBeGreaterThan(0.999);
});

test('the score falls as noise rises, to nearly nothing', async () => {
  const [slight, heavy, drowned] = await Promise.all([0.02, 0.3, 100].map((level) => stoi(speech, withNoise(level))));
  expect(slight).toBeGreaterThan(0.9);
  expect(heavy).toBeLessThan(slight - 0.1);
  expect(drowned).toBeLessThan(heavy - 0.1);
  expect(drowned).toBeLessThan(0.4);
});

test.each([0.137, -0.02])('a delay of %f s is found and undone', async (delay) => {
  const samples = Float32Array.from({ length: 18_000 }, (_, i) => speech.samples[i - Math.round(delay * 8000)] ?? 0);
  const measured = await measureIntelligibility(speech, { samples, sampleRate: 8000 });
  expect(measured.delay).toBeCloseTo(delay, 4);
  expect(measured.score).toBeGreaterThan(0.999);
});

test('noise in the pauses of the original does not count', async () => {
  const samples = Float32Array.from({ length: 24_000 }, (_, i) => speech.samples[i] ?? 0);
  const noise = noiseSource(3);
  const noisy = samples.map((sample, i) => (i > 17_000 ? 0.05 * noise() : sample));
  expect(await stoi({ samples, sampleRate: 8000 }, { samples: noisy, sampleRate: 8000 })).toBeGreaterThan(0.999);
});

test('there is no score for too little sound, and 0 for a silent answer', async () => {
  expect(await stoi({ ...speech, samples: speech.samples.subarray(0, 2400) }, speech)).toBeNaN();
  expect(await stoi(amplify(speech, 0), speech)).toBeNaN();
  expect(await stoi(speech, amplify(speech, 0))).toBe(0);
});

// The scores are those that stoi.test.py prints for the same signals.
test.each([
  ['added chirps', (sample, n) => sample + 0.05 * Math.sin((n * n) / 997), 0.915612],
  ['clipping', (sample) => Math.min(Math.max(sample, -0.02), 0.02), 0.600877],
  ['dropouts', (sample, n) => sample * (n % 3000 < 600 ? 0.01 : 1), 0.951611],
])('the score for %s is the one worked out in NumPy', (_, degrade, score) => {
  const clean = Float32Array.from({ length: 20_000 }, (_, n) => {
    let sum = 0;
    for (let k = 1; k <= 32; k++) sum += (Math.sin(0.08 * k * n) * Math.sin(n / (400 + 37 * k)) ** 3) / k;
    return sum * Math.exp(-(n % 7000) / 1000);
  });
  expect(stoiByDelay(clean, clean.map(degrade))(0)).toBeCloseTo(score, 5);
});
