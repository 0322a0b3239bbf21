/** A trace and a breakpoint leave a run to translated code until they begin, and print what the interpreter would. */
import { expect, test } from 'vitest';
import { ENGINES, out, TestChip, vectors } from '../testing/test-chip.ts';
import { DebugSession } from './session.ts';

const CYCLES = 100_000;
/** `rare` is called once in 4,096 rounds, and the DAC interrupts every 256 cycles. */
const SOURCE = `mov r7, 0x100 / ${out('CLK_SPD_CTRL', 0x027c)} / ${out('INT_GEN_CTRL', 1)} / ${out('DAC_CONTROL', 4)} / inte
  again: call often / addb a0, 1 / and a0, a0, 0xFFF / cz outer / jmp again
  often: nop / ret
  outer: call rare / back: nop / ret
  rare: mov r0, 100 / wait: call often / subb r0, 1 / jrne wait / ret
  handler: mov *0, stat / out DAC_DATA, *2 / mov stat, *0 / inte / iret / ${vectors({ 0: 'handler' })}`;

test.each([
  ['a trace between two cycles', { trace: { from: { cycles: 90_000 }, to: { cycles: 90_600 } } }],
  ['a trace between two times', { trace: { from: { seconds: 0.011 }, to: { seconds: 0.0111 } } }],
  ['a trace between two places', { trace: { from: 'rare', to: 'back' } }],
  ['a trace inside a routine', { trace: { inside: ['rare'] } }],
  ['a trace inside a routine that returned before it began', { trace: { inside: ['rare'], from: { cycles: 60_000 } } }],
  ['a breakpoint', { breaks: ['rare'] }],
])('%s', (_, request) => {
  const [interpreted, translated] = ENGINES.map((engine) => {
    const testChip = new TestChip(SOURCE, { engine });
    const before = testChip.translator?.statistics.executedCycles;
    const lines = [];
    const session = new DebugSession(testChip.machine, testChip.firmware, request, (line) => lines.push(line));
    testChip.runFor(CYCLES);
    session.finish();
    return { lines, share: (testChip.translator?.statistics.executedCycles - before) / CYCLES };
  });
  expect(translated.lines).toEqual(interpreted.lines);
  expect(translated.lines.length).toBeGreaterThan(10);
  expect(translated.share).toBeGreaterThan(0.95);
});
