import { describe, expect, test } from 'vitest';
import { ENGINES, TestChip } from '../testing/test-chip.ts';

/**
 * The worked examples of the User's Guide, by section: code, state before, and values after. Where an example leaves
 * a register open, a value is chosen. That of §4.8c has its multiplicand in A0~, as its operands and result require.
 */
const EXAMPLES = [
  ['§4.3.3a: a constant added to a pointer', 'ADD AP0, 0x1A', { AP0: 2 }, { AP0: 0x1c }],
  ['§4.3.3b: a constant into R5', 'MOV R5, 0xF000', { R5: 2 }, { R5: 0xf000 }],
  ['§4.3.3c: a byte into MR, unsigned', 'MOVB MR, 0xF2', { MR: 0x1a15 }, { MR: 0xf2 }],
  ['§4.3.7a: a test flag into the tag of word 2', 'MOV *0x02, TF2', { TF2: 1, 'tag:0x0002': 0 }, { 'tag:0x0002': 1 }],
  ['§4.3.7b: a flag operand counts words', 'AND TF1, *0x20', { TF1: 1, 'tag:0x0020': 0, 'tag:0x0010': 1 }, { TF1: 0 }],
  [
    '§4.3.7c: R6 counts words in a flag operand',
    'OR TF2, *R6+0x02',
    { R6: 0x100, TF2: 0, 'tag:0x0102': 1, 'tag:0x0081': 0 },
    { TF2: 1 },
  ],
  ['§4.3.8a: STAG of word 0', 'STAG *0x0000', { 'tag:0x0000': 0 }, { 'tag:0x0000': 1 }],
  ['§4.3.8b: RTAG counts bytes', 'RTAG *0x0002', { 'tag:0x0001': 1 }, { 'tag:0x0001': 0 }],
  ['§4.3.8c: STAG of a word number times two', 'STAG *0x0002 * 2', { 'tag:0x0002': 0 }, { 'tag:0x0002': 1 }],
  ['§4.3.8d: an odd address names its word', 'STAG *0x0001', { 'tag:0x0000': 0 }, { 'tag:0x0000': 1 }],
  ['§4.3.8f: STAG of word 5', 'STAG *0x0005 * 2', { 'tag:0x0005': 0 }, { 'tag:0x0005': 1 }],
  ['§4.3.8g: SFLAG of word 0', 'SFLAG *0x0000', { 'tag:0x0000': 0 }, { 'tag:0x0000': 1 }],
  [
    '§4.6a: a signed string product',
    'SXM / MOV STR, 0 / MOV MR, 0x8000 / MOV A0, 0x8000, ++A / MOV A0, 0x0000, --A / MULTPLS A0, A0',
    { AP0: 0, UM: 0, FM: 0, OM: 0 },
    { AC0: 0, AC1: 0, PH: 0x4000 },
  ],
  [
    '§4.6b: an unsigned multiplier',
    'MOV A0, 0x8000 / MOVU MR, A0 / MOV A0, 0x80 / MULTPL A0, A0',
    { AP0: 0, FM: 0, OM: 0 },
    { AC0: 0, PH: 0x40, UM: 1 },
  ],
  [
    '§4.6d: the greatest Q15 product, without FM',
    'MULTPL A0~, A0',
    { AP0: 0, AC0: 0x7fff, MR: 0x7fff, XM: 1, UM: 0, FM: 0, OM: 0 },
    { AC16: 1, PH: 0x3fff },
  ],
  [
    '§4.8a: a constant string of four words',
    'MOV STR, 4-2 / MOVS A0, 0x1400',
    { AP0: 2, 'rom:0x1400': 0x123, 'rom:0x1401': 0x4567, 'rom:0x1402': 0x89ab, 'rom:0x1403': 0xcdef },
    { AC2: 0x123, AC3: 0x4567, AC4: 0x89ab, AC5: 0xcdef, STR: 2 },
  ],
  [
    '§4.8c: a multiply-accumulate continued into a second word',
    'MULAPL A0, A0~ / ADDS A0, A0, PH',
    { AP0: 0, AC0: 0, AC1: 0, AC16: 0xffff, MR: 0xff, XM: 0, UM: 0, FM: 0, OM: 0 },
    { AC0: 0xff01, AC1: 0xfe },
  ],
  ['§4.9a: a lookup leaves DP on the next word', 'MOV A0, 0x100 / MOV A0, *A0', { AP0: 0 }, { DP: 0x101 }],
  [
    '§4.11a: three taps move the sample pointer',
    'RPT 1 / FIR A0, *R0++',
    {
      AP0: 0,
      R0: 0x100,
      R1: 0x202,
      R5: 0xfffa,
      TAG: 0,
      OM: 0,
      XM: 1,
      'tag:0x0080': 0,
      'tag:0x0081': 0,
      'tag:0x0082': 1,
      'tag:0x0083': 0,
    },
    { R0: 0x106, TAG: 1 },
  ],
];

describe.each(ENGINES)('on the %s', (engine) => {
  test.each(EXAMPLES)('%s', (_, code, set, values) => {
    const { machine, codes } = new TestChip(`${code} / idle`, { engine, set }).run();
    expect(Object.fromEntries(Object.keys(values).map((name) => [name, machine.get(name)]))).toEqual(values);
    expect(codes).toEqual([]);
  });
});
