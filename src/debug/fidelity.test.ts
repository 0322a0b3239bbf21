import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../support/package-path.ts';
import { program, simulate } from '../testing/sample-firmware.ts';
import { INSTRUCTION_ASSUMPTIONS, INTERRUPT_ASSUMPTIONS } from './assumptions.ts';
import { FidelityRecorder, fidelityLines } from './fidelity.ts';

function fidelityOf(body, more) {
  const simulation = simulate(program(body.replaceAll(' / ', '\n ').replace(/^/, ' '), more), { until: 'done' });
  const recorder = new FidelityRecorder(simulation.machine, simulation.firmware);
  simulation.run();
  return recorder.fidelity;
}
const subjects = (...source) => fidelityOf(...source).assumptions.map(({ subject }) => subject);

test.each([
  ['VCALL', 'vcall 0', 'away nop\n ret\n aorg 0x7F00\n data away'],
  ['The TF2 bit', 'and tf2, *0x20'],
  ['XZ and XS', 'jxz done'],
  ['EXTSGNS', 'addb a0, 1 / extsgns a0'],
  ['FM', 'sfm / mul *count'],
  ['Overflow with OM clear', 'mov a0, 0x7FFF / addb a0, 1 / nop'],
  ['RPT before a string', 'rpt 1 / zacs a0'],
  ['Timers', 'out 0x3F, a0'],
  [
    'Interrupt entry',
    'movb a0, 2 / out 0x39, a0 / out 0x38, a0 / inte / nop / nop',
    'tick iret\n aorg 0x7FF1\n data tick',
  ],
])('%s is named by a run that relies on it, and not by another', (subject, body, more) => {
  expect(subjects(body, more)).toContain(subject);
  expect(subjects('mul *count / zacs a0 / jz done')).not.toContain(subject);
});

test('the text says what was assumed, and where', () => {
  expect(fidelityLines(fidelityOf('jxz done')).join('\n')).toMatch(
    /ruling: XZ and XS: JXZ tests XZF.*first at .*test\.asm:\d+/,
  );
});

test('each ruling is a row of the manual', () => {
  const manual = readFileSync(packagePath('docs/reference/chip.md'), 'utf8').replaceAll('`', '');
  const rulings = [...INSTRUCTION_ASSUMPTIONS, ...INTERRUPT_ASSUMPTIONS].filter(({ basis }) => basis === 'ruling');
  expect(rulings.filter(({ subject }) => !manual.includes(`\n| ${subject} |`))).toEqual([]);
});
