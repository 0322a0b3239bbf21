import { describe, expect, test } from 'vitest';
import { buildScratch, problemsOf, wordsAt } from '../testing/sources.ts';
import { assembleText } from './index.ts';

const times = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');
const chainOfFiles = (count, text) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, index) => [`${index}.irx`, index === count - 1 ? '' : text(index)]),
  );

describe('past a limit, the refusal names it and a line', () => {
  test.each([
    ['100,000 brackets', ` data ${'('.repeat(100_000)}1${')'.repeat(100_000)}`, 'nested more than 200 deep'],
    ['100,000 signs', ` data ${'-'.repeat(100_000)}1`, 'nested more than 200 deep'],
    ['a #DEFINE that doubles', `${times(50, (n) => `#DEFINE M${n} M${n + 1} M${n + 1}`)} data M0`, '1000000 tokens'],
    ['a chain of #DEFINEs', `${times(99, (n) => `#DEFINE M${n} M${n + 1}`)} data M0`, 'nested more than 64 deep'],
    ['an endless line', ` data ${'1,'.repeat(200_000)}1`, 'longer than 262144 characters'],
    ['endless symbols', times(100_001, (n) => `s${n}`), 'more than 100000 symbols'],
  ])('%s', (_, text, reason) => {
    expect(problemsOf(() => assembleText(text))).toMatchObject([
      { line: expect.any(Number), message: expect.stringContaining(reason) },
    ]);
  });

  test.each([
    [
      'an include cycle',
      { 'a.irx': 'label include "b.irx"', 'b.irx': ' include "a.irx"' },
      'a.irx includes b.irx includes a.irx',
    ],
    ['deep includes', chainOfFiles(70, (n) => ` include "${n + 1}.irx"`), 'nested more than 64 deep'],
    ['includes that double', chainOfFiles(40, (n) => ` include "${n + 1}.irx"\n`.repeat(2)), 'more than 10000 files'],
  ])('%s', (_, files, reason) => {
    expect(problemsOf(() => buildScratch(files))).toMatchObject([
      { line: expect.any(Number), message: expect.stringContaining(reason) },
    ]);
  });
});

test('too many lines are refused unread', () => {
  expect(() => assembleText('\n'.repeat(5_000_000))).toThrow('more than 500000 lines');
});

test('a file of nothing but errors stops at a thousand', () => {
  const problems = problemsOf(() => assembleText(' nonsense\n'.repeat(50_000)));
  expect([problems.length, problems.at(-1).message]).toEqual([1001, 'stopping after 1000 errors']);
});

/** At these sizes, recursion would overflow the stack and a quadratic pass would outlast the test. */
describe('below the limits, size is no obstacle', () => {
  const COUNT = 20_000;

  test.each([
    ['a long sum', `result data ${'1+'.repeat(COUNT - 1)}1`],
    ['a chain of forward EQUs', `${times(COUNT, (n) => `s${n} equ s${n + 1} + 1`)}s${COUNT} equ 0\nresult data s0`],
    [
      'a chain that ends in a label',
      `${times(COUNT, (n) => `s${n} equ s${n + 1} + 1`)}s${COUNT}\nresult data s0 - result`,
    ],
    ['nested conditionals', `${'#IF 1\n'.repeat(COUNT)}result data ${COUNT}\n${'#ENDIF\n'.repeat(COUNT)}`],
    ['a segment for each word', `first\n${' rorg 0\n data 0\n'.repeat(COUNT)}result data result - first`],
  ])('%s', (_, text) => {
    expect(wordsAt(assembleText(text), 'result')).toEqual([COUNT]);
  });
});
