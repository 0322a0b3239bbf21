import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { buildScratch, problemsOf } from '../testing/sources.ts';
import { locate } from './index.ts';

const MAIN = '#include "limits.h"\nint x;\ncmm_func helper();\ncmm_func main() {\n  x = helper() + TOP;\n}\n';
const FILES = {
  'main.cmm': MAIN,
  'limits.h': '#define TOP 3\n',
  'helper.asm': ' global _helper\nspare resw 1\n_helper iret',
};

test('C-- links with assembly, leaves RAM word 0 alone and keeps its own lines', () => {
  const firmware = buildScratch(FILES, ['main.cmm', 'helper.asm']);
  expect(firmware.symbols.get('_x')).toEqual({ name: '_x', signed: true, kind: 'ram', value: 2, size: 2 });
  const { address } = firmware.lines.find(({ file, line }) => basename(file) === 'main.cmm' && line === 5);
  expect(locate(firmware, address).symbol).toBe('_main');
  expect(firmware.inputs.map((path) => basename(path))).toEqual(expect.arrayContaining(Object.keys(FILES)));
});

test("the linker's errors point at the C-- line", () => {
  expect(problemsOf(() => buildScratch(FILES))).toMatchObject([
    {
      file: expect.stringMatching(/main\.cmm$/),
      line: 5,
      message: expect.stringContaining('"_helper" is not defined'),
    },
  ]);
});

test('the faults of every C-- file are reported together', () => {
  const problems = problemsOf(() => buildScratch({ 'a.cmm': 'long a;', 'b.cmm': 'float b;' }, ['a.cmm', 'b.cmm']));
  expect(new Set(problems.map(({ file }) => basename(file)))).toEqual(new Set(['a.cmm', 'b.cmm']));
});
