import { expect, test } from 'vitest';
import { clearestThatFits, smallestOf } from './coder-table.ts';

const totalsOf = (...rows) =>
  rows.map(([words, clarity]) => ({ words, clarity, wordsFree: 1000, seconds: 10, load: 0.5 }));

test('the clearest coding that fits need not be the largest', () => {
  const totals = totalsOf([100, 0.9], [400, 0.98], [1000, 0.96], [1001, 0.99]);
  expect([smallestOf(totals), clearestThatFits(totals)]).toEqual([0, 1]);
});

test('without scores it is the highest bit rate that fits', () => {
  expect(clearestThatFits(totalsOf([100], [1000], [1001]))).toBe(1);
});

test('there is none when nothing fits', () => {
  expect(clearestThatFits(totalsOf([1001, 0.9], [2000, 0.99]))).toBeUndefined();
});
