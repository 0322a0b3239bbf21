import { describe, expect, test } from 'vitest';
import { attachInstruments, logEvents, snapshot } from '../../testing/engine-trace.ts';
import { assembleText } from '../../toolchain/index.ts';
import { Machine, Translator } from '../index.ts';

/** `main` runs with TIMER1 interrupting every `period` cycles; the handler counts in word 1. */
function firmware(main: string, period = 5000) {
  return assembleText(`
ticks   EQU 2
start   MOV R7, 0x400
        MOV A0, ${period - 1}
        OUT 0x3B, A0
        MOV A0, 0x0402
        OUT 0x38, A0
        INTE
${main}
handler MOV *4, STAT
        MOV *6, R3
        MOV R3, *ticks
        ADDB R3, 1
        MOV *ticks, R3
        MOV R3, *6
        MOV STAT, *4
        INTE
        IRET
        AORG 0x7FF1
        DATA handler
        END start`);
}

function history(rom, maxCycles, translator?) {
  const machine = new Machine({ rom, translator });
  const events = logEvents(machine);
  machine.run({ maxCycles });
  return { events, ...snapshot(machine) };
}

/** Also checks that skipping changes nothing, with and without instruments. */
function skippedShare(main: string, options = {}) {
  const built = firmware(main, 20_000);
  const shares = [false, true].map((instrumented) => {
    const translator = new Translator({ threshold: 0 });
    const [translated, interpreted] = [translator, undefined].map((translator) => {
      const machine = new Machine({ rom: built.rom, translator, ...options });
      const readInstruments = instrumented ? attachInstruments(machine, built) : () => ({});
      for (let word = 0; word < 640; word++) machine.set(`ram:${word}`, 0);
      for (let word = 0; word < 640; word++) machine.set(`tag:${word}`, 0);
      const heard = options.wire?.(machine);
      const events = logEvents(machine);
      machine.run({ maxCycles: 60_001 });
      return { heard, events, ...snapshot(machine), ...readInstruments() };
    });
    expect(translated).toEqual(interpreted);
    return translator.statistics.skippedCycles / 60_001;
  });
  return options.isSkipped === false ? Math.max(...shares) : Math.min(...shares);
}

const SCAN = `
        MOV AP1, 4
wait    MOVB A0, 1
row     OUT 0x2C, A0
        CALL settle
        IN A1, 0x28
        MOV *8, A1
        SHLAC A0, A0
        CMPB A0, 16
        JNZ row
        JMP wait
settle  MOVB R0, 6
pause   SUBB R0, 1
        JRNE pause
        RET`;

function pressKey({ pins }) {
  const key = { ends: [pins.find('PG1'), pins.find('PF0')], shorted() {} };
  pins.setContact(key, true);
}

function countEdges({ pins }) {
  const heard = { edges: 0 };
  pins.watch(['PG2'], () => heard.edges++);
  return heard;
}

describe('a loop', () => {
  test.each([
    ['jumps to itself', 'wait JMP wait'],
    ['watches a RAM word', 'wait MOV A0, *ticks\n CMPB A0, 9\n JNZ wait\ndone JMP done'],
    ['has its test at the top', 'wait MOV A0, *ticks\n CMPB A0, 9\n JZ done\n JMP wait\ndone JMP done'],
    ['compares with a kept value', ' MOVB A0, 200\nwait CMP A0, *ticks\n JNZ wait'],
    ['watches a flag', 'wait MOV TF1, *5\n JNTF1 wait'],
    ['watches port A', 'wait IN A0, 0x00\n ANDB A0, 1\n JNZ wait'],
    ['watches a pin', 'wait IN A0, 0x28\n ANDB A0, 1\n JNZ wait'],
  ])('is skipped if it only %s', (_, main) => {
    expect(skippedShare(main)).toBeGreaterThan(0.95);
  });

  test.each([
    ['polls through a call', 'wait CALL poll\n JNZ wait\npoll IN A0, 0x28\n RET'],
    ['stores what it reads', 'wait IN A0, 0x28\n MOV *8, A0\n JNZ wait'],
    ['toggles a flag', 'wait MOV TF1, !*5\n MOV *5, TF1\n JMP wait'],
    ['scans a keypad', SCAN],
    ['scans a keypad with a key held', SCAN, { wire: pressKey }],
  ])('is skipped once it is seen to repeat if it %s', (_, main, options) => {
    expect(skippedShare(main, options)).toBeGreaterThan(0.7);
  });

  test.each([
    ['counts in an accumulator', 'wait ADDB A0, 1\n JMP wait'],
    ['counts in a register', 'wait JMP wait, R0++'],
    ['counts in RAM', 'wait MOV A0, *8\n ADDB A0, 1\n MOV *8, A0\n JMP wait'],
    ['counts through two pointers to one accumulator', 'wait MOV A0~, A0\n MOV A1, A1~\n ADDB A1, 1\n JMP wait'],
    ['counts behind a moved pointer', 'wait MOV AP0, 1\n ZAC A0\n MOV AP0, 2\n ADDB A0, 1\n JMP wait'],
    [
      'counts in RAM through a call',
      'wait CALL count\n JMP wait\ncount MOV A0, *8\n ADDB A0, 1\n MOV *8, A0\n ZAC A0\n RET',
    ],
    ['counts in a port', ' MOV A0, 0\nwait IN A0, 0x2C\n ADDB A0, 1\n OUT 0x2C, A0\n ZAC A0\n JMP wait'],
    ['reads a running timer', 'wait IN A0, 0x3B\n ZAC A0\n JMP wait'],
    ['reads the host port', 'wait IN A0, 0x00\n JMP wait', { device: 'C604', slave: true }],
    ['writes to the DAC', 'wait OUT 0x30, A0\n JMP wait'],
    ['has a finding, which is counted', 'wait MOV A0, *0x600\n JMP wait'],
    ['scans pins that are watched', SCAN, { wire: countEdges }],
  ])('is run if it %s', (_, main, options) => {
    expect(skippedShare(main, { ...options, isSkipped: false })).toBe(0);
  });
});

