import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { buildScratch, problemsOf, wordsAt } from '../../testing/sources.ts';

const SOURCES = {
  'modules/main.asm':
    ' include "ram.irx"\n include <extra.irx>\nstart data LEVEL, FLAG, top, extra, helper, story\n end start',
  'ram.irx': 'top equ 7',
  'Inc/extra.irx': 'extra equ 8',
  'lib.asm': ' global helper\nhelper iret\n rorg 0\nunused iret',
  'my words #1.qfm': 'story\n DATA 0x1234',
};

const PROJECT = `; A toy
project 1
device MSP50C601
source MODULES\\Main.asm   # as DOS spelt it
library lib.asm
data-rom "my words #1.qfm"
include inc
Define LEVEL = 2 + 1
define FLAG
`;

test('a project gives sources, libraries, data, folders, defines and the device', () => {
  const firmware = buildScratch({ 'toy.rpj': PROJECT.replaceAll('\n', '\r\n'), ...SOURCES });
  expect(wordsAt(firmware, 'start', 6)).toEqual([3, 1, 7, 8, 0x800, 0]);
  expect(firmware).toMatchObject({ device: 'C601', dataRom: Uint8Array.of(0x12, 0x34) });
  expect(firmware.symbols.has('unused')).toBe(false);
  expect(firmware.inputs.map((path) => basename(path)).sort()).toEqual(
    ['toy.rpj', ...Object.keys(SOURCES).map((path) => basename(path))].sort(),
  );
});

test('options take precedence over the project', () => {
  const firmware = buildScratch({ 'toy.rpj': PROJECT, ...SOURCES }, ['toy.rpj'], {
    device: 'C605',
    defines: { LEVEL: -1 },
  });
  expect([firmware.device, ...wordsAt(firmware, 'start')]).toEqual(['C605', 0xffff]);
});

test("<name> is one of the package's sources", () => {
  const { inputs } = buildScratch({ 'toy.rpj': 'project 1\nsource <msp50.irx>' });
  expect(basename(inputs[1])).toBe('msp50.irx');
});

test('the customer fields and the protection word go into the ROM', () => {
  const settings = 'mask-number 5\ncode-version 1\ncode-revision 0x0005\nmask-date 1999-08-16\nprotect 0x01FF';
  const firmware = buildScratch({ 'toy.rpj': `project 1\nsource a.asm\n${settings}`, 'a.asm': '' });
  expect(wordsAt(firmware, 7, 6)).toEqual([5, 0x1ffff, 1, 5, 0x1999, 0x0816]);
  expect(wordsAt(firmware, 0x7ffe)).toEqual([0x1817f]);
});

test('all faults are listed, each with its line', () => {
  const lines = [
    'project 1',
    'sorce a.asm',
    'source gone.asm',
    'source a.asm',
    'source A.ASM',
    'device C999',
    'include nowhere',
  ];
  const problems = problemsOf(() =>
    buildScratch({
      'toy.rpj': [...lines, 'define 9', 'mask-date 16/08/99', 'library', 'source toy.rpj'].join('\n'),
      'a.asm': '',
    }),
  );
  expect(problems.map(({ line, column, message }) => [line, column, message])).toEqual([
    [2, 1, 'unknown setting "sorce"; did you mean "source"?'],
    [3, 8, 'cannot find "gone.asm"'],
    [5, 8, '"A.ASM" is listed twice'],
    [6, 8, 'unknown device "C999"; choose from C614, P614, C604, C601, C605'],
    [7, 9, 'cannot find the folder "nowhere"'],
    [8, 8, 'expected a name, and then its value if it is not 1'],
    [9, 11, 'expected a date such as 1999-08-16'],
    [10, 8, '"library" needs a value'],
    [11, 8, 'a project cannot hold another project'],
  ]);
});

test('a bad value for the ROM is reported at its line of the project', () => {
  const [problem] = problemsOf(() =>
    buildScratch({ 'toy.rpj': 'project 1\nsource a.asm\nprotect 0x100', 'a.asm': '' }),
  );
  expect([basename(problem.file), problem.line, problem.message]).toEqual([
    'toy.rpj',
    3,
    expect.stringContaining('0x01FF'),
  ]);
});

test.each([
  ['[Project]\nFile1=main.asm', 'not one of our projects'],
  ['', 'not one of our projects'],
  ['project 2\nsource a.asm', 'has format 2, but this harness reads format 1'],
  ['project 1', 'it names no source'],
])('%j is refused', (text, reason) => {
  expect(() => buildScratch({ 'toy.rpj': text })).toThrow(reason);
});
