import { describe, expect, test } from 'vitest';
import { ENGINES, out, TestChip, vectors } from '../testing/test-chip.ts';
import { TICKS_PER_SECOND } from './index.ts';

const MILLISECOND = Math.round(TICKS_PER_SECOND / 1000);

/** ClkSpdCtrl, and the ARM bit of IntGenCtrl. */
const DEPTHS = { light: [0x027c, 0], mid: [0x067c, 0x4000], deep: [0x047c, 0x4000], unarmed: [0x067c, 0] };

/** The bits of IntGenCtrl for each source, code that starts it, and a pin with the levels that it goes through. */
const SOURCES = {
  'the DAC': { control: 0x0001, start: out('DAC_CONTROL', 6) },
  'TIMER1 on the CPU clock': { control: 0x0402 },
  'TIMER2 on the CPU clock': { control: 0x0804 },
  'TIMER1 on the reference': { control: 0x0502 },
  'TIMER2 on the reference': { control: 0x0a04 },
  PD2: { control: 0x08, pin: ['PD2', 0, 1] },
  PD3: { control: 0x10, pin: ['PD3', 1, 0] },
  'port F': { control: 0x20, pin: ['PF6', 1, 0] },
  PD4: { control: 0x40, pin: ['PD4', 0, 1] },
  PD5: { control: 0x80, pin: ['PD5', 1, 0] },
};
const PINS = ['PD2', 'PD3', 'port F', 'PD4', 'PD5'];
const HANDLERS = `handler: idle / ${vectors({ 1: 'handler', 3: 'handler' })}`;

describe.each(ENGINES)('on the %s', (engine) => {
  function sleeper(depth, source, { masks = 0xff, before = 'nop', after = 'idle' } = {}) {
    const [clock, arm] = DEPTHS[depth];
    const { control, start = 'nop', pin } = SOURCES[source];
    const testChip = new TestChip(
      `${out('CLK_SPD_CTRL', clock)} / ${out('TIMER1_COUNT', 999)} / out TIMER2_COUNT, a0 / ${start}
       ${out('INT_GEN_CTRL', (control | arm) & (0xff00 | masks))} / ${before} / idle
       awake: ${after} / ${HANDLERS}`,
      { engine, set: { AP1: 4 } },
    );
    if (pin) {
      testChip.machine.pins.drive(pin[0], pin[1]);
      testChip.machine.at(50 * MILLISECOND, () => testChip.machine.pins.drive(pin[0], pin[2]));
    }
    return testChip;
  }
  const wakes = (testChip) => testChip.machine.run({ breakpoints: [testChip.address('awake')] }) === 'until';

  test.each([
    ['light', Object.keys(SOURCES)],
    ['mid', ['TIMER1 on the reference', 'TIMER2 on the reference', ...PINS]],
    ['deep', PINS],
    ['unarmed', []],
  ])('%s sleep is ended by its own sources only, and otherwise is a halt', (depth, expected) => {
    expect(Object.keys(SOURCES).filter((source) => wakes(sleeper(depth, source)))).toEqual(expected);
  });

  test('a masked source does not wake the chip', () => {
    expect(Object.keys(SOURCES).filter((source) => wakes(sleeper('light', source, { masks: 0 })))).toEqual([]);
  });

  test.each(Object.keys(DEPTHS))('RESET ends %s sleep', (depth) => {
    const testChip = sleeper(depth, 'PD2', { masks: 0 });
    testChip.machine.at(MILLISECOND, () => testChip.machine.setReset(0));
    testChip.machine.at(2 * MILLISECOND, () => testChip.machine.setReset(1));
    expect(testChip.runFor(1).runTo('start').machine.time / MILLISECOND).toBeCloseTo(2, 1);
  });

  test.each(['light', 'mid', 'deep'])('a pin ends %s sleep within a cycle', (depth) => {
    const { machine } = sleeper(depth, 'PD2').runTo('awake');
    expect((machine.time - 50 * MILLISECOND) / (TICKS_PER_SECOND / machine.cpuHz)).toSatisfy((n) => n >= 0 && n < 1);
  });

  test('with IM set, the handler runs and will return to the word after IDLE', () => {
    const testChip = sleeper('mid', 'PD2', { before: 'inte' }).runTo('handler');
    expect(testChip.machine.get('TOS')).toBe(testChip.address('awake'));
  });

  test('with IM clear, the program goes on and the flag stays set', () => {
    const testChip = sleeper('mid', 'PD2', { after: 'in a1, INT_FLAGS / seen: idle' }).runTo('seen');
    expect(testChip.machine.get('AC4')).toBe(0x08);
  });

  test.each(['light', 'mid', 'deep'])('IDLE with a flag already pending leaves %s sleep at once', (depth) => {
    const testChip = sleeper(depth, 'PD2', { before: `${out('INT_FLAGS', 8)} / asleep: nop` }).runTo('asleep');
    const { cycles } = testChip.machine;
    expect(testChip.runTo('awake').machine.cycles).toBe(cycles + 2);
  });

  test('INTE, IDLE with a flag pending serves it after the IDLE, so it cannot be slept through', () => {
    const testChip = sleeper('light', 'PD2', { before: `${out('INT_FLAGS', 8)} / inte` }).runTo('handler');
    expect(testChip.machine.get('TOS')).toBe(testChip.address('awake'));
    expect(testChip.machine.time).toBeLessThan(MILLISECOND);
  });

  test('a masked flag that is set does not keep the chip awake', () => {
    const { machine } = sleeper('light', 'PD2', { before: out('INT_FLAGS', 0xf7) }).runTo('awake');
    expect(machine.time).toBeGreaterThanOrEqual(50 * MILLISECOND);
  });

  test.each([
    ['light', 'TIMER1_ENABLE', true],
    ['mid', 'TIMER1_ENABLE', false],
    ['mid', 'TIMER1_ENABLE | TIMER1_ON_REFERENCE', true],
    ['deep', 'TIMER1_ENABLE | TIMER1_ON_REFERENCE', false],
  ])('in %s sleep, a timer with %s counts: %s', (depth, timer, counts) => {
    const before = `${out('TIMER1_COUNT', 0xffff)} / ${out('INT_GEN_CTRL', `WAKE_ARMED | INT_PD2 | ${timer}`)}`;
    const testChip = sleeper(depth, 'PD2', { before, after: 'in a1, TIMER1_COUNT / seen: idle' }).runTo('seen');
    expect(testChip.machine.get('AC4') < 0xfff0).toBe(counts);
  });

  test('load and the share asleep are measured', () => {
    const { machine } = new TestChip(
      `${out('CLK_SPD_CTRL', 0x027c)} / ${out('TIMER1_COUNT', 1023)} / ${out('INT_GEN_CTRL', 0x0402)}
       wait: idle / out INT_FLAGS, a0~ / rpt 248 / nop / jmp wait`,
      { engine },
    ).runFor(2_000_000);
    expect(machine.measures.peakLoad).toBeCloseTo(256 / 1024, 3);
    expect(machine.measures.asleepShare).toBeCloseTo(768 / 1024, 3);
  });
});
