import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { encodePhrase } from '../../speech/phrase/codec.ts';
import { formatQfm } from '../../speech/qfm/text.ts';
import { scratchFolder } from '../../testing/command.ts';
import { buildFirmware } from '../../toolchain/index.ts';
import { inspectFile } from './inspect.ts';

function inspect(name, content) {
  const { text, json } = inspectFile(join(scratchFolder({ [name]: content }), name));
  return { json, rows: text.split('\n').map((line) => line.split(/ {2,}/)) };
}

test("a speech file shows each phrase's coder, length, words and bit rate", async () => {
  const words = await encodePhrase(new Int16Array(4000).fill(999), { coder: 'pcm', sampleRate: 8000, bitrate: 64000 });
  const phrases = [
    { label: 'whole', words },
    { label: 'foreign', words: Uint16Array.of(1, 2, 3) },
    { label: 'cut', words: words.subarray(0, 100) },
  ];
  const { rows, json } = inspect('words.qfm', formatQfm(phrases));
  expect(rows.slice(2)).toEqual([
    ['Phrase', 'Coder', 'Sample rate', 'Length', 'Words', 'Bit rate'],
    ['whole', 'pcm', '8000 Hz', '0.50 s', String(words.length), `${words.length * 32} bit/s`],
    ['foreign', '-', '-', '-', '3', '-', 'in no format of ours'],
    ['cut', 'pcm', '8000 Hz', '0.50 s', '100', '3200 bit/s', 'cut short'],
    ['Total', '1.00 s', String(words.length + 103), `${(words.length + 100) * 16} bit/s`],
  ]);
  expect(json).toMatchObject({
    kind: 'speech',
    seconds: 1,
    phrases: [{ coder: 'pcm' }, { words: 3 }, { truncated: true }],
  });
});

test('a firmware shows its map, free space, vectors, protection and customer fields', () => {
  const source =
    'x resw 5\nstart nop\n aorg 0x1000\ntick iret\n aorg 0x7FF2\n data tick\n aorg 9\n data 1\n .protect 0xFFF\n end start';
  const { rows, json } = inspect('main.asm', source);
  expect(rows.map((row) => row.slice(0, 3))).toEqual(
    expect.arrayContaining([
      ['0x0800-0x0800', '1', 'start'],
      ['0x0801-0x0FFF', '2047', '(free)'],
      ['0x1001-0x7EFF', '28415', '(free)'],
      ['INT2', expect.stringMatching(/^tick \(.*main\.asm:4\)$/)],
      ['Protection', '0x0000-0x0FFF'],
      ['Code version', '0x0001'],
    ]),
  );
  expect(json).toMatchObject({ kind: 'firmware', rom: { used: 2, free: 30462 }, ram: { used: 5, free: 635 } });
});

describe('a firmware that is too big', () => {
  const phrase = (label, words) => ({ label, words: new Uint16Array(words) });
  const speech = formatQfm([phrase('intro', 9000), phrase('story', 22_000), phrase('bye', 30), phrase('hi', 20)]);
  const project = (main) => join(scratchFolder({ 'main.asm': main, 'words.qfm': speech }), 'main.asm');
  const MAIN = 'start nop\n nop\n include "words.qfm"\n end start';

  test('shows what takes the room, by file and by phrase', () => {
    const { json, text } = inspectFile(project(MAIN));
    const contents = [22_000, 9000, 30, 20].map((size) => ({ size }));
    expect(json).toMatchObject({
      fits: false,
      needed: 31_052,
      room: 30_464,
      sources: [{ size: 31_050, contents }, { size: 2 }],
    });
    expect(text).toMatch(/words\.qfm +31050\n {2}story +22000\n(.*\n)*Too many +588$/);
  });

  test('is refused by the linker with the largest of them', () => {
    expect(() => buildFirmware([project(MAIN)])).toThrow(
      /program ROM is taken, in words, by \S*words\.qfm 31050 \(story 22000, intro 9000, bye 30, and 20 in 1 more\), \S*main\.asm 2;/,
    );
  });

  test('shows its variables if they are what does not fit', () => {
    const { json } = inspect('main.asm', 'small resw 40\nbig resw 700\nstart nop\n end start');
    expect(json).toMatchObject({ memory: 'RAM', sources: [{ contents: [{ name: 'big', size: 700 }, { size: 40 }] }] });
  });

  test.each([
    [
      'variables',
      'int small[40], big[700];',
      'RAM',
      [{ name: '_big', size: 700 }, { size: 40 }, { name: 'the stack' }],
    ],
    [
      'stack',
      'int big[400]; cmm_func f() { int local[300]; }',
      'RAM',
      [{ size: 400 }, { name: 'the stack', size: 303 }],
    ],
    ['tables', 'constant int a[20000] = { 1 }, b[20000] = { 1 };', 'program ROM', []],
  ])('shows the %s of a single C-- file', (what, source, memory, contents) => {
    const { json } = inspect('main.cmm', `${source}\ncmm_func main() { ${what === 'stack' ? 'f();' : ''} }`);
    expect([json.fits, json.memory, json.sources[0].contents.slice(0, -1)]).toMatchObject([false, memory, contents]);
  });

  test('is still refused if it has another error', () => {
    expect(() => inspectFile(project(` mov\n${MAIN}`))).toThrow(/main\.asm:1: /);
  });
});
