/** Each check of the default run, with a firmware that commits the fault and one that nearly does. */
import { describe, expect, test } from 'vitest';
import { ENGINES, out, TestChip, vectors } from '../testing/test-chip.ts';
import { CHECKS, TICKS_PER_SECOND } from './index.ts';

const raise = `${out('INT_FLAGS', 2)} / ${out('INT_GEN_CTRL', 2)} / inte / nop`;
const quiet = `${out('INT_GEN_CTRL', 0)} / idle`;
const wait = (cycles) => `rpt ${cycles - 4} / nop`;

/** The period lasts 128 cycles from the end of the IDLE, and its word is written in the given one, counted from 0. */
const dacWrittenAt = (cycle) =>
  `${out('INT_GEN_CTRL', 0x2001)} / ${out('DAC_CONTROL', 4)} / idle / out INT_FLAGS, a0~
   rpt ${cycle - 5} / nop / fault: out DAC_DATA, a0~ / out DAC_CONTROL, a0~ / out INT_FLAGS, a0~`;

/** TIMER1 asks in cycle 105 and again in cycle 205. The handler is entered in the given cycle. */
const servedAt = (cycle) =>
  `${out('TIMER1_COUNT', 99)} / ${out('INT_GEN_CTRL', 0x0402)} / ${wait(cycle - 8)} / inte / nop / fault: idle
   handler: ${quiet} / ${vectors({ 1: 'handler' })}`;

const protectedBelow0x1000 = 'aorg 0x7FFE / .data17 0x18F78';

/** The code, the faulty firmware, with `fault` at the address to report, the sound one, and the message. */
// biome-ignore format: a case to a line or two
const CASES = [
  ['unassigned-opcode', 'fault: .data17 0x1D400', 'jmp over / .data17 0x1D400 / over:', /0x1D400/],
  ['ret-stall', 'call fault / idle / fault: ret', 'call f / idle / f: nop / ret', /NOP before it/],
  ['ret-stall', 'call f / idle / f: call g / fault: ret / g: nop / ret', 'call f / idle / f: call g / ret / g: iret'],
  ['ret-stall', 'vcall 1 / idle / fault: ret / aorg 0x7F01 / data fault', 'call f / idle / f: cz f / ret'],
  ['ret-stall', `${raise} / idle / fault: ret / ${vectors({ 1: 'fault' })}`, `${raise} / idle / h: iret / ${vectors({ 1: 'h' })}`],

  ['dac-underrun', dacWrittenAt(128), dacWrittenAt(127), /repeated/],
  ['dac-clip', 'mov a0, 0x2000 / fault: out DAC_DATA, a0', out('DAC_DATA', 0x9fff), /0x2000/],
  ['dac-mode', 'mov a0, 0x0E / fault: out DAC_CONTROL, a0', out('DAC_CONTROL', 0x0a), /C5x/],
  ['dac-mode', 'mov a0, 7 / fault: out DAC_CONTROL, a0', out('DAC_CONTROL', 6), /code 11/],
  ['lost-interrupt', servedAt(205), servedAt(204), /INT1 \(TIMER1\).*100 cycles/],
  ['empty-vector', 'fault: vcall 1 / aorg 0x7FFE / idle', 'vcall 1 / f: idle / aorg 0x7F01 / data f', /0x7F01/],
  ['clock-rating', 'mov a0, 0x02BC / fault: out CLK_SPD_CTRL, a0', out('CLK_SPD_CTRL', 0x02bb), /12\.39 MHz/],

  ['ram-range', 'fault: movb a0, *0x0500', 'movb a0, *0x04FF', /byte 0x0500/],
  ['ram-range', 'mov r0, 0x04FE / fault: movs *r0, a0', 'mov r0, 0x04FC / movs *r0, a0'],
  ['ram-range', 'mov r6, 600 / fault: sflag *r6+40', 'mov r6, 600 / sflag *r6+39'],
  ['ram-range', 'mov r7, -2 / fault: iret', 'mov r7, 0 / call f / idle / f: iret', /R7/],
  ['stack-overflow', 'mov r7, 0x04FE / fault: call f / f:', 'mov r7, 0x04FC / call f / f:', /R7 = 0x0500/],
  ['stack-overflow', 'mov r7, 0x04F0 / addb r7, 32 / fault: mov *0x502, a0', 'mov r7, 0x04F0 / addb r7, 32 / mov *0x4FE, a0'],
  ['rom-range', 'mov a0, 0x8000 / fault: mov a0, *a0', 'mov a0, 0x7FFF / mov a0, *a0', /lookup.*0x8000/],
  ['rom-range', 'mov a0, fault + 0x8000 / jmp *a0 / fault: nop', 'mov a0, f / jmp *a0 / f:', /the PC/],
  ['rom-protected', `mov a0, 0x1000 / fault: mov a0, *a0 / idle / ${protectedBelow0x1000}`,
    `mov a0, 0x0FFF / mov a0, *a0 / idle / ${protectedBelow0x1000}`, /boundary at 0x1000/],
  ['port-missing', 'chip_type C604 / fault: in a0, PORT_E', 'chip_type C604 / in a0, PORT_D', /C604 has no port E/],
  ['port-missing', 'chip_type C605 / fault: out PORT_B_CONTROL, a0', 'chip_type C605 / out PORT_C_CONTROL, a0'],
  ['port-access', 'fault: in a0, CLK_SPD_CTRL', 'out CLK_SPD_CTRL, a0', /write-only/],
  ['port-access', 'fault: out PORT_F, a0', 'in a0, PORT_F', /read-only/],
  ['port-access', 'fault: in a0, 0x3C', 'in a0, 0x3B', /nothing is at/],

  ['unassigned-condition', 'fault: .data17 0x101C0, 0', 'jl 0'],
  ['no-string-form', 'fault: .data17 0x1CCB0', 'mov mr, a0, --a'],
  ['return-address-mode', 'call f / idle / f: nop / fault: .data17 0x1BC7C', 'call f / idle / f: nop / .data17 0x1BC7E'],
  ['filter-register', 'rpt 0 / fault: fir a0, *r4', 'rpt 0 / fir a0, *r2'],
  ['filter-alone', 'fault: firk a0, *r0', 'rpt 0 / firk a0, *r0', /put RPT/],
  ['filter-saturation', 'sovm / rpt 0 / fault: cor a0, *r0', 'sovm / rovm / rpt 0 / cor a0, *r0', /ROVM/],
  ['string-length', 'mov str, 31 / fault: zacs a0', 'mov str, 30 / zacs a0 / mov str, 31 / rpt 0 / zacs a0', /STR = 31/],
  ['string-step', 'mov r0, 8 / fault: movs a0, *r0--', 'mov r0, 8 / rpt 0 / mov a0, *r0--'],
  ['not-repeatable', 'rpt 0 / fault: inte', 'rpt 0 / intd'],
  ['nested-loop', 'mov r4, -1 / begloop / fault: begloop / endloop', 'mov r4, -1 / begloop / endloop / begloop / endloop'],
].map(([code, faulty, sound, message = /./]) => ({ code, faulty, sound, message }));

