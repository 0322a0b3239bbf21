import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../../testing/command.ts';
import { buildScratch, problemsOf, wordsAt } from '../../testing/sources.ts';
import { assembleText, buildFirmware, isReservedName } from '../index.ts';

describe('INCLUDE', () => {
  test('shares the scope, and is relative to the file that holds it', () => {
    const firmware = buildScratch({
      'main.asm': 'base equ 4\n include "ram/ram.irx"\nstart data top',
      'ram/ram.irx': ' include "more.irx"',
      'ram/more.irx': 'top equ base + 2',
      'more.irx': 'top equ 99',
    });
    expect(wordsAt(firmware, 'start')).toEqual([6]);
    expect(firmware.inputs.map((path) => basename(path))).toEqual(['main.asm', 'ram.irx', 'more.irx']);
  });

  test('takes backslashes, .. and another case', () => {
    const files = {
      'main/main.asm': 'include "..\\RAM\\new\\Ram.IRX"\nstart data top',
      'ram/NEW/ram.irx': 'top equ 8',
    };
    expect(wordsAt(buildScratch(files), 'start')).toEqual([8]);
  });

  test('looks in the include folders first for <name>, and last for "name"', () => {
    const files = {
      'main.asm': 'start\n include "x.irx"\n include <x.irx> ; note\n include "y.irx"',
      'x.irx': ' data 1',
    };
    const firmware = buildScratch({ ...files, 'inc/x.irx': ' data 2', 'inc/y.irx': ' data 3' }, ['main.asm'], {
      includeDirs: ['inc'],
    });
    expect(wordsAt(firmware, 'start', 3)).toEqual([1, 2, 3]);
  });

  test("finds the package's firmware from any folder", () => {
    const { inputs } = buildScratch({ 'main.asm': ' include <msp50.irx>' });
    expect(inputs[1]).toMatch(/firmware.include.msp50\.irx$/);
  });

  test('reports errors at their own file and line, in the order of reading', () => {
    const files = { 'main.asm': ' jmp nowhere\n include "part.irx"\n nop 1', 'part.irx': '\n\n bad' };
    const places = problemsOf(() => buildScratch(files)).map(({ file, line }) => `${basename(file)}:${line}`);
    expect(places).toEqual(['main.asm:1', 'part.irx:3', 'main.asm:3']);
  });

  test('a missing file is one error, not one for each name that it would define', () => {
    const problems = problemsOf(() => assembleText(' include "gone.irx"\n data from_gone\n resw size_from_gone'));
    expect(problems).toMatchObject([
      { line: 1, column: 10, message: expect.stringContaining('cannot find "gone.irx"') },
    ]);
  });

  test('files may include each other under guards', () => {
    const guarded = (name, other) =>
      `#IFNDEF ${name}_IRX\n#DEFINE ${name}_IRX\n include "${other}.irx"\n${name} data 1\n#ENDIF`;
    const firmware = buildScratch({ 'one.irx': guarded('one', 'two'), 'two.irx': guarded('two', 'one') });
    expect([...firmware.symbols.keys()]).toEqual(['two', 'one']);
  });

  test('a file that is included twice may repeat an EQU, but not a label', () => {
    const files = { 'main.asm': ' include "part.irx"\n include "part.irx"', 'part.irx': 'size equ 1\nroutine nop' };
    expect(problemsOf(() => buildScratch(files))).toMatchObject([
      { line: 2, message: expect.stringContaining('included twice') },
    ]);
  });

  test('a conditional ends in the file where it starts', () => {
    const problems = problemsOf(() => buildScratch({ 'main.asm': '#IF 1\n include "end.irx"', 'end.irx': '#ENDIF' }));
    expect(problems.map(({ message }) => message)).toEqual(['this #IF has no #ENDIF', 'this #ENDIF has no #IF']);
  });
});

describe('sources as DOS and Windows save them', () => {
  const text = '; 50 µs, naïve\nstart\tmov a0, 5\t; café\n#IF 1\n\ttext "é"\n\tdata 1, 2\n#ENDIF\n\tend start\n';
  const crlf = text.replaceAll('\n', '\r\n');

  test.each([
    ['CRLF', Buffer.from(crlf)],
    ['CR', Buffer.from(text.replaceAll('\n', '\r'))],
    ['a final Ctrl-Z', Buffer.from(`${crlf}\x1a`)],
    ['Ctrl-Z straight after the last line', Buffer.from(`${crlf.trimEnd()}\x1a`)],
    ['Windows-1252', Buffer.from(crlf, 'latin1')],
    ['a byte-order mark', Buffer.from(`\uFEFF${crlf}`)],
    ['UTF-16', Buffer.from(`\uFEFF${crlf}`, 'utf16le')],
    ['a form feed', Buffer.from(text.replace('#IF', '\f\n#IF'))],
  ])('%s', (_, bytes) => {
    expect(wordsAt(buildScratch({ 'MAIN.ASM': bytes }), 'start', 5)).toEqual([0x1c024, 5, 0xe900, 1, 2]);
  });

  test.each([
    ['melp.obj', "TI's object files cannot be linked"],
    ['hello.wav', 'harness encode'],
    ['toy.bin', 'it is a ROM image'],
    ['toy.ihex', 'it is a ROM image'],
    ['noise.asm', 'binary file'],
  ])('%s is refused for what it is', (name, reason) => {
    const path = join(scratchFolder({ [name]: new Uint8Array([0, 0, 1, 2]) }), name);
    expect(() => buildFirmware([path])).toThrow(reason);
  });
});

test('reserved names are the mnemonics, directives and registers', () => {
  expect(['add', 'A0', 'ca', 'jnbe', 'Data', 'include', 'stat', 'tf1'].filter(isReservedName)).toHaveLength(8);
  expect(['one', 'a4', 'overlay', 'protect', 'nz', 'a'].filter(isReservedName)).toEqual([]);
});
