/** The DAC is inferred throughout, so these tests hold the emulator to its stated model, not to a real chip. */
import { describe, expect, test } from 'vitest';
import { ENGINES, out, TestChip } from '../../testing/test-chip.ts';
import { TICKS_PER_SECOND } from '../index.ts';

const ENABLE = 4;
const WORDS = [0x0000, 0x8000, 0x0007, 0x0008, 0x0020, 0x1000, 0x9000, 0x1ff8, 0x2000, 0x4000, 0xfff8];

describe.each(ENGINES)('on the %s', (engine) => {
  /** Sleeps until the next period begins. */
  const PERIOD = 'idle / out INT_FLAGS, a0~';
  const periods = (count) => Array(count).fill(PERIOD).join(' / ');
  const play = (code, { bits = 10, clock = 0x027c, general = 1, sink } = {}) =>
    new TestChip(
      `${out('CLK_SPD_CTRL', clock)} / ${out('INT_GEN_CTRL', general)} / ${out('DAC_CONTROL', ENABLE | (bits - 8))}
       ${code} / ${out('DAC_CONTROL', 0)} / idle`,
      { engine, sink, set: { AP1: 4 } },
    );
  const samplesOf = (testChip) => [...testChip.run().machine.recording.samples];
  function periodEnds(testChip) {
    const cycles = [];
    testChip.machine.observe({ interruptFlagsChanged: (flags) => flags & 1 && cycles.push(testChip.machine.cycles) });
    testChip.run();
    return cycles;
  }

  test.each([
    [10, [0, 0, 0, 1, 4, 512, -512, 1023, 1023, 1023, -1023]],
    [9, [0, 0, 0, 0, 2, 256, -256, 511, 511, 511, -511]],
    [8, [0, 0, 0, 0, 1, 128, -128, 255, 255, 255, -255]],
  ])('at %i bits, words in sign and magnitude give these pulses, and overflow bits clip', (bits, pulses) => {
    const code = `${WORDS.map((word) => `${out('DAC_DATA', word)} / ${PERIOD}`).join(' / ')} / ${PERIOD}`;
    expect(samplesOf(play(code, { bits }))).toEqual([0, ...pulses].map((count) => count << (15 - bits)));
  });

  test.each([
    [8, 0, 0x1e, 256, 7936],
    [8, 1, 0x0f, 128, 8192],
    [8, 1, 0x9b, 128, 79_872],
    [9, 0, 0x3e, 512, 8064],
    [9, 1, 0x4d, 256, 19_968],
    [10, 0, 0x7c, 1024, 8000],
    [10, 0, 0x9b, 1024, 9984],
    [10, 1, 0x7c, 512, 16_000],
  ])('%i bits, PDMCD = %i and PLLM = %i give INT0 every %i cycles, at %i Hz', (bits, fast, pll, cycles, sampleRate) => {
    const testChip = play(periods(3), { bits, clock: 0x200 | pll, general: 1 | (fast << 13) });
    // The DAC is enabled in cycle 8, and its first interrupt comes a whole period later.
    expect(periodEnds(testChip)).toEqual([8 + cycles, 8 + 2 * cycles, 8 + 3 * cycles]);
    expect(testChip.machine.recording.spans).toEqual([{ start: 0, bits, sampleRate, pdmRate: sampleRate << bits }]);
  });

  test('a word is heard in the period after its own; the last one written wins, and repeats', () => {
    const code = `${PERIOD} / ${out('DAC_DATA', 0x08)} / ${out('DAC_DATA', 0x10)} / ${periods(3)}`;
    expect(samplesOf(play(code))).toEqual([0, 0, 64, 64]);
  });

  test('a word written in the last cycle of a period is in time, and a cycle later it is not', () => {
    const writtenAfter = (nops) =>
      play(`mov a1, 0x20 / rpt ${nops - 4} / nop / out DAC_DATA, a1 / ${periods(2)}`, { bits: 8 });
    expect(samplesOf(writtenAfter(252))).toEqual([0, 128]);
    expect(samplesOf(writtenAfter(253))).toEqual([0, 0]);
  });

  test('while it is off there is no INT0 and no sound', () => {
    const testChip = new TestChip(
      `${out('INT_GEN_CTRL', 1)} / ${out('DAC_DATA', 0x1000)} / ${out('DAC_CONTROL', 2)} / idle`,
      {
        engine,
      },
    );
    expect(periodEnds(testChip)).toEqual([]);
    expect(testChip.machine.recording.samples).toHaveLength(0);
  });

  test.each([
    ['resolution', out('DAC_CONTROL', ENABLE), 256, { bits: 8, sampleRate: 32_000 }],
    ['PDM clock', out('INT_GEN_CTRL', 0x2001), 512, { bits: 10, sampleRate: 16_000 }],
    ['PLL setting', out('CLK_SPD_CTRL', 0x029b), 1024, { bits: 10, sampleRate: 9984 }],
  ])('a new %s leaves the length in cycles of the period in progress', (_, change, cycles, span) => {
    const testChip = play(`${PERIOD} / ${change} / ${periods(2)}`);
    expect(periodEnds(testChip)).toEqual([1032, 2056, 2056 + cycles]);
    expect(testChip.machine.recording.spans).toMatchObject([{ start: 0 }, { start: 2, ...span }]);
  });

  test('a word is cut to the resolution of the period that plays it', () => {
    const code = `${out('DAC_DATA', 0x1018)} / ${PERIOD} / ${out('DAC_CONTROL', ENABLE)} / ${periods(2)}`;
    expect(samplesOf(play(code))).toEqual([0, 515 << 5, 128 << 7]);
  });

  test('reset clears the data word', () => {
    const testChip = play(`jtf1 again / ${out('DAC_DATA', 0x1000)} / mov tf1, !*0 / again: ${periods(2)}`);
    testChip.runFor(100).machine.setReset(0);
    testChip.machine.setReset(1);
    expect(samplesOf(testChip)).toEqual([0, 0]);
  });

  test('time with the DAC off between sounds is silence, and it restarts from zero', () => {
    const pause = 'mov r4, 2558 / begloop / nop / endloop';
    const code = `${out('DAC_DATA', 0x08)} / ${periods(2)} / ${out('DAC_CONTROL', 0)} / ${pause}
      ${out('DAC_CONTROL', 6)} / ${periods(2)}`;
    expect(samplesOf(play(code))).toEqual([0, 32, 0, 0, 0, 0, 0, 0, 32]);
  });

  test('a sink gets the same sound, with a pause as a count, and the machine keeps none', () => {
    const sound = `${out('DAC_CONTROL', 6)} / mov r4, 19998 / begloop / out DAC_DATA, *0 / ${PERIOD} / endloop`;
    const code = `mov a0, 8 / mov *0, a0 / ${sound} / ${out('DAC_CONTROL', 0)} / mov r4, 2558 / begloop / nop / endloop / ${sound}`;
    const expected = play(code).runFor(50_000_000).machine.recording.samples;
    const [heard, pauses] = [[], []];
    const sink = {
      addSamples: (samples) => heard.push(...samples),
      addSilence: (periods) => pauses.push(periods) && heard.push(...Array(periods).fill(0)),
    };
    const { machine } = play(code, { sink });
    while (machine.run({ maxCycles: machine.cycles + 17_000_000 }) === 'limit');
    expect(heard.join()).toBe(expected.join());
    expect([pauses, machine.samplesRecorded, machine.recording.samples.length]).toEqual([[5], 40_005, 0]);
  });

  test('it stands still in mid sleep, and then finishes its period', () => {
    const code = `${out('DAC_DATA', 0x08)} / idle / ${out('CLK_SPD_CTRL', 0x027c)} / out INT_FLAGS, a0~ / ${periods(2)}`;
    const testChip = play(code, { clock: 0x067c, general: 0x4011 });
    testChip.machine.at(TICKS_PER_SECOND / 8, () => testChip.machine.pins.drive('PD3', 0));
    const samples = samplesOf(testChip);
    expect(samples.filter(Boolean)).toEqual([32]);
    expect(testChip.machine.time / TICKS_PER_SECOND).toBeCloseTo(1 / 8 + 2 / 8000, 5);
  });

  test('the control register reads back its four bits', () => {
    const testChip = play(`${out('DAC_CONTROL', 0xfff5)} / in a1, DAC_CONTROL`).run();
    expect(testChip.machine.get('AC4')).toBe(5);
  });
});
