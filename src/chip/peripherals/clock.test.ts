import { describe, expect, test } from 'vitest';
import { ENGINES, out, TestChip } from '../../testing/test-chip.ts';
import { TICKS_PER_SECOND } from '../index.ts';

describe.each(ENGINES)('on the %s', (engine) => {
  const secondsFor = (testChip, cycles) => {
    const start = testChip.machine.time;
    return (testChip.runFor(cycles).machine.time - start) / TICKS_PER_SECOND;
  };
  const spinning = (control) =>
    new TestChip(`${out('CLK_SPD_CTRL', control)} / spin: jmp spin`, { engine }).runTo('spin');

  test.each([
    ['the crystal', 0x0200, 65_536],
    ['the crystal', 0x027c, 8_192_000],
    ['the crystal', 0x02bb, 12_320_768],
    ['the resistor', 0x017c, 8_192_000],
    ['the resistor, with every trim bit set', 0xfb7c, 8_192_000],
    ['no oscillator, whatever PLLM is', 0x00ff, 32_768],
  ])('on %s, ClkSpdCtrl %i gives %i cycles a second', (_, control, hertz) => {
    const testChip = spinning(control);
    expect(testChip.machine.cpuHz).toBe(hertz);
    expect(secondsFor(testChip, hertz / 512)).toBe(1 / 512);
    expect(testChip.codes).toEqual([]);
  });

  test('after reset the CPU runs at 32,768 Hz', () => {
    expect(secondsFor(new TestChip('spin: jmp spin', { engine }), 32_768)).toBe(1);
  });

  test('an action keeps its time when the PLL changes before it', () => {
    const testChip = new TestChip(`${out('CLK_SPD_CTRL', 0x027c)} / idle`, { engine });
    let cycle: number | undefined;
    testChip.machine.at(TICKS_PER_SECOND, () => {
      cycle = testChip.machine.cycles;
    });
    testChip.run();
    // Two cycles pass at 32,768 Hz, each as long as 250 of the later ones.
    expect(cycle).toBe(8_192_000 - 2 * 250 + 2);
  });

  test('a day of one-second ticks does not drift', () => {
    const { machine } = new TestChip(
      `${out('CLK_SPD_CTRL', 0x067c)} / ${out('TIMER2_COUNT', 32767)} / ${out('INT_GEN_CTRL', 0x4a04)} / inte
       wait: idle / jmp wait
       tick: addb r0, 1 / inte / iret / aorg VECTOR_TIMER2 / data tick`,
      { engine },
    );
    machine.run({ untilTime: 86_399.999 * TICKS_PER_SECOND });
    expect(machine.get('R0')).toBe(86_399 % 65_536);
    machine.run({ untilTime: 86_400.001 * TICKS_PER_SECOND });
    expect(machine.get('R0')).toBe(86_400 % 65_536);
  });

  test.each([
    ['C614', true],
    ['C604', true],
    ['P614', false],
  ])('RTRIM of the %s holds a six-bit trim: %s', (device, isTrimmed) => {
    const trim = new TestChip('in a0, RESISTOR_TRIM / idle', { engine, device }).run().machine.get('AC0');
    expect(trim).toBeLessThan(64);
    expect(trim > 0).toBe(isTrimmed);
  });
});
