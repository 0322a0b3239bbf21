/** What is out of the ordinary in the middle of a batch must come out as it does on the interpreter. */
import { expect, test } from 'vitest';
import { snapshot } from '../../testing/engine-trace.ts';
import { ENGINES, out, TestChip, vectors } from '../../testing/test-chip.ts';

/** The handler counts in R1 and plays the count. In the 20th period, `once` runs in the main program. */
const player = (once) => `mov r7, 0x100 / ${out('INT_GEN_CTRL', 1)} / ${out('DAC_CONTROL', 4)} / inte
  sleep: idle / cmp r1, 20 * 32 / jrne sleep / ${once} / jmp sleep
  handler: mov *0, stat / addb r1, 32 / mov *2, r1 / out DAC_DATA, *2 / mov stat, *0 / inte / iret
  ${vectors({ 0: 'handler' })}`;
const holdOff = (cycles) => `mov r4, ${cycles / 2} / begloop / nop / endloop`;

test.each([
  ['nothing', 'nop', []],
  ['an interrupt that has to wait', holdOff(300), []],
  ['an interrupt that waits for too long', holdOff(600), ['dac-underrun', 'lost-interrupt']],
  ['a period that ends inside a long repeat', 'rpt 250 / nop / rpt 100 / nop', []],
  ['sleep with interrupts off', 'rpt 0 / intd / idle / in a1, INT_FLAGS / mov *4, a1 / inte', []],
  ['a word that clips', out('DAC_DATA', 0x2000), ['dac-clip']],
  ['a new resolution', out('DAC_CONTROL', 5), []],
  ['a stack that leaves RAM', 'mov r7, 0x4FE', ['stack-overflow']],
])('%s', (_, once, codes) => {
  const [interpreted, translated] = ENGINES.map((engine) => {
    const { machine, translator, codes } = new TestChip(player(once), { engine }).runFor(10_001);
    const state = { ...snapshot(machine), samples: [...machine.recording.samples] };
    return { state, codes, slept: translator?.statistics.sleptCycles };
  });
  expect(translated.state).toEqual(interpreted.state);
  expect(translated.codes).toEqual(codes);
  expect(translated.slept).toBeGreaterThan(3000);
});
