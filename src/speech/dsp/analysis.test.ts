import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { autocorrelation, conditionAutocorrelation, levinson } from './linear-prediction.ts';
import { flatLsf, lsfToPolynomial, polynomialToLsf } from './lsf.ts';
import { extendPaths } from './vq.ts';
import { sineSquaredWindow, windowedFrame } from './window.ts';

const near = (values, digits) => [...values].map((value) => expect.closeTo(value, digits));

describe('linear prediction', () => {
  it('recovers a filter from its impulse response', () => {
    const response = new Float64Array(400);
    response[0] = 1;
    for (let n = 1; n < response.length; n++) response[n] = 1.2 * response[n - 1] - 0.72 * (response[n - 2] ?? 0);
    const { polynomial, error } = levinson(autocorrelation(response, 4));
    expect([...polynomial]).toEqual(near([1, -1.2, 0.72, 0, 0], 8));
    expect(error).toBeCloseTo(1, 8);
  });

  it('gives a flat spectrum for silence', () => {
    const { polynomial } = levinson(autocorrelation(new Float64Array(160), 10));
    expect([...polynomialToLsf(polynomial)]).toEqual(near(flatLsf(10), 5));
  });

  it('brackets a pure tone between two line frequencies', () => {
    const tone = Float64Array.from({ length: 300 }, (_, n) => Math.sin(n));
    const lags = autocorrelation(windowedFrame(tone, 150, sineSquaredWindow(240)), 10);
    const lsf = polynomialToLsf(levinson(conditionAutocorrelation(lags, 0.005, 1e-4)).polynomial);
    expect(lsf.filter((frequency) => Math.abs(frequency - 1) < 0.06).length).toBeGreaterThanOrEqual(2);
  });
});

it('turns line frequencies into a polynomial and back', () => {
  const gaps = fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 11, maxLength: 11 });
  const roundTrip = fc.property(gaps, (steps) => {
    const sum = (count) => steps.slice(0, count).reduce((total, step) => total + step, 0);
    const lsf = Array.from({ length: 10 }, (_, i) => (Math.PI * sum(i + 1)) / sum(11));
    expect([...polynomialToLsf(lsfToPolynomial(lsf))]).toEqual(near(lsf, 4));
  });
  fc.assert(roundTrip, { seed: 1 });
});

it('finds with survivors a sum of stages that a greedy search misses', () => {
  const start = [{ indices: [], residual: Float64Array.of(5), error: 0 }];
  const stages = [Int8Array.of(4, 8), Int8Array.of(-3, 3)];
  const search = (survivors) =>
    stages.reduce((paths, stage) => extendPaths(paths, Float64Array.of(2), stage, survivors), start)[0];
  expect(search(1)).toMatchObject({ indices: [0, 1], error: 8 });
  expect(search(2)).toMatchObject({ indices: [1, 0], error: 0 });
});
