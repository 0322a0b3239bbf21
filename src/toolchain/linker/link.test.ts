import { describe, expect, test } from 'vitest';
import { buildScratch, problemsOf, wordsAt } from '../../testing/sources.ts';
import { assembleText } from '../index.ts';

const buildAll = (files, options) => buildScratch(files, Object.keys(files), options);
const messagesOf = (action) => problemsOf(action).map(({ message }) => message);
const dataLines = (words) => ` data ${'0,'.repeat(7)}0\n`.repeat(words / 8);

describe('several files', () => {
  test('share exported names and one RAM counter, and keep the rest private', () => {
    const firmware = buildAll({
      'main.asm': ' external helper\n ref shared\nmine resb 1\nloop call helper\n data shared\n end loop',
      'part.asm': ' global helper\n def shared\nshared resw 1\nhelper nop\nloop jmp loop',
    });
    expect(wordsAt(firmware, 0x800, 6)).toEqual([0x10aa0, 0x803, 2, 0x1ffff, 0x102a0, 0x804]);
    expect(firmware.symbols.get('loop').value).toBe(0x800);
    expect(firmware.symbols.get('loop@part.asm')).toEqual({
      name: 'loop',
      file: 'part.asm',
      kind: 'rom',
      value: 0x804,
    });
    expect(firmware).toMatchObject({ ramEnd: 4, warnings: [] });
  });

  test('a private name says how to export it', () => {
    const messages = messagesOf(() => buildAll({ 'main.asm': ' call helper', 'part.asm': 'helper nop' }));
    expect(messages).toEqual([
      expect.stringMatching(/"helper" is private to .*part\.asm; export it there with GLOBAL/),
    ]);
  });

  test('cannot export one label twice, but may share a header of constants', () => {
    const header = ' global SIZE, twin\nSIZE equ 4\ntwin nop';
    const messages = messagesOf(() => buildAll({ 'a.asm': header, 'b.asm': header }));
    expect(messages).toEqual([expect.stringMatching(/"twin" is already exported, from .*a\.asm:3/)]);
  });

  test('an exported memory reference is warned of, since its * stays behind', () => {
    const { warnings } = assembleText(' global spot\nspot equ *4');
    expect(warnings).toMatchObject([{ line: 1, message: expect.stringContaining('without its *') }]);
  });

  test('a speech file exports its labels', () => {
    const firmware = buildAll({
      'main.asm': 'table data hello, world',
      'words.qfm': 'hello\n DATA 1, 2\nworld\n DATA 3',
    });
    expect(wordsAt(firmware, 'table', 5)).toEqual([0x802, 0x804, 1, 2, 3]);
  });

  test('code with no reset vector gets a warning, as does an empty source', () => {
    expect(buildAll({ 'main.asm': '' }).warnings[0].message).toContain('the ROM is empty');
    expect(buildAll({ 'main.asm': ' nop' }).warnings[0].message).toContain('no reset vector');
  });

  test('labels that start with $ stay out of the symbols', () => {
    expect([...assembleText('main nop\n$loop_1 jmp $loop_1').symbols.keys()]).toEqual(['main']);
  });
});

describe('the device', () => {
  test('comes from the options, then CHIP_TYPE, and is otherwise the C614', () => {
    expect(assembleText(' chip_type MSP50P614', { device: 'C604' }).device).toBe('C604');
    expect(assembleText(' CHIP_TYPE msp50p614').device).toBe('P614');
    expect(assembleText('').device).toBe('C614');
  });

  test('has 30,464 words for relocatable code, and says by how many they are exceeded', () => {
    expect(assembleText(dataLines(30464)).segments).toMatchObject([{ address: 0x800, size: 30464 }]);
    expect(problemsOf(() => assembleText(`${dataLines(30464)} nop\n nop`))).toMatchObject([
      { line: 3809, message: 'the program needs 30466 words of ROM, but the C614 has 30464 free: 2 too many' },
    ]);
  });

  test('a segment goes back to an earlier gap when no later one holds it', () => {
    const text = ` aorg 0x810\n${dataLines(0x76d8)} rorg 0\nlarge\n${dataLines(24)} rorg 0\nsmall data 1`;
    const { symbols } = assembleText(text);
    expect([symbols.get('large').value, symbols.get('small').value]).toEqual([0x7ee8, 0x800]);
  });

  test('a segment that no gap holds is told to split', () => {
    expect(() => assembleText(`${dataLines(20000)} aorg 0x4000\n data 0`)).toThrow(
      /20000 words .* has 16127; split it/,
    );
  });
});

