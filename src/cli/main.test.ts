import { expect, test } from 'vitest';
import { harness, scratchFolder } from '../testing/command.ts';

test('a mistyped command gets a suggestion', () => {
  const { status, stderr } = harness(scratchFolder(), ['rn']);
  expect([status, stderr]).toEqual([2, 'Did you mean run? See harness --help\n']);
});
