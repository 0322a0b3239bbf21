import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { problemsOf, sourcesOf } from '../../testing/cmm/run.ts';
import { compileCmm } from './index.ts';

/** Each source marks with ‸ where the caret belongs. */
function unmark(marked) {
  const before = marked.slice(0, marked.indexOf('‸')).split('\n');
  return { source: marked.replace('‸', ''), line: before.length, column: before.at(-1).length + 1 };
}

const inMain = (body) => `int i, *p, a[3];\ncmm_func main() {\n${body}\n}`;

const REFUSALS = {
  'what C-- lacks': [
    ['‸long big;', 'no "long"'],
    ['unsigned ‸long int big;', 'no "long"'],
    ['‸float x;', 'no "float"'],
    ['cmm_func f(‸double x);', 'no "double"'],
    ['‸struct point { int x; int y; } origin;', 'no "struct"'],
    ['typedef ‸union { int x; char c; } either;', 'no "union"'],
    ['‸signed char c;', 'no "signed char"'],
    ['int ‸(*handler)(int);', 'no pointers to functions'],
    ['cmm_func print(char *format, ‸...);', 'varying number of arguments'],
    [inMain('i = ‸1.5;'), 'no floating point'],
    [inMain('i = ‸1e3;'), 'no floating point'],
    [inMain('i = ‸5L;'), 'no "long"'],
    [inMain('i = ‸65536;'), 'does not fit in 16 bits'],
    [inMain('i = ‸-32769;'), 'does not fit in 16 bits'],
    [inMain('i = (‸long)i;'), 'no "long"'],
    [inMain('i = p‸->x;'), 'no structures'],
    [inMain('i = ‸main;'), 'no pointers to functions'],
    ['int a[4] = { ‸[2] = 1 };', 'no designated initialisers'],
  ],
  syntax: [
    ['int ‸main() { return 0; }', 'write "cmm_func main(...)"'],
    ['‸main() { return 0; }', 'write "cmm_func main(...)"'],
    ['cmm_func f(‸a, b) { }', 'write "int a"'],
    ['‸uint8_t x;', '"uint8_t" is not a type'],
    ['cmm_func main() ‸{\n  if (1) {\n}', 'never closed'],
    ['int x; ‸/* and\nmore', 'no closing */'],
    ['int x = 1;\n‸}', 'expected a declaration'],
    [inMain('i = 1‸\ni = 2;'), 'expected ";"'],
    [inMain('i = (1 + 2‸;'), 'expected ")"'],
    [inMain('for (i = 0; i < ‸; i++) { i = 1; }'), 'expected a value'],
    [inMain('p = ‸"open;\ni = 1;'), 'never closed'],
    [inMain('i = ‸“a”;'), 'U+201C'],
    [inMain('i = ‸09;'), 'octal'],
    [inMain("i = ‸'ab';"), 'one character'],
    [inMain('p = ‸"c:\\dos";'), '\\d is not an escape'],
    [inMain('‸else i = 1;'), 'follows no "if"'],
  ],
  meaning: [
    ['int count;\ncmm_func main() { ‸cuont++; }', 'did you mean "count"?'],
    [inMain('‸beep();'), 'needs a prototype'],
    [inMain('‸port_out(0, 1);'), '#include <msp50.h>'],
    [inMain('i = ‸PORT_F;'), '#include <msp50.h>'],
    [inMain('‸speak_stop();'), '#include <talk.h>'],
    [inMain('‸malloc(2);'), '#include <cmm_func.h>'],
    ['cmm_func f(int a);\ncmm_func main() { ‸f(1, 2); }', 'takes 1 argument(s), not 2'],
    ['cmm_func f(int a);\ncmm_func ‸f(char *a) { }', 'other parameters'],
    ['cmm_func f() { }\ncmm_func ‸f() { }', 'already defined at'],
    ['int x;\nint ‸x;', 'already defined at'],
    ['extern int x;\nchar ‸x;', 'another type'],
    ['cmm_func ‸main(int count) { }', 'takes no parameters'],
    ['int x;\nint y = ‸x;', 'must be constant'],
    ['int a[2] = { 1, 2, ‸3 };', 'too many values'],
    ['char s[2] = ‸"abc";', '3 characters; 2 fit'],
    ['int a[‸0];', 'at least one element'],
    ['int ‸a[];', 'needs a length'],
    ['constant int ‸t[2];', 'needs its value'],
    ['constant int t[] = { 1 };\ncmm_func main() { t[0] ‸= 2; }', 'lies in ROM'],
    ['const int c = 1;\ncmm_func main() { c‸++; }', '"const"'],
    [inMain('int j; char ‸j;'), 'already declared'],
    [inMain('int b[‸i];'), 'known when compiling'],
    [inMain('i + 1 ‸= 2;'), 'can be given a value'],
    [inMain('a ‸= p;'), 'as a whole'],
    [inMain('‸*i = 1;'), 'needs a pointer'],
    [inMain('p = ‸&3;'), 'needs a variable'],
    [inMain('i = p ‸* 2;'), 'cast the pointer'],
    [inMain('i = ‸(void)1;'), 'no value'],
    [inMain('‸i();'), 'not a function'],
    [inMain('‸main();'), 'cannot be called'],
    [inMain('‸break;'), 'inside a loop or a switch'],
    [inMain('switch (i) { case 1: ‸continue; }'), 'inside a loop'],
    [inMain('switch (i) { case -1: ‸case 0xFFFF: ; }'), 'already has this case'],
    [inMain('done: goto ‸don;'), 'did you mean "done"?'],
  ],
  'handlers and ports': [
    ['interrupt cmm_func ‸timer3_isr() { }', 'did you mean "timer1_isr"?'],
    ['interrupt cmm_func ‸keys() { }', 'the names are dac_isr, timer1_isr'],
    ['interrupt cmm_func ‸pd2_isr(int x) { }', 'no arguments'],
    ['‸interrupt int x;', 'only a function'],
    ['‸interrupt pd2_isr() { }', 'write "interrupt cmm_func pd2_isr()"'],
    [`#include <msp50.h>\n${inMain('i = port_in(‸i);')}`, 'known when compiling'],
    [`#include <msp50.h>\n${inMain('port_out(‸WAKE_ARMED, 1);')}`, 'no port 16384'],
    [`#include <msp50.h>\n${inMain('i = ‸idle();')}`, 'no value'],
  ],
  directives: [
    ['#‸inclde "x.h"', 'did you mean "include"?'],
    ['#include ‸"missing.h"', 'cannot find "missing.h"'],
    ['#‸ifdef X\nint x;', 'has no #endif'],
    ['#‸endif', 'follows no #if'],
    ['#if 1\n#else\n#‸else\n#endif', 'after the #else'],
    ['#if 1 ‸/ 0\n#endif', 'division by zero'],
    ['#‸error no such board', 'no such board'],
    ['‸#asm\n nop', 'has no #endasm'],
    ['#define F(a, ‸a) a', 'two parameters'],
    ['#define F(a) a\nint x = ‸F(1, 2);', 'takes 1 argument(s), not 2'],
    ['#define BIG 70000\nint x = ‸BIG;', 'does not fit'],
  ],
  'programs that are too large': [
    ['int first[400];\nint ‸second[400];', 'need 801 words of RAM'],
    ['int huge[‸40000];', 'too large for RAM'],
    [inMain('int ‸many[700];'), 'too large for RAM'],
    ['int a[400];\ncmm_func f() { int b[300]; }\ncmm_func ‸main() { f(); }', 'a 303-word stack need 704'],
    ['constant int a[20000] = { 1 };\nconstant int ‸b[20000] = { 2 };', 'words of ROM'],
    ['constant int a[30000] = { 1 }, b[30000] = { 2 }, ‸c[30000] = { 3 };', 'too large for ROM'],
    ['constant int ‸t[30440] = { 1 };\ncmm_func main() { }', 'words of ROM'],
  ],
};