describe('speech that does not fit', () => {
  const files = (words) => ({ 'main.asm': ' nop\n include "story.qfm"', 'story.qfm': `story\n${dataLines(words)}` });

  test.each([
    [32000, 'the data ROM of a C601 (65536 words) would hold it'],
    [66000, 'the data ROM of a C605 (114688 words) would hold it'],
    [120000, 'no device holds more than 114688'],
  ])('%i words', (words, advice) => {
    const [{ file, message }] = problemsOf(() => buildScratch(files(words)));
    expect(file).toMatch(/story\.qfm$/);
    expect(message).toContain(`the speech needs ${words} words, but the C614 has 30463 free`);
    expect(message).toContain(advice);
    expect(message).toContain('harness encode --fit');
  });

  test('after an AORG', () => {
    const absolute = { ...files(32000), 'main.asm': ' aorg 0x1000\n nop\n include "story.qfm"' };
    expect(() => buildScratch(absolute)).toThrow('the speech needs 32000 words, but the C614 has 28415 free');
  });

  test("in a C601's data ROM", () => {
    const build = (device) =>
      buildScratch({ ...files(66000), 'main.asm': ' data story' }, ['main.asm'], { device, dataRom: ['story.qfm'] });
    expect(() => build('C601')).toThrow(/needs 66000 words, but the C601 has 65536 free; the data ROM of a C605/);
    expect(() => build('C601')).toThrow('harness encode --fit');
    expect(build('C605').dataRom).toHaveLength(132000);
  });
});

test('the data ROM holds words high byte first, bytes unpadded, and 0xFF in its gaps', () => {
  const { dataRom } = assembleText(' .datarom\n byte 1\n data 0x0203\n .datarom 5\n text "A"', { device: 'C601' });
  expect([...dataRom]).toEqual([1, 2, 3, 0xff, 0xff, 65]);
});

describe('a library', () => {
  const library = [
    ' global used, unused, handler, by_name',
    ' rorg 0\nscratch resw 2\nused jmp alias',
    'alias equ inner',
    ' rorg 0\nwaste resw 100\nunused jmp never_defined',
    ' rorg 0\ninner call handler',
    ' rorg 0\nhandler iret',
    ' rorg 0\nboot nop\n end boot',
    ' aorg 0x7F00\nby_name data first\n aorg 0x7F01\nby_number data second',
    ' rorg 0\nfirst iret\n rorg 0\nsecond iret',
  ].join('\n');
  const link = (main) =>
    buildScratch({ 'main.asm': main, 'lib.asm': library }, ['main.asm'], { libraries: ['lib.asm'] });
  const labelsOf = ({ symbols }) =>
    [...symbols.values()]
      .filter(({ kind }) => kind === 'rom')
      .map(({ name }) => name)
      .sort();

  test('gives only the segments that the program leads to, with their variables', () => {
    const firmware = link('mine resw 1\nmain call used\n end main');
    expect(labelsOf(firmware)).toEqual(['alias', 'handler', 'inner', 'main', 'used']);
    expect(firmware.symbols.get('scratch').value).toBe(2);
    expect(firmware.ramEnd).toBe(6);
  });

  test('lies below the program, which so has the free ROM after it', () => {
    expect(link('main call used\n end main').symbols.get('main').value).toBe(0x805);
  });

  test('fills a vector only if the program does not', () => {
    const firmware = link('main nop');
    expect(labelsOf(firmware)).toEqual(['boot', 'main']);
    expect(wordsAt(firmware, 0x7fff)).toEqual([firmware.symbols.get('boot').value]);
  });

  test("yields to the program's own export, also within itself", () => {
    const firmware = link(' global handler\nmain call used\nhandler iret\n end main');
    expect(wordsAt(firmware, 'inner', 2)).toEqual([0x10aa0, firmware.symbols.get('main').value + 2]);
  });

  test('gives the vector that a VCALL names or numbers', () => {
    expect(labelsOf(link('main vcall by_name\n end main'))).toEqual(['by_name', 'first', 'main']);
    expect(labelsOf(link('main vcall 1\n end main'))).toEqual(['by_number', 'main', 'second']);
  });
});
