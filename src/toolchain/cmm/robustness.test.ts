import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../support/errors.ts';
import { problemsOf, runProgram, sourcesOf } from '../../testing/cmm/run.ts';
import { buildFirmware } from '../index.ts';
import { MAX_INCLUDE_DEPTH, MAX_NESTING, MAX_OPERATOR_CHAIN, MAX_SOURCE_BYTES } from './limits.ts';

const numbered = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const returning = (expression) => `int x = 1;\ncmm_func main() { return ${expression}; }`;

describe('sources from DOS and Windows', () => {
  const source = '#include "INC\\Values.H"\n#define TWICE(x) \\\n  (2 * (x))\n/* café € */\n#ASM\n nop ; é\n#ENDASM\n';
  const main = `${source}cmm_func main() { return TWICE(VALUE) + "é"[0]; }\n`.replaceAll('\n', '\r\n');
  const header = { 'inc/values.h': '#define VALUE 100\r\n\x1a' };

  test.each([
    ['CRLF and a final Ctrl-Z', `${main}\x1a`],
    ['a byte-order mark', `\ufeff${main}`],
    ['Windows-1252', Buffer.from(main.replace('€', '\x80'), 'latin1')],
    ['UTF-16', Buffer.from(`\ufeff${main}`, 'utf16le')],
    ['no last line end', main.trimEnd()],
  ])('%s', (_, content) => {
    expect(runProgram({ 'MAIN.CMM': content, ...header }).result()).toBe(200 + 0xe9);
  });

  test('an error in an included file names that file', () => {
    const [{ file, line, excerpt }] = problemsOf({ 'main.cmm': '#include "a.h"\r\n', 'a.h': 'int a;\r\nlong b;\r\n' });
    expect([basename(file), line, excerpt]).toEqual(['a.h', 2, 'long b;']);
  });
});

describe('past a limit, the refusal is located and quick', () => {
  const doubling = (body) => numbered(40, (k) => `#define M${k + 1} ${body(`M${k}`)}`).join('\n');
  const twiceIncluded = numbered(40, (k) => [`${k}.h`, `#include "${k + 1}.h"\n`.repeat(2)]);

  test.each([
    ['an include cycle', { 'main.cmm': '#include "a.h"', 'a.h': '#include "b.h"', 'b.h': '#include "a.h"' }, 'cycle'],
    [
      'includes that double',
      { 'main.cmm': '#include "0.h"', ...Object.fromEntries(twiceIncluded), '40.h': '' },
      'included',
    ],
    ['a macro that doubles', `#define M0 1 +\n${doubling((m) => `${m} ${m}`)}\nint x = M40 1;`, 'doubling'],
    ['a macro that doubles nothing', `#define M0\n${doubling((m) => `${m} ${m}`)}\nM40`, 'doubling'],
    ['an argument that doubles', `#define D(x) x x\n${'D('.repeat(60)}1${')'.repeat(60)}`, 'doubling'],
    ['a name that doubles', `#define J(x) x##x\n#define D(x) J(x)\n${'D('.repeat(60)}a${')'.repeat(60)}`, 'doubling'],
    [
      'a long text that doubles',
      `#define M0 "${'x'.repeat(100_000)}"\n${doubling((m) => `${m} ${m}`)}\nchar *p = M12;`,
      'doubling',
    ],
    ['nested macro calls', `#define F(x) x\nint x = ${'F('.repeat(300)}1${')'.repeat(300)};`, 'nested'],
    ['100,000 brackets', returning(`${'('.repeat(100_000)}1${')'.repeat(100_000)}`), 'nested'],
    ['endless code', `int x; cmm_func main() { ${'{ int a[600] = { 0 }; }'.repeat(10_000)} }`, 'too large for ROM'],
    ['an endless text', `char *p = "${'x'.repeat(3_000_000)}";`, 'tokens'],
    ['100,000 brackets in a #if', `#if ${'('.repeat(100_000)}\n#endif`, 'nested'],
    ['100,000 blocks', `cmm_func main() ${'{'.repeat(100_000)}`, 'nested'],
    ['100,000 braces', `int a[1] = ${'{'.repeat(100_000)}`, 'nested'],
    ['nested functions', 'cmm_func f() {'.repeat(1000), 'nested'],
    ['prefix operators', returning(`${'!'.repeat(100_000)}x`), 'nested'],
    ['a chain of operators', returning(`x${' + x'.repeat(50_000)}`), 'operators deep'],
    ['a chain of types', `typedef int T0;\n${numbered(2000, (k) => `typedef T${k} T${k + 1}[1];`).join('\n')}`, '"[]"'],
    ['too many tokens', ';'.repeat(2_000_000), 'tokens'],
    ['errors without end', '@;\n'.repeat(50_000), 'stopping after'],
  ])('%s', (_, files, words) => {
    const start = process.cpuUsage();
    const problems = problemsOf(files);
    const { user, system } = process.cpuUsage(start);
    expect(problems.find(({ message }) => message.includes(words))).toMatchObject({ line: expect.any(Number) });
    expect((user + system) / 1e6).toBeLessThan(2);
  });

  test('a file that is too large', () => {
    expect(problemsOf(' '.repeat(MAX_SOURCE_BYTES + 1))[0].message).toContain(`${MAX_SOURCE_BYTES}`);
  });
});

