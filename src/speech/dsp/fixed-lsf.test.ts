import fc from 'fast-check';
import { expect, it } from 'vitest';
import { cosine, LSF_PI, lsfToPredictor, spaceLsf } from './fixed-lsf.ts';
import { isStable } from './linear-prediction.ts';
import { lsfToPolynomial } from './lsf.ts';

it('has a cosine within 12 parts in 32,768', () => {
  const errors = Array.from(
    { length: LSF_PI },
    (_, angle) => cosine(angle) - 0x7fff * Math.cos((Math.PI * angle) / LSF_PI),
  );
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(12);
});

it('spaces any frequencies', () => {
  const spaced = fc.property(fc.int16Array({ minLength: 12, maxLength: 12, min: -9000, max: 25000 }), (lsf) => {
    spaceLsf(lsf, 100);
    const gaps = [...lsf, LSF_PI].map((frequency, i) => frequency - (lsf[i - 1] ?? 0));
    expect(Math.min(...gaps)).toBeGreaterThanOrEqual(100);
  });
  fc.assert(spaced, { seed: 1 });
});

it.each([10, 12, 14])('makes the stable filter of order %i that floating point makes', (order) => {
  const shifts = fc.int16Array({ minLength: order, maxLength: order, min: -450, max: 450 });
  const agrees = fc.property(shifts, (shift) => {
    const lsf = shift.map((offset, i) => offset + ((i + 1) * LSF_PI) / (order + 1));
    const exact = lsfToPolynomial([...lsf].map((frequency) => (Math.PI * frequency) / LSF_PI));
    const rounded = [1, ...[...lsfToPredictor(lsf)].reverse().map((coefficient) => -coefficient / 4096)];
    expect(rounded).toEqual([...exact].map((coefficient) => expect.closeTo(coefficient, 1.5)));
    expect(isStable(Float64Array.from(rounded))).toBe(true);
  });
  fc.assert(agrees, { seed: 1 });
});

it('knows an unstable filter', () => {
  expect(isStable(Float64Array.of(1, -1.95, 0.9))).toBe(false);
});