describe.each(ENGINES)('on the %s', (engine) => {
  const benchOf = (source) => new TestChip(source.includes('aorg') ? source : `${source} / idle`, { engine });

  test.each(CASES)('$code is found in: $faulty', ({ code, faulty, message }) => {
    const testChip = benchOf(faulty);
    const stop = testChip.machine.run({ maxCycles: 500 });
    const [first] = testChip.machine.diagnostics;
    expect(first).toMatchObject({ code, pc: testChip.address('fault'), message: expect.stringMatching(message) });
    expect(stop === 'fault').toBe(CHECKS[code].fatal === true);
  });

  test.each(CASES)('$code is not found in: $sound', ({ sound }) => {
    expect(benchOf(sound).run().codes).toEqual([]);
  });

  test('a finding has its cycle and time, and is made once for each address', () => {
    const testChip = benchOf('mov r4, 5 / begloop / mov a0, *0x0600 / endloop').run();
    expect(testChip.machine.diagnostics).toMatchObject([{ cycle: 3, time: (3 * TICKS_PER_SECOND) / 32_768 }]);
  });

  test('a DAC that holds its level with INT0 masked has no underrun, and a masked flag is never lost', () => {
    const source = `${out('DAC_CONTROL', 4)} / ${out('INT_GEN_CTRL', 'TIMER1_ENABLE')} / spin: jmp spin`;
    expect(benchOf(source).runFor(2000).codes).toEqual([]);
  });

  test.each([
    [8300, []],
    [8400, ['recording-limit']],
  ])('a pause of %i s between two sounds at 8 kHz gives %j', (seconds, codes) => {
    const sound = `${out('DAC_CONTROL', 6)} / idle / out DAC_CONTROL, a0~ / out INT_FLAGS, a0~`;
    const testChip = benchOf(`${out('CLK_SPD_CTRL', 0x027c)} / ${out('INT_GEN_CTRL', 0x11)}
      ${sound} / idle / out INT_FLAGS, a0~ / ${sound}`);
    testChip.machine.at(seconds * TICKS_PER_SECOND, () => testChip.machine.pins.drive('PD3', 0));
    testChip.machine.run();
    expect(testChip.codes).toEqual(codes);
  });
});

test('every check of the default run has a case', () => {
  const codes = Object.keys(CHECKS).filter((code) => !CHECKS[code].strict);
  const ofTheSimulation = ['set-overwritten', 'tick-overrun', 'long-tick', 'unplayable-phrase'];
  const ofTheBoard = ['pin-contention', 'led-in-sleep', 'display-misuse', 'display-timing'];
  expect(new Set([...CASES.map(({ code }) => code), 'recording-limit', ...ofTheBoard, ...ofTheSimulation])).toEqual(
    new Set(codes),
  );
});
