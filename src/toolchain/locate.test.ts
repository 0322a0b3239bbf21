import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { assembleText, describeAddress, findSymbol, locate, roomAt } from './index.ts';

const firmware = assembleText(
  [
    'Count resw 1',
    'twin equ 1',
    'TWIN equ 2',
    'region',
    'start nop',
    ' mov a0, 1',
    'speech data 0, 0',
    ' aorg 0x900',
    ' nop',
    ' end start',
  ].join('\n'),
  { file: 'main.asm' },
);

test('an address has its nearest label and its line, also in the second word of an instruction', () => {
  expect(locate(firmware, 0x802)).toEqual({
    address: 0x802,
    symbol: 'start',
    offset: 2,
    file: resolve('main.asm'),
    line: 6,
  });
  expect(describeAddress(firmware, 0x800)).toBe('start (main.asm:5)');
  expect(describeAddress(firmware, 0x804)).toBe('speech+1 (main.asm:7)');
});

test('a label does not reach beyond its segment', () => {
  expect(describeAddress(firmware, 0x850)).toBe('0x0850');
  expect(describeAddress(firmware, 0x900)).toBe('0x0900 (main.asm:9)');
});

test('the line table tells code from data', () => {
  expect(firmware.lines.map(({ kind }) => kind)).toEqual(['code', 'code', 'data', 'code', 'data']);
});

test('a symbol is found in another case only if that is unambiguous', () => {
  expect(findSymbol(firmware, 'count')).toEqual({ name: 'Count', kind: 'ram', value: 0, size: 2 });
  expect(findSymbol(firmware, 'TWIN').value).toBe(2);
  expect(findSymbol(firmware, 'Twin')).toBeUndefined();
});

test('speech may replace data, but not code, another segment or the vectors', () => {
  expect([0x803, 0x800, 0x802, 0x901].map((address) => roomAt(firmware, address))).toEqual([0xfd, 0, 0, 0x75ff]);
});

test('a firmware can be posted to a worker', () => {
  expect(structuredClone(firmware)).toEqual(firmware);
});
