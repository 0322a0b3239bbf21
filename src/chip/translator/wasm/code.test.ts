import { expect, test } from 'vitest';
import { ifElse, RARE, toBytes } from './code.ts';

const [NOP, CONDITION] = [0x01, [0x20, 0]];

test.each([
  ['a rare arm', ifElse(CONDITION, [NOP, RARE]), [[2, false]]],
  ['a rare else', ifElse(CONDITION, NOP, RARE), [[2, true]]],
  ['two rare arms', ifElse(CONDITION, RARE, RARE), []],
  ['a rare arm inside a common one', ifElse(CONDITION, ifElse(CONDITION, RARE)), [[6, false]]],
  ['a common arm inside a rare one', ifElse(CONDITION, [RARE, ifElse(CONDITION, NOP)]), [[2, false]]],
])('the branch hints of %s', (_, code, wanted) => {
  const hints = [];
  const bytes = toBytes(code, hints);
  expect(hints).toEqual(wanted);
  for (const [offset] of hints) expect(bytes[offset]).toBe(0x04);
});