test('an interrupt finds the same state at every offset in a long block', () => {
  const { rom } = firmware(
    `     SXM
          MOV STR, 1
    again MOV R0, 0x100
          MOV MR, *ticks
          MULAPL A0, *R0++
          ADDS A0, A0, PH
          MOVS *R0++, A0
          RPT 3
          ADD A1, A1, *R0--, ++A
          RPT 0
          INTD
          SUBS A2~, A2, *R0
          INTE
          INTD
          INTE
          ADDB A0, 77
          MOV *0x100, A0
          JMP again`.replaceAll(/^ {4}/gm, ''),
    131,
  );
  const translator = new Translator({ threshold: 0 });
  const expected = history(rom, 40_000);
  expect(history(rom, 40_000, translator)).toEqual(expected);
  const interrupted = new Set(expected.events.map((event) => event.split(',')[50]));
  // Of the loop's 16 boundaries, two follow an RPT, two an INTE, and two have interrupts off.
  expect(interrupted.size).toBe(10);
  expect(translator.statistics.executedCycles).toBeGreaterThan(39_000);
});

describe('translations', () => {
  const { rom, symbols } = firmware(
    `again MOV A0, table\n MOV A0, *A0\nconstant ADDB A0, 1\n MOV *8, A0\n JMP again\ntable DATA 5, 5`,
  );
  const at = (name: string) => symbols.get(name).value;
  const result = (image, translator) => {
    const machine = new Machine({ rom: image, translator });
    machine.run({ maxCycles: 20_000 });
    return machine.get('ram:4');
  };

  test('serve the next machine, whatever its data', () => {
    const translator = new Translator({ threshold: 0 });
    expect(result(rom, translator)).toBe(6);
    const { compiled } = translator.statistics;
    expect(result(rom.with(at('table'), 40), translator)).toBe(41);
    expect(translator.statistics.compiled).toBe(compiled);
  });

  test('are dropped when the code changes', () => {
    const translator = new Translator({ threshold: 0 });
    expect(result(rom, translator)).toBe(6);
    expect(result(rom.with(at('constant'), rom[at('constant')] + 2), translator)).toBe(8);

    const machine = new Machine({ rom, translator });
    machine.run({ maxCycles: 1000 });
    machine.set(`rom:${at('constant')}`, rom[at('constant')] + 9);
    machine.run({ maxCycles: 2000 });
    expect(machine.get('ram:4')).toBe(15);
  });

  test('stop at a breakpoint set later, each time round', () => {
    const machine = new Machine({ rom, translator: new Translator({ threshold: 0 }) });
    machine.run({ maxCycles: 1000 });
    const limits = { maxCycles: 2000, breakpoints: [at('constant')] };
    expect([machine.run(limits), machine.pc]).toEqual(['until', at('constant')]);
    const { cycles } = machine;
    expect([machine.run(limits), machine.cycles - cycles]).toEqual(['until', 9]);
  });

  test('serve one machine at a time', () => {
    const translator = new Translator();
    const first = new Machine({ rom, translator });
    new Machine({ rom, translator });
    expect(() => first.run({ maxCycles: 10 })).toThrow(/serves another/);
  });
});

test('a stop requested by a port write ends the run after that instruction', () => {
  const { rom } = firmware('again ADDB A0, 1\n OUT 0x30, A0\n ADDB R0, 1\n JMP again');
  const machine = new Machine({ rom, translator: new Translator({ threshold: 0 }) });
  machine.observe({ dacWritten: (word) => word === 0x410 && machine.requestStop() });
  expect(machine.run({ maxCycles: 1000 })).toBe('until');
  expect([machine.get('AC0'), machine.get('R0')]).toEqual([0x410, 0x410 - 0x403]);
});
