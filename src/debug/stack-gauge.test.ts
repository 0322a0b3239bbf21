import { expect, test } from 'vitest';
import { ENGINES, out, TestChip, vectors } from '../testing/test-chip.ts';
import { StackGauge } from './stack-gauge.ts';

const ROUTINES = `idle / two: call one / iret / one: iret / ${vectors({ 1: 'two' })}`;

test.each([
  ['nothing', 'mov r7, 0x100', 0],
  ['nested calls', 'mov r7, 0x100 / call one / call two / call one', 2],
  ['arguments and locals', 'mov r7, 0x100 / addb r7, 6 / call one / subb r7, 6', 4],
  ['pushes through *R7++', 'mov r7, 0x100 / rpt 3 / mov *r7++, a0', 5],
  ['an interrupt', `mov r7, 0x100 / ${out('INT_FLAGS', 2)} / out INT_GEN_CTRL, a0 / addb r7, 2 / inte / nop`, 3],
  ['R7 cleared before it is set', 'mov r7, 0 / mov r7, 0x100 / call one', 1],
  ['a stack that starts at word 0', 'mov r7, -2 / call two', 2],
  ['R7 restored from a frame pointer', 'mov r7, 0x100 / addb r7, 4 / mov r5, 0x102 / mov r7, r5 / call two', 3],
  ['a move to another stack', 'mov r7, 0x100 / call two / mov r7, 0x300 / call one', 2],
  ['R7 set from outside', 'call two', 2],
])('the depth of %s', (_, code, words) => {
  let gauge: StackGauge;
  const attach = (machine) => {
    gauge = new StackGauge(machine);
  };
  for (const engine of ENGINES) {
    new TestChip(`${code} / ${ROUTINES}`, { engine, attach, set: { R7: 0x200 } }).run();
    expect(gauge.deepest).toBe(words);
  }
});