describe.each(Object.entries(REFUSALS))('%s', (_, refusals) => {
  test.each(refusals.map(([marked, words]) => [words, marked]))('%s', (words, marked) => {
    const { source, line, column } = unmark(marked);
    const excerpt = source.split('\n')[line - 1];
    expect(problemsOf(source)).toMatchObject([{ line, column, excerpt, message: expect.stringContaining(words) }]);
  });
});

test.each([
  'typedef int action(int);',
  'cmm_func f(a, b) int a, b; { }',
  'cmm_func f(), g();',
  '#define LOG(...) 0',
  'cmm_func f() { main(); }',
  'static n;',
  'enum { BIG = 32768 };',
  'cmm_func f(void *p) { p = p + 1; }',
  'typedef int word; typedef int word;',
  'cmm_func f() { int *p = (int[]){ 1, 2 }; }',
  'cmm_func f(int a[static 4]) { }',
  'int (n);',
  'char *s = L"ab";',
  'char *s = "\\u00e9";',
  'inline cmm_func f() { }',
  'int *restrict p;',
  '_Bool b;',
  '#line 5',
  '_Pragma("once")',
  'cmm_func f() { char *s = __func__; }',
  'char *s = __DATE__;',
  'char *s = __TIME__;',
  'int a<:2:>;',
  'int a??(2??);',
  '#include <stdio.h>',
])('as the manual says, %s is an error at its line', (form) => {
  const lines = problemsOf(`cmm_func main() { }\n${form}`).map(({ line }) => line);
  expect(new Set(lines)).toEqual(new Set([2]));
});

