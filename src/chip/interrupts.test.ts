/** When an interrupt is taken. TIMER1 raises one at a chosen cycle; each test counts the cycles of its own code. */
import { describe, expect, test } from 'vitest';
import { ENGINES, out, TestChip, vectors } from '../testing/test-chip.ts';

const LEVELS = [0, 1, 2, 3, 4, 5, 6, 7];
const ALL_VECTORS = vectors(Object.fromEntries(LEVELS.map((level) => [level, 'handler'])));

describe.each(ENGINES)('on the %s', (engine) => {
  /** The request comes `delay` cycles after `body` starts. Gives when and where it is taken, counted from there. */
  function interrupt(body, delay, { enabled = true, set = {} } = {}) {
    const testChip = new TestChip(
      `mov r7, 0x100 / ${out('TIMER1_COUNT', delay + 1)} / ${out('TIMER1_PERIOD', 9999)}
       ${out('INT_GEN_CTRL', 'TIMER1_ENABLE | INT_TIMER1')} / ${enabled ? 'inte' : 'nop'}
       body: ${body}
       after: nop / nop / nop
       ${out('INT_GEN_CTRL', 0)} / idle
       handler: inte / iret
       routine: nop / nop / ret
       ${ALL_VECTORS}`,
      { engine, set },
    );
    const taken = testChip.recordInterrupts();
    const start = 12;
    testChip.run();
    return taken.map(({ cycle, pc }) => ({ cycle: cycle - start, word: pc - testChip.address('body') }))[0];
  }
  const cyclesTaken = (body, delays, options) => delays.map((delay) => interrupt(body, delay, options)?.cycle);

  test('it is taken at the first boundary between instructions', () => {
    expect(cyclesTaken('nop / mov a0, 1 / nop / mov a0, 1', [1, 2, 3, 4, 5, 6])).toEqual([1, 3, 3, 4, 6, 6]);
    expect(interrupt('nop / mov a0, 1 / nop', 2)).toEqual({ cycle: 3, word: 3 });
  });

  test('it waits for the end of an RPT, also if it comes between the RPT and its instruction', () => {
    expect(cyclesTaken('nop / rpt 200 / nop', [1, 2, 3, 100, 205, 206])).toEqual([1, 205, 205, 205, 205, 206]);
  });

  test('it waits for the end of a string', () => {
    expect(cyclesTaken('nop / zacs a0', [1, 2, 33, 34, 35], { set: { STR: 30 } })).toEqual([1, 34, 34, 34, 35]);
  });

  test('it waits for the end of a filter', () => {
    expect(cyclesTaken('nop / rpt 8 / fir a0, *r0', [2, 3, 21, 23])).toEqual([22, 22, 22, 23]);
  });

  test('it waits until an ENDLOOP falls through, even in a routine that the loop calls', () => {
    const body = 'nop / begloop / call routine / endloop';
    expect(cyclesTaken(body, [1, 2, 5, 8, 19, 20, 21], { set: { R4: 1 } })).toEqual([1, 20, 20, 20, 20, 20, 21]);
  });

  test('a jump out of a block loop does not end the wait', () => {
    expect(interrupt('begloop / jmp after / endloop', 2)).toBeUndefined();
  });

  test('a request made while interrupts are off is taken one instruction after INTE', () => {
    expect(interrupt('nop / nop / inte / mov a0, 1', 1, { enabled: false })).toEqual({ cycle: 5, word: 5 });
  });

  test('it is taken directly after a MOV STAT that sets IM', () => {
    expect(interrupt('nop / mov stat, *r6+0', 1, { enabled: false, set: { 'ram:0': 0x10 } }).cycle).toBe(2);
  });

  test('a lone INTD lets one more in, and only if IM was set', () => {
    expect(cyclesTaken('nop / intd / intd', [1, 2, 3])).toEqual([1, 2, undefined]);
    expect(cyclesTaken('nop / intd', [1, 2], { enabled: false })).toEqual([undefined, undefined]);
  });

  test('RPT 0, INTD lets none in', () => {
    expect(cyclesTaken('nop / rpt 0 / intd', [1, 2, 3, 4, 5, 6])).toEqual([1, ...Array(5).fill(undefined)]);
  });

  test('it can fall between a product and its continuation', () => {
    expect(interrupt('mulapl a0, a0~ / adds a0, a0, ph', 1)).toEqual({ cycle: 1, word: 1 });
  });

  const requesting = (flags, masks, handler = 'inte / iret') =>
    new TestChip(
      `mov r7, 0x100 / ${out('INT_FLAGS', flags)} / ${out('INT_GEN_CTRL', masks)} / inte / nop
       back: in a1, INT_FLAGS / ${out('INT_GEN_CTRL', 0)} / idle
       handler: ${handler}
       ${ALL_VECTORS}`,
      { engine, set: { AP1: 4, TOS: 0xabc } },
    );

  test('entry takes two cycles, pushes like a call, and clears IM and its own flag but nothing else', () => {
    const testChip = requesting(0b1010, 0xff, 'in a0, INT_FLAGS / seen: iret');
    const before = testChip.runFor(10).machine.registers;
    const { machine } = testChip.runTo('handler');
    expect(machine.cycles).toBe(12);
    const changes = { PC: testChip.address('handler'), TOS: testChip.address('back'), R7: 0x102, IM: 0 };
    expect(machine.registers).toEqual({ ...before, ...changes, STAT: before.STAT - 0x10 });
    expect(machine.get('ram:0x81')).toBe(0xabc);
    expect(testChip.runTo('seen').machine.get('AC0')).toBe(0b1000);
  });

  test.each(LEVELS)('INT%i goes through its own vector', (level) => {
    const source = `${out('INT_FLAGS', 1 << level)} / ${out('INT_GEN_CTRL', 1 << level)} / inte / nop / idle
      own: idle / aorg ${0x7ff0 + level} / data own`;
    const testChip = new TestChip(source, { engine }).run();
    expect(testChip.machine.pc).toBe(testChip.address('own') + 1);
  });

  test('levels are served from 0 up, and INTE, IRET does not nest them', () => {
    const testChip = requesting(0xff, 0xff);
    const taken = testChip.recordInterrupts();
    testChip.run();
    expect(taken).toEqual(LEVELS.map((level) => ({ level, cycle: 10 + 5 * level, pc: testChip.address('back') })));
  });

  test('an earlier INTE lets another in, even one of lower priority', () => {
    const testChip = requesting(0b110, 0xff, 'inte / nop / inside: iret');
    const taken = testChip.recordInterrupts();
    testChip.run();
    expect(taken.map(({ pc }) => pc)).toEqual([testChip.address('back'), testChip.address('inside')]);
  });

  test('IRET alone leaves interrupts off', () => {
    const { machine } = requesting(0b110, 0xff, 'iret').run();
    expect([machine.get('IM'), machine.get('AC4')]).toEqual([0, 0b100]);
  });

  test('a masked level keeps its flag and does not hold up the others', () => {
    const testChip = requesting(0b10011, 0b10000);
    const taken = testChip.recordInterrupts();
    expect(testChip.run().machine.get('AC4')).toBe(0b11);
    expect(taken.map(({ level }) => level)).toEqual([4]);
  });

  test('writing 0 to a flag withdraws the request', () => {
    const source = `${out('INT_FLAGS', 3)} / ${out('INT_FLAGS', 1)} / ${out('INT_GEN_CTRL', 2)} / inte / nop / idle`;
    const testChip = new TestChip(source, { engine });
    const taken = testChip.recordInterrupts();
    testChip.run();
    expect(taken).toEqual([]);
  });

  test('latency runs from the request to the first instruction of the handler', () => {
    // Both requests count from the write of the masks, in cycle 7; the handlers start in cycles 12 and 17.
    const { latencies, worstLatency } = requesting(0b110, 0xff).run().machine.measures;
    expect(latencies).toEqual([0, 5, 10, 0, 0, 0, 0, 0]);
    expect(worstLatency).toBe(10);
  });

  test.each([
    ['only moves accumulators leaves a special sequence whole', 'mov a1, 9 / zac a1 / mov *0x20, a1', 'AC1'],
    ['does arithmetic sends the continuation astray', 'addb a1, 0', 'AC5'],
  ])('a handler that %s', (_, work, receiver) => {
    const { machine } = new TestChip(
      `mov r7, 0x100 / ${out('INT_FLAGS', 2)} / ${out('INT_GEN_CTRL', 2)} / inte
       multpl a0, a0~ / movs a0, ph / idle
       handler: ${work} / iret / ${ALL_VECTORS}`,
      { engine, set: { AP1: 4, MR: 0x100, AC16: 0x1234 } },
    ).run();
    expect(['AC1', 'AC5'].filter((name) => machine.get(name) === 0x12)).toEqual([receiver]);
  });
});
