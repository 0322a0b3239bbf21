import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../testing/command.ts';
import { program, simulate } from '../testing/sample-firmware.ts';
import { buildFirmware } from '../toolchain/index.ts';
import { ownPlace } from './outcome.ts';
import { parseSettings } from './settings/settings.ts';
import { Simulation } from './simulation.ts';

const TALK = '#define TALK_PCM 1\n#include <talk.h>';

function runCmm(lines, cells = {}, more = {}) {
  const firmware = `${scratchFolder({ 'm.cmm': lines.join('\n') })}/m.cmm`;
  const { diagnostics, failures } = new Simulation({ ...parseSettings(cells), firmware, ...more }).run();
  return { diagnostics, messages: failures.map(({ message }) => message.replace(/\(\S*\//g, '(')) };
}

const messagesOf = (...setUp) =>
  simulate(...setUp)
    .run()
    .failures.map(({ message }) => message);

describe('a stack that runs past RAM', () => {
  const RECURSION = [
    'int table[600];',
    'cmm_func down(int n) { return down(n + 1) + 1; }',
    'cmm_func main() {',
    'down(0); }',
  ];

  test.each([{}, { strict: true }, { engine: 'interpreter' }])('is one finding, with its calls, under %j', (more) => {
    const { diagnostics, messages } = runCmm(RECURSION, { duration: '20ms', expect: 'table[0]=1' }, more);
    expect(diagnostics).toHaveLength(1);
    expect(messages).toEqual([
      expect.stringMatching(
        /^stack overflow: .* in _down \(m.cmm:2.*, called from _down \(m.cmm:2\) 1\d deep, called from _main \(m.cmm:4\); the variables leave it 38 words, of which _down holds 3\d in \d+ calls \[stack-overflow\]$/,
      ),
    ]);
  });

  test('in the library is traced to the routine that took the room', () => {
    const source = (words) => [
      TALK,
      `cmm_func main() { int scratch[${words}]; scratch[0] = 1;`,
      'talk_init(); speak(0); }',
    ];
    const room = 639 - buildFirmware([`${scratchFolder({ 'm.cmm': source(1).join('\n') })}/m.cmm`]).ramEnd / 2;
    const { diagnostics, messages } = runCmm(source(room - 4), { timeout: '20ms' }, { strict: true });
    expect(diagnostics).toMatchObject([{ bundled: true }]);
    expect(messages[0]).toMatch(
      `), called from _main (m.cmm:4); the variables leave it ${room} words, of which _main holds ${room - 1} [`,
    );
  });

  test('is tolerated by a case that tolerates any access past RAM', () => {
    const source = program('        MOV R7, 1278\n        CALL done');
    expect(messagesOf(source)).toEqual([expect.stringMatching(/^stack overflow: /)]);
    expect(messagesOf(source, { checks: 'ram-range=off' })).toEqual([]);
    expect(messagesOf(source, { checks: 'ram-range=off; stack-overflow=error' })).toHaveLength(1);
  });
});

test("all that one call of the library gets wrong is one finding, at the user's line", () => {
  const lines = [
    '#include <cmm_func.h>',
    'int to[4];',
    'cmm_func copy() {',
    'add_string(to, (int *)0x600, (int *)0x700, STR_LENGTH(4)); }',
    'cmm_func main() { copy(); }',
  ];
  const { diagnostics, messages } = runCmm(lines);
  expect(messages).toEqual([
    expect.stringMatching(/, called from _copy \(m.cmm:4\), called from _main \(m.cmm:5\); .*ram-range/),
  ]);
  expect(ownPlace(diagnostics[0])).toMatchObject({ symbol: '_copy', line: 4 });
});

test('an unwritten variable is one finding, however many lines read it', () => {
  const source = program('        MOV A0, *count\n        MOV A0, *count\n        MOV A0, *buffer');
  expect(messagesOf(source, {}, { strict: true })).toEqual([
    expect.stringMatching(/^count .* since power-up, 2 times, first at .*test.asm:11/),
    expect.stringMatching(/^buffer .* since power-up at /),
  ]);
});

test('a timeout shows the calls, and the interrupt that never returned', () => {
  const source = program(
    '        MOV A0, 2\n        OUT 0x38, A0\n        OUT 0x39, A0\n        CALL wait',
    'wait    INTE\n        JMP wait\nstuck   JMP stuck\n        AORG 0x7FF1\n        DATA stuck',
  );
  expect(messagesOf(source, { timeout: '1ms' })).toEqual([
    expect.stringMatching(
      / in stuck .*\), interrupting wait \(test.asm:\d+\), called from start \(test.asm:14\) \[timeout\]$/,
    ),
  ]);
});

describe('an underrun', () => {
  const starved = (masks, handler) =>
    program(
      `        MOV A0, 6\n        OUT 0x34, A0\n        MOV A0, ${masks}\n        OUT 0x38, A0\n        OUT 0x39, A0\n        INTE\nspin    ADDB R0, 1\n        ADDB R1, 1\n        JMP spin`,
      `dac     INTE\n        IRET\ntimer   ${handler}\n        AORG 0x7FF0\n        DATA dac, timer`,
    );
  const found = (source, more) => simulate(source, { duration: '10ms' }, more).run().diagnostics;
  const underrun = (words) => [{ code: 'dac-underrun', message: expect.stringMatching(words) }];

  test('is one finding with a count, wherever the chip was each time', () => {
    expect(found(starved(1, 'NOP'))).toMatchObject([{ count: 78, message: expect.stringMatching(/repeated$/) }]);
  });

  test('suggests --strict if another handler has run', () => {
    const source = starved(3, 'INTE\n        IRET');
    expect(found(source)).toMatchObject(underrun(/INT1 \(TIMER1\) may have .* --strict/));
    expect(found(source, { strict: true })).toMatchObject(underrun(/repeated$/));
  });

  test('names a handler that is still running, and stands for the interrupts that were lost meanwhile', () => {
    expect(found(starved(3, 'JMP timer'))).toMatchObject(underrun(/INT1 \(TIMER1\) was still running/));
  });
});
