import { describe, expect, test } from 'vitest';
import { CONDITIONS } from '../isa/conditions.ts';
import { ENGINES, TestChip } from '../testing/test-chip.ts';

/** Each condition, its inverse, the inputs that it looks at, and the values of those for which it holds. */
const TRUTH = [
  ['Z', 'NZ', 'ZF', '1'],
  ['S', 'NS', 'SF', '1'],
  ['C', 'NC', 'CF', '1'],
  ['B', 'NB', 'ZF CF', '00'],
  ['A', 'NA', 'ZF CF', '01'],
  ['G', 'NG', 'ZF SF', '00'],
  ['E', 'NE', 'ZF OF', '10'],
  ['O', 'NO', 'OF', '1'],
  ['RC', 'RNC', 'RCF', '1'],
  ['RA', 'RNA', 'RZF RCF', '01'],
  ['RE', 'RNE', 'RZF', '1'],
  ['L', 'NL', 'ZF SF', '01'],
  ['TF1', 'NTF1', 'TF1', '1'],
  ['TF2', 'NTF2', 'TF2', '1'],
  ['TAG', 'NTAG', 'TAG', '1'],
  ['IN1', 'NIN1', 'PD0', '1'],
  ['IN2', 'NIN2', 'PD1', '1'],
  ['XZ', 'XNZ', 'XZF', '1'],
  ['XS', 'XNS', 'XSF', '1'],
  ['XG', 'XNG', 'XSF XZF', '00'],
];
const INPUTS = [...new Set(TRUTH.flatMap(([, , inputs]) => inputs.split(' ')))];
const EDGES = [0, 1, 0x7fff, 0x8000, 0x8001, 0xffff];
const signed = (word) => (word << 16) >> 16;

/** Code that sets the tag of word n if the n-th of these branches is taken, and changes no flag. */
function marking(branches) {
  const steps = branches.map(
    (branch, n) => `${branch.replace('@', `yes${n}`)} / jmp next${n} / yes${n}: sflag *${n} / next${n}:`,
  );
  return `${steps.join(' / ')} / idle`;
}

/** Runs the testChip again from its start, and gives the marks. */
function marks(testChip, count, values) {
  const { machine } = testChip;
  machine.setReset(0);
  machine.setReset(1);
  testChip.runTo('begin');
  machine.state.tags.fill(0);
  for (const [name, value] of Object.entries(values)) {
    if (name.startsWith('PD')) machine.pins.drive(name, value);
    else machine.set(name, value);
  }
  testChip.run();
  return [...machine.state.tags.subarray(0, count)].map(Boolean);
}

describe.each(ENGINES)('on the %s', (engine) => {
  const benchFor = (setUp, branches) => new TestChip(`nop / begin: ${setUp} / ${marking(branches)}`, { engine });

  test.each(TRUTH)('%s and %s test %s, in jumps, calls and test flags', (name, inverse, inputs, holdsFor) => {
    const viaFlag = `mov tf${name === 'TF1' ? 2 : 1}, ${name} / jtf${name === 'TF1' ? 2 : 1} @`;
    const testChip = benchFor('nop', [`j${name} @`, `j${inverse} @`, `c${name} @`, `c${inverse} @`, viaFlag]);
    const names = inputs.split(' ');
    for (let bits = 0; bits < 2 ** names.length; bits++) {
      for (const others of [0, 1]) {
        const digits = bits.toString(2).padStart(names.length, '0');
        const values = Object.fromEntries(INPUTS.map((one) => [one, Number(digits[names.indexOf(one)] ?? others)]));
        const holds = digits === holdsFor;
        expect(marks(testChip, 5, { ...values, R7: 0x100 })).toEqual([holds, !holds, holds, !holds, holds]);
      }
    }
  });

  test('RZP and RLZP test the register that they name', () => {
    const testChip = benchFor('nop', ['jrzp @, r3', 'jrnzp @, r3', 'jrlzp @, r3', 'jrnlzp @, r3']);
    for (const R3 of EDGES) {
      expect(marks(testChip, 4, { R3, R0: 1 })).toEqual([R3 === 0, R3 !== 0, R3 >= 0x8000, R3 < 0x8000]);
    }
  });

  test.each([0, 1])('with XM = %i, a compare orders the edge values', (XM) => {
    const branches = ['e', 'b', 'be', 'a', 'ae', 'l', 'le', 'g', 'ge'].map((name) => `j${name} @`);
    const testChip = benchFor('cmp a0, a0~', branches);
    for (const a of EDGES) {
      for (const b of EDGES) {
        const [x, y] = XM ? [signed(a), signed(b)] : [a, b];
        const expected = [a === b, a < b, a <= b, a > b, a >= b, x < y, x <= y, x > y, x >= y];
        expect(marks(testChip, 9, { XM, AC0: a, AC16: b }), `${a} against ${b}`).toEqual(expected);
      }
    }
  });
});

test('every condition is tested here', () => {
  const tested = [...TRUTH.map(([name]) => name), 'RZP', 'RLZP'];
  expect(tested.toSorted()).toEqual(CONDITIONS.map(({ name }) => name).toSorted());
});
