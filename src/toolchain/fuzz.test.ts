import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packagePath } from '../support/package-path.ts';
import { scratchFolder } from '../testing/command.ts';
import { problemsOf } from '../testing/sources.ts';
import { disassembleFirmware } from './disassembler/program.ts';
import { formatIntelHex, readIntelHex } from './files/intel-hex.ts';
import { assembleText, loadFirmware } from './index.ts';
import { formatMap } from './memory-use.ts';
import { buildImage } from './save.ts';

const RUNS = Number(process.env.FUZZ_RUNS ?? 400);
const FIXTURES = packagePath('src/toolchain/fixtures');

/** One of `texts`, with a few stretches cut out or replaced by one of `fragments` or by any character. */
function mutated(texts, fragments) {
  const insertion = fc.oneof(fc.constantFrom('', ...fragments), fc.string({ unit: 'binary', maxLength: 1 }));
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(6), insertion), { minLength: 1, maxLength: 5 });
  return fc.tuple(fc.constantFrom(...texts), edits).map(([original, changes]) =>
    changes.reduce((text, [position, length, inserted]) => {
      const start = position % (text.length + 1);
      return text.slice(0, start) + inserted + text.slice(start + length);
    }, original),
  );
}

/** Reading each input gives a result, or problems that have all of `located`. */
function expectResultOrProblems(inputs, read, located, numRuns = RUNS) {
  const property = fc.property(inputs, (input) => {
    for (const problem of problemsOf(() => read(input))) expect(problem).toMatchObject(located);
  });
  fc.assert(property, { seed: 8, numRuns });
}

const AT_FILE = { file: expect.any(String), message: expect.not.stringMatching(/undefined|NaN|\[object/) };
const AT_LINE = { ...AT_FILE, line: expect.any(Number) };

test('mutated assembly', () => {
  const sources = readdirSync(FIXTURES, { recursive: true })
    .filter((name) => name.endsWith('.asm'))
    .sort()
    .map((name) => readFileSync(join(FIXTURES, name), 'utf8').replace(/ *;.*/g, '').replace(/ +/g, ' '));
  const words = [
    'a0~',
    'r6',
    'r5',
    '++a',
    'tf1',
    'equ',
    'resw',
    'aorg',
    'end',
    'include',
    '.datarom',
    '.overlay',
    'constructor',
    '__proto__',
  ];
  const fragments = [
    ...'*+-~!/(),:;"\'<#\n 0',
    '0x7FFF',
    '\n#ELSE\n',
    '\n#DEFINE a0 ',
    ...words.map((word) => ` ${word} `),
  ];
  const assemble = (text) => assembleText(text, { strict: text.length % 2 === 0 });
  expectResultOrProblems(mutated(sources, fragments), assemble, { ...AT_LINE, column: expect.any(Number) }, 3 * RUNS);
});

test('mutated Intel HEX', () => {
  const text = formatIntelHex(Uint8Array.from({ length: 40 }, (_, index) => 7 * index));
  const fragments = [...':0Ff\n ', '\n:020000021000EC\n', '\n:02000004FFFFFC\n', '\n:00000001FF\n'];
  expectResultOrProblems(
    mutated([text], fragments),
    (hex) => readIntelHex(hex, 'rom.hex', new Uint8Array(64)),
    AT_LINE,
  );
});

test('a mutated project', () => {
  const file = join(
    scratchFolder({ 'a.asm': 'start data N\n end start', 'b.qfm': 'b\n DATA 1', 'inc/c.irx': '' }),
    'toy.rpj',
  );
  const text =
    'project 1\ndevice C601\nsource a.asm\ndata-rom b.qfm\ninclude inc\nlibrary <c.irx>\ndefine N 2\nprotect 511\nmask-number 1';
  const load = (project) => {
    writeFileSync(file, project);
    loadFirmware(file);
  };
  expectResultOrProblems(mutated([text], [...'<>"=;# \n\\', 'source ', 'constructor', '\ndevice C614']), load, AT_FILE);
});

test('a mutated symbol file', () => {
  const folder = scratchFolder({ 'a.asm': 'count resw 1\nstart mov a0, *count\n jmp start\n end start' });
  const [image, symbols] = ['a.bin', 'a.sym'].map((name) => join(folder, name));
  buildImage([join(folder, 'a.asm')], image);
  const text = readFileSync(symbols, 'utf8');
  // Changing whole values keeps the file JSON, which reaches far more than cutting it at random does.
  const values = [...text.matchAll(/"[^"]*"(?!:)|\d+/g)];
  const replacement = fc.constantFrom('null', '-1', '0', '32767', '1e15', '0.5', '"rom"', '"ram"', '""', '[]', '{}');
  const retyped = fc
    .tuple(fc.constantFrom(...values), replacement)
    .map(([{ 0: old, index }, value]) => text.slice(0, index) + value + text.slice(index + old.length));
  const use = (json) => {
    writeFileSync(symbols, json);
    const firmware = loadFirmware(image);
    formatMap(firmware);
    disassembleFirmware(firmware);
  };
  expectResultOrProblems(fc.oneof(retyped, mutated([text], [...'[]{},'])), use, AT_FILE, RUNS / 4);
});
