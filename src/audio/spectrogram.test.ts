import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { sine } from '../testing/sounds.ts';
import { spectrogramPng } from './spectrogram.ts';
import { indexOfLargest } from './spectrum.ts';

test('each tone is drawn at its frequency and for its length, on shared axes', () => {
  const sounds = [sine(1020, 8000, 1, 0.1), sine(3020, 16_000, 0.5, 0.1)];
  const { data, width, height } = PNG.sync.read(Buffer.from(spectrogramPng(sounds, { width: 40, height: 100 })));
  const column = (x, top) => Array.from({ length: 100 }, (_, y) => data[4 * ((top + y) * width + x) + 1]);
  const lower = height - 100;
  expect(indexOfLargest(column(10, 0))).toBe(74);
  expect(indexOfLargest(column(10, lower))).toBe(24);
  expect(Math.max(...column(30, 0))).toBeGreaterThan(100);
  expect(Math.max(...column(30, lower))).toBe(0);
});
