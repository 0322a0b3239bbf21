/** A port is read or written at the start of its instruction's cycle, and a timer ticks at the end of each cycle. */
import { describe, expect, test } from 'vitest';
import { ENGINES, out, TestChip } from '../../testing/test-chip.ts';
import { TICKS_PER_SECOND } from '../index.ts';

const REFERENCE_TICKS = TICKS_PER_SECOND / 32768;
const nops = (count) => Array(count).fill('nop').join(' / ');

describe.each(ENGINES)('on the %s', (engine) => {
  describe.each([1, 2])('TIMER%i', (number) => {
    const [COUNT, PERIOD, ENABLE, REFERENCE] = ['COUNT', 'PERIOD', 'ENABLE', 'ON_REFERENCE'].map(
      (name) => `TIMER${number}_${name}`,
    );
    const FLAG = 1 << number;

    /** The timer starts in cycle 5, and `code` in cycle 6. A1 is AC4, and holds 100. */
    const started = (count, code, control = ENABLE) =>
      new TestChip(`${out(COUNT, count)} / ${out('INT_GEN_CTRL', control)} / ${code}`, {
        engine,
        set: { AP1: 4, AC4: 100, AP2: 8, AP3: 12 },
      });

    /** The cycles and times at which the flag rises, while the main program clears it again and again. */
    function underflows(count, code, cycles, control = ENABLE) {
      const testChip = started(count, `${code} / clear: out INT_FLAGS, a3 / jmp clear`, control);
      const found = [];
      testChip.machine.observe({
        interruptFlagsChanged: (flags) => flags & FLAG && found.push([testChip.machine.cycles, testChip.machine.time]),
      });
      testChip.runFor(cycles);
      return { cycles: found.map(([cycle]) => cycle), times: found.map(([, time]) => time) };
    }

    test('counts once a cycle, and a period is PRD + 1', () => {
      expect(underflows(19, 'nop', 70).cycles).toEqual([25, 45, 65]);
    });

    test('reads as it counts: down to zero, and then the period', () => {
      const { machine } = started(3, `mov str, 6 / ins a1, ${COUNT} / idle`).run();
      expect([4, 5, 6, 7, 8, 9, 10, 11].map((index) => machine.get(`AC${index}`))).toEqual([1, 0, 3, 2, 1, 0, 3, 2]);
    });

    test('writing TIM also writes PRD, but writing PRD leaves TIM alone', () => {
      const source = `${out(COUNT, 50)} / in a1, ${PERIOD} / ${out(PERIOD, 70)} / in a2, ${COUNT} / in a3, ${PERIOD} / idle`;
      const { machine } = new TestChip(source, { engine, set: { AP1: 4, AP2: 8, AP3: 12 } }).run();
      expect(['AC4', 'AC8', 'AC12'].map((name) => machine.get(name))).toEqual([50, 50, 70]);
    });

    test('a period changed in flight waits for the next reload', () => {
      expect(underflows(19, `out ${PERIOD}, a1`, 230).cycles).toEqual([25, 126, 227]);
    });

    test('a period written in the cycle that ends in an underflow is the one reloaded; a cycle later it is not', () => {
      expect(underflows(19, `${nops(18)} / out ${PERIOD}, a1`, 130).cycles).toEqual([25, 126]);
      expect(underflows(19, `${nops(19)} / out ${PERIOD}, a1`, 150).cycles).toEqual([25, 45, 146]);
    });

    test('a count written in the cycle that would end in an underflow prevents it; a cycle later it does not', () => {
      expect(underflows(19, `${nops(18)} / out ${COUNT}, a1`, 130).cycles).toEqual([125]);
      expect(underflows(19, `${nops(19)} / out ${COUNT}, a1`, 130).cycles).toEqual([25, 126]);
    });

    test('an underflow wins over a write that clears the flags in the same cycle', () => {
      const flagsAfter = (wait) => started(19, `${nops(wait)} / out INT_FLAGS, a3 / in a1, INT_FLAGS / idle`).run();
      expect([18, 19].map((wait) => flagsAfter(wait).machine.get('AC4'))).toEqual([FLAG, 0]);
    });

    test('underflows inside a long RPT keep their time and their phase', () => {
      expect(underflows(49, 'rpt 200 / nop', 310).cycles).toEqual([55, 255, 305]);
      const { machine } = started(49, `rpt 200 / nop / in a1, ${COUNT} / idle`).run();
      expect(machine.get('AC4')).toBe(49 - (205 % 50));
    });

    test('an underflow inside a string keeps its time', () => {
      expect(underflows(19, 'mov str, 30 / notacs a0, a0 / zac a3', 70).cycles).toEqual([25, 45, 65]);
    });

    test('with a period of 0 it underflows in every cycle', () => {
      const { machine } = started(0, 'out INT_FLAGS, a3 / in a1, INT_FLAGS / idle').run();
      expect(machine.get('AC4')).toBe(FLAG);
    });

    test('with a period of 0xFFFF it underflows every 65,536 cycles', () => {
      expect(underflows(0xffff, 'nop', 140_000).cycles).toEqual([65_541, 131_077]);
    });

    test('stopped, it holds its count, and goes on from there', () => {
      const pause = `out INT_GEN_CTRL, a3 / rpt 96 / nop / out INT_GEN_CTRL, a0`;
      expect(underflows(19, pause, 150).cycles).toEqual([126, 146]);
    });

    test('counts on while its flag is set and masked', () => {
      const { machine } = started(6, `mov r4, 498 / begloop / nop / endloop / in a1, ${COUNT} / idle`).run();
      expect(machine.get('AC4')).toBe(6 - (1004 % 7));
    });

    test('a period written while its flag is set and masked leaves the reloads before it alone', () => {
      const wait = 'mov r4, 498 / begloop / nop / endloop';
      const { machine } = started(6, `${wait} / out ${PERIOD}, a1 / in a2, ${COUNT} / idle`).run();
      expect(machine.get('AC8')).toBe(6 - (1005 % 7));
    });

    const onReference = `${ENABLE} | ${REFERENCE}`;
    const clock = (multiplier) => out('CLK_SPD_CTRL', `CLOCK_CRYSTAL | ${multiplier}`);
    const gaps = (values) => values.slice(1).map((value, index) => value - values[index]);

    test('on the reference it ticks every 2 × (PLLM + 1) cycles', () => {
      expect(gaps(underflows(3, clock(0x7c), 3500, onReference).cycles)).toEqual([1000, 1000]);
    });

    test('on the reference it stands still until an oscillator is on', () => {
      expect(underflows(3, 'nop', 3500, onReference).cycles).toEqual([]);
    });

    test('on the reference it keeps time through changes of the PLL', () => {
      const changes = [0x7c, 3, 0xbb, 0, 0x20].map((one) => `${clock(one)} / rpt 100 / nop`).join(' / ');
      const { times } = underflows(99, changes, 20_000, onReference);
      // The oscillator starts in cycle 8, and a cycle without one lasts a period of the reference.
      const late = times.map((time, index) => time / REFERENCE_TICKS - (8 + 100 * (index + 1)));
      expect(late).toHaveLength(3);
      for (const periods of late) expect(periods).toSatisfy((value) => value >= 0 && value < 1 / 66);
    });

    test('on the CPU clock it keeps its count of cycles through a change of the PLL', () => {
      expect(underflows(99, `${clock(0x7c)} / rpt 20 / nop / ${clock(3)}`, 210).cycles).toEqual([105, 205]);
    });

    test('changed over to the reference, it keeps its count', () => {
      const source = `${clock(4)} / ${out('INT_GEN_CTRL', onReference)} / rpt 95 / nop / in a1, ${COUNT} / idle`;
      // Six cycles on the CPU clock, then a hundred at ten to a tick.
      expect(started(99, source).run().machine.get('AC4')).toBe(99 - 6 - 10);
    });
  });

  test('timers that underflow together are served by priority, TIMER1 first', () => {
    const testChip = new TestChip(
      `${out('TIMER1_COUNT', 49)} / out TIMER2_COUNT, a0 / ${out('INT_GEN_CTRL', 0x0c06)} / inte / wait: idle / jmp wait
       handler: inte / iret / aorg VECTOR_TIMER1 / data handler, handler`,
      { engine },
    );
    const taken = testChip.recordInterrupts();
    testChip.runFor(120);
    expect(taken.map(({ level, cycle }) => `${level}@${cycle}`)).toEqual(['1@56', '2@61', '1@106', '2@111']);
  });
});