test.each(
  [
    ['cmm_func int f();\ncmm_func unsigned ‸f() { }', 'returns unsigned here, but int at'],
    ['cmm_func void f() { return ‸1; }', 'is void, but returns a value'],
    ['cmm_func void f();\ncmm_func g() { return ‸f() + 1; }', 'the result of a void function'],
    ['constant int t[] = { 1 };\ncmm_func int *f() { return ‸t; }', 'ROM and RAM have separate addresses'],
    ['#define A 1\n#define ‸A 2', 'defined otherwise'],
    ['#pragma ‸pack', 'ignored'],
    [inMain('i = i ‸/ 0;'), 'division by zero'],
    [inMain('i ‸<<= 16;'), 'none of the 16 bits'],
    [inMain('char *c = ‸p;'), 'int * is given where char * is wanted'],
    ['constant int t[] = { 1 };\nint *p = ‸t;', 'ROM and RAM have separate addresses'],
  ].map((row) => row.toReversed()),
)('warns: %s', (words, marked) => {
  const { source, line, column } = unmark(marked);
  const { warnings } = compileCmm(sourcesOf(source)[0]);
  expect(warnings).toMatchObject([{ line, column, message: expect.stringContaining(words) }]);
});

test('reports every error of a stage, each once', () => {
  const syntax =
    'long a;\nstruct s { int x; };\ncmm_func main() {\n  a = ;\n  if (a +) { a = 1; } else a = 2;\n  float f;\n}';
  expect(problemsOf(syntax).map(({ line }) => line)).toEqual([1, 2, 4, 5, 6]);
  const meaning = 'cmm_func main() {\n  if (a)\n    b = 1;\n  while (1) { c(); break; }\n}\ncmm_func f() { return d; }';
  expect(problemsOf(meaning).map(({ line }) => line)).toEqual([2, 3, 4, 6]);
});

describe('what only the assembler or the linker can find is still placed in the C-- source', () => {
  const placesOf = (files) =>
    problemsOf(files).map(({ file, line, message }) => `${basename(file)}:${line}: ${message}`);

  test('a bad line under #asm', () => {
    expect(problemsOf('cmm_func main() {\n#asm\n  nop\n  mov a0, r9x\n#endasm\n}')).toMatchObject([
      { line: 4, column: 11 },
    ]);
  });

  test('a function that no file defines', () => {
    expect(placesOf('cmm_func beep();\ncmm_func main() {\n  beep();\n}')).toEqual([
      expect.stringMatching(/^main.cmm:3: .*_beep/),
    ]);
  });

  test('no main', () => {
    expect(problemsOf('cmm_func start() { }')).toMatchObject([{ excerpt: expect.stringContaining('cmm_func main()') }]);
  });

  test('variables of two files that leave no room for the stack', () => {
    const files = { 'main.cmm': 'int a[300];\ncmm_func main() { int b[100]; }', 'more.cmm': 'int c[300];' };
    expect(placesOf(files)).toEqual([expect.stringMatching(/^main.cmm:2: .*too large for RAM/)]);
  });
});