describe('just below the limits, programs run', () => {
  const depth = MAX_NESTING - 5;
  const included = numbered(MAX_INCLUDE_DEPTH - 1, (k) => [`${k}.h`, `#include "${k + 1}.h"`]);
  const branches = numbered(1000, (k) => `if (x == ${1000 - k}) return ${k};`).join(' else ');

  test.each([
    ['brackets', returning(`${'('.repeat(depth)}x${')'.repeat(depth)}`), 1],
    ['a chain of operators', returning(`x${' + x'.repeat(MAX_OPERATOR_CHAIN)}`), MAX_OPERATOR_CHAIN + 1],
    ['a chain of conditions', returning(`x${' && x'.repeat(MAX_OPERATOR_CHAIN)}`), 1],
    [
      'a chain inside blocks',
      `cmm_func main() { int x = 1; ${'for (;;)'.repeat(depth)} return x${' * 3 / 3'.repeat(249)}; }`,
      1,
    ],
    ['a thousand else-ifs', `int x = 1;\ncmm_func main() { ${branches} }`, 999],
    [
      'a thousand cases',
      `cmm_func main() { switch (700) { ${numbered(1000, (k) => `case ${k}:`).join(' ')} return 5; } }`,
      5,
    ],
    [
      'a chain of macros',
      `#define M0 7\n${numbered(5000, (k) => `#define M${k + 1} M${k}\n`).join('')}${returning('M5000')}`,
      7,
    ],
    ['includes', { 'main.cmm': '#include "0.h"', ...Object.fromEntries(included), '63.h': returning('3') }, 3],
    [
      'a table that fills the ROM',
      `constant int t[] = { ${numbered(30_000, String)} };\n${returning('t[29998 + x]')}`,
      29_999,
    ],
  ])('%s', (_, files, result) => {
    expect(runProgram(files).result()).toBe(result);
  });
});

test('a mutated program gives firmware or located messages', { timeout: 0 }, () => {
  const folder = join(import.meta.dirname, 'programs');
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  const samples = readdirSync(folder).map((name) =>
    `${read(name)}\ncmm_func upset() { }\ncmm_func main() { }`.match(/\w+|\s+|./g),
  );
  const [path] = sourcesOf({ 'main.cmm': '', 'check.h': read('check.h') });
  const extras = [
    '#',
    '##',
    '\\',
    '"',
    "'",
    '/*',
    '\n',
    '\0',
    '\n#asm\n',
    '\n#if ',
    'void',
    'constant',
    '65535',
    '-1',
    '[]',
    '𝄞',
  ];
  const piece = fc.constantFrom(...new Set(samples.flat()), ...extras, ...extras, '');
  const edit = fc.record({ place: fc.noBias(fc.nat()), removed: fc.nat(2), piece });
  const property = fc.property(
    fc.constantFrom(...samples),
    fc.array(edit, { minLength: 1, maxLength: 3 }),
    (sample, edits) => {
      const pieces = [...sample];
      for (const { place, removed, piece } of edits) pieces.splice(place % pieces.length, removed, piece);
      writeFileSync(path, pieces.join(''));
      try {
        expect(buildFirmware([path]).symbols.has('_main')).toBe(true);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        for (const problem of error.problems)
          expect(problem).toMatchObject({ file: expect.any(String), line: expect.any(Number) });
      }
    },
  );
  fc.assert(property, { seed: 8, numRuns: Number(process.env.CMM_MUTATIONS ?? 200) });
});
