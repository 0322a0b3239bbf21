/** Strings and products at random, against the same sums in big integers. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ENGINES, TestChip } from '../testing/test-chip.ts';

const word = fc.oneof(fc.constantFrom(0, 1, 0x7fff, 0x8000, 0xffff), fc.nat(0xffff));
const bit = fc.nat(1);
const cases = fc.integer({ min: 2, max: 15 }).chain((length) => {
  const words = fc.array(word, { minLength: length, maxLength: length });
  return fc.record({ a: words, b: words, MR: word, SV: fc.nat(15), XM: bit, UM: bit, FM: bit });
});

const join = (words) => words.reduceRight((sum, one) => (sum << 16n) | BigInt(one), 0n);
const factorOf = ({ MR, UM, FM }) => (UM ? BigInt(MR) : BigInt.asIntN(16, BigInt(MR))) << BigInt(FM);

/** `a` is the string at A0 and `b` that at A0~. Gives the exact result, and the exact product if there is one. */
const OPERATIONS = {
  'adds a0, a0~, a0': ({ a, b }) => [a + b],
  'subs a0, a0, a0~': ({ a, b }) => [a - b],
  'negacs a0, a0~': ({ b }) => [-b],
  'shlacs a0, a0~': ({ b }) => [b << 1n],
  'shracs a0, a0~': ({ b }) => [b >> 1n],
  'multpls a0, a0~': ({ b, m }) => [m * b, m * b],
  'mulapls a0, a0~': ({ a, b, m }) => [a + m * b, m * b],
  'mulspls a0, a0~': ({ a, b, m }) => [a - m * b, m * b],
  'shlapls a0, a0~': ({ a, b, shift }) => [a + (b << shift), b << shift],
  'shlspls a0, a0~': ({ a, b, shift }) => [a - (b << shift), b << shift],
};

describe.each(ENGINES)('on the %s', (engine) => {
  function runner(code) {
    const testChip = new TestChip(`again: ${code} / done: jmp again`, { engine });
    return (values) => {
      for (const [name, value] of Object.entries(values)) testChip.machine.set(name, value);
      return testChip.runTo('done').machine;
    };
  }
  const accumulators = (first, words) => Object.fromEntries(words.map((one, index) => [`AC${first + index}`, one]));
  const resultOf = (machine, length) => join(Array.from({ length }, (_, index) => machine.get(`AC${index}`)));

  test.each(Object.keys(OPERATIONS))('%s treats a string as one number', (code) => {
    const run = runner(code);
    const property = fc.property(cases, ({ a, b, ...registers }) => {
      const bits = 16 * a.length;
      const value = (words) => (registers.XM ? BigInt.asIntN(bits, join(words)) : join(words));
      const inputs = { a: value(a), b: value(b), m: factorOf(registers), shift: BigInt(registers.SV) };
      const [result, product] = OPERATIONS[code](inputs);
      const machine = run({ ...registers, ...accumulators(0, a), ...accumulators(16, b), STR: a.length - 2, PH: 7 });

      expect(resultOf(machine, a.length)).toBe(BigInt.asUintN(bits, result));
      expect(machine.get('ZF')).toBe(Number(BigInt.asUintN(bits, result) === 0n));
      expect(machine.get('PH')).toBe(product === undefined ? 7 : Number(BigInt.asUintN(16, product >> BigInt(bits))));
    });
    fc.assert(property, { seed: 614, numRuns: 100 });
  });

  test.each([
    ['mulapl a0, a0~ / adds a0, a0, ph / adds a0, a0, ph', 1n],
    ['mulspl a0, a0~ / subs a0, a0, ph / subs a0, a0, ph', -1n],
  ])('%s is a signed 48-bit multiply-accumulate', (code, sign) => {
    const run = runner(code);
    const property = fc.property(fc.tuple(word, word, word), word, word, (sum, MR, AC16) => {
      const product = BigInt.asIntN(16, BigInt(MR)) * BigInt.asIntN(16, BigInt(AC16));
      const machine = run({ ...accumulators(0, sum), MR, AC16, XM: 1 });
      expect(resultOf(machine, 3)).toBe(BigInt.asUintN(48, join(sum) + sign * product));
    });
    fc.assert(property, { seed: 614, numRuns: 100 });
  });

  test.each([
    ['fir', 32, 'mov r1, table / mov mr, *r1++'],
    ['cor', 48, 'mov r1, table / mov mr, *r1++'],
    ['firk', 32, 'mov a2, rom_table / mov a2, *a2 / mov mr, a2'],
    ['cork', 48, 'mov a2, rom_table / mov a2, *a2 / mov mr, a2'],
  ])('%s on a tagged ring is a convolution, sample after sample', (filter, bits, firstCoefficient) => {
    const taps = [32767, -32768, 1234, -5, 30000];
    const testChip = new TestChip(
      `ring equ 0x40 / table equ 0x80 / ring_stat equ 0xC0
       sxm / mov ap1, 4 / mov ap2, 8 / mov str, ${taps.length - 2} / movs a2, rom_table / movs *table, a2
       mov r0, ring / stag *ring + ${2 * (taps.length - 1)} / mov *ring_stat, stat / mov r5, ${-2 * taps.length}
       next: mov *r0, a1 / ${firstCoefficient} / mov str, 1 / zacs a0 / mov stat, *ring_stat
       rpt ${taps.length - 2} / ${filter} a0, *r0++ / mov *ring_stat, stat
       done: jmp next
       rom_table: data ${taps}`,
      { engine },
    ).runTo('next');
    const history = [];
    for (const sample of fc.sample(fc.integer({ min: -32768, max: 32767 }), { seed: 614, numRuns: 20 })) {
      history.unshift(sample);
      testChip.machine.set('AC4', sample);
      const exact = taps.reduce((sum, tap, age) => sum + tap * (history[age] ?? 0), 0);
      expect(resultOf(testChip.runTo('done').machine, bits / 16)).toBe(BigInt.asUintN(bits, BigInt(exact)));
    }
  });
});
