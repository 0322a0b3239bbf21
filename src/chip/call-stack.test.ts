import { expect, test } from 'vitest';
import { ENGINES, TestChip } from '../testing/test-chip.ts';

function benchWithStack(source, engine?) {
  const testChip = new TestChip(`mov r7, 0x100 / ${source}`, { engine });
  const depthAtEnd = () => {
    testChip.runFor(10_000);
    return testChip.machine.calls.frames.length;
  };
  return { testChip, depthAtEnd };
}

test.each([
  ['a call that is not taken', 'cz f / idle / f: idle', 0],
  ['a call to the next word', 'call f / f: idle', 1],
  [
    'a routine that returns past its inline data',
    'call f / data 7 / idle / f: mov *0, tos / mov r0, *0 / addb r0, 1 / mov *0, r0 / mov tos, *0 / iret',
    0,
  ],
  ["a return to the caller's caller", 'call f / idle / f: call g / idle / g: mov tos, *r7-- / iret', 0],
  ['a fresh start with R7 reset', 'call f / f: call g / g: mov r7, 0x100 / call h / h: idle', 1],
  ['a return with no call', 'mov a0, on / mov *0, a0 / mov tos, *0 / iret / on: idle', 0],
  ['a recursion without end', 'f: call f', 640],
])('follows %s', (_, source, depth) => {
  for (const engine of ENGINES) expect(benchWithStack(source, engine).depthAtEnd()).toBe(depth);
});

test('is empty after a reset', () => {
  const { testChip, depthAtEnd } = benchWithStack('jtf1 f / mov tf1, ntf1 / call f / f: idle');
  expect(depthAtEnd()).toBe(1);
  testChip.machine.setReset(0);
  testChip.machine.setReset(1);
  expect(depthAtEnd()).toBe(0);
});
