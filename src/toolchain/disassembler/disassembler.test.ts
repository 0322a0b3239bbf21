import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formOf } from '../../isa/decode.ts';
import { erasedRom } from '../../isa/memory-map.ts';
import { FORMS } from '../../isa/table.ts';
import { packagePath } from '../../support/package-path.ts';
import { assembleText, buildFirmware, disassemble } from '../index.ts';
import { disassembleWords } from './instruction.ts';
import { disassembleFirmware } from './program.ts';

const withoutSymbols = (firmware) => ({ ...firmware, symbols: new Map(), lines: [] });
const statementsOf = (source) =>
  source
    .split('\n')
    .map((line) => line.split(';')[0].trim().replace(/ +/g, ' '))
    .filter(Boolean);
const firstDifference = (a, b) => a.findIndex((word, address) => word !== b[address]);

/** The bits that cannot change what an opcode does: the table's `x`, and what an addressing mode leaves unused. */
function dontCareBits(word) {
  const { pattern } = formOf(word);
  const mode = (word & 0xff) >> 5;
  const unused = !pattern.endsWith('m') || mode > 2 ? 0 : mode === 0 ? 0x1f : 0x03;
  return Number.parseInt(pattern.replace(/[^x]/g, '0').replaceAll('x', '1'), 2) | unused;
}

test("every opcode survives disassembly and assembly, don't-care bits aside", () => {
  const BATCH = 0x2000;
  const OPERANDS = [0x1234, 0, 0x7f, 0xfffe, 0x8000];
  const failures = [];
  const raw = {};
  for (let first = 0; first < 0x20000; first += BATCH) {
    const cases = Array.from({ length: BATCH }, (_, index) => {
      const next = OPERANDS[index % OPERANDS.length];
      return { word: first + index, next, ...disassembleWords(first + index, next) };
    });
    const { rom, lines } = assembleText(cases.map(({ text }) => ` ${text}`).join('\n'));
    for (const [index, { word, next, text, words }] of cases.entries()) {
      const { address, words: size } = lines[index];
      const reason = text.split(' ; ')[1]?.replace(/^[A-Z]+ /, '');
      if (reason) raw[reason] = (raw[reason] ?? 0) + 1;
      const expected = reason ? word : word & ~dontCareBits(word);
      if (rom[address] !== expected || size !== words || (size === 2 && rom[address + 1] !== next)) failures.push(text);
    }
  }
  expect(failures).toEqual([]);
  // Only these words, which no syntax produces, may come out as raw data.
  expect(raw).toEqual({
    'unassigned opcode': 9523,
    'with an address other than *R7--': 2 * 255,
    'with the string bit, though it has no string form': 5 * 16,
    'with an odd register': 4 * 4 * 4,
    'unassigned condition': 9 * 64 + 11 * 64 + 9 * 128,
    'a condition that is never true': 32 + 32 + 64,
    'a condition that is always true': 64,
  });
});

test('the table spells all 89 mnemonics', () => {
  expect(new Set(FORMS.flatMap(({ mnemonic, stringMnemonic }) => [mnemonic, stringMnemonic ?? mnemonic])).size).toBe(
    89,
  );
});

test.each([
  'MOV A1~, *R2++R5, --A',
  'ADDS A0, A0~, 0x1400',
  'MOV R5, -6',
  'MOV A0, *R7-2',
  'MOV A0, *R6+4',
  'MOV A0, *R6-0xFFFC',
  'JRNZP 0x0900, R0',
  'CXNG 0x0900',
  'AND TF2, !*R6+2',
  'OUT 0x30, *R0',
  'FIRK A0, *R2++',
])('%s reads back as written', (text) => {
  expect(disassemble(assembleText(` ${text}`).rom, 0x800).text).toBe(text);
});

describe('a whole ROM', () => {
  const firmware = assembleText(`
buffer resw 4
start mov a0, *buffer + 2
 call routine
 jmp start
table data 0x4060, 0x4060
routine mov a0, *r0
 ret
 end start`);

  test('uses the names and the line table of its symbol file', () => {
    expect(disassemble(firmware.rom, 0x802, firmware)).toEqual({ text: 'CALL routine', words: 2 });
    expect(statementsOf(disassembleFirmware(firmware))).toEqual([
      ...['CHIP_TYPE MSP50C614', 'buffer EQU 0x0000', 'AORG 0x0800'],
      ...['start', 'MOV A0, *buffer+2', 'CALL routine', 'JMP start', 'table', 'DATA 0x4060, 0x4060'],
      ...['routine', 'MOV A0, *R0', 'RET', 'AORG 0x7FFF', 'DATA start'],
    ]);
  });

  test('without symbols, follows the vectors to tell code from data', () => {
    expect(statementsOf(disassembleFirmware(withoutSymbols(firmware))).slice(2, -2)).toEqual([
      ...['L_0800', 'MOV A0, *0x0002', 'CALL L_0808', 'JMP L_0800', 'DATA 0x4060, 0x4060'],
      ...['L_0808', 'MOV A0, *R0', 'RET'],
    ]);
  });

  test('a part of it defines the labels that lie outside', () => {
    const part = disassembleFirmware(firmware, { from: '0x802', to: 'table', allCode: true });
    expect(statementsOf(part).slice(1)).toEqual([
      ...['start EQU 0x0800', 'routine EQU 0x0808', 'AORG 0x0802'],
      ...['CALL routine', 'JMP start', 'table', 'MOV A0, *R0'],
    ]);
    expect(() => disassembleFirmware(firmware, { from: 'rutine' })).toThrow('did you mean "routine"?');
  });

  test('a player builds again from its disassembly, with or without symbols', () => {
    const player = buildFirmware([packagePath('firmware/players/adpcm.asm')]);
    for (const known of [player, withoutSymbols(player)]) {
      expect(firstDifference(assembleText(disassembleFirmware(known)).rom, player.rom)).toBe(-1);
    }
  });

  test('the data ROM comes back too', () => {
    const original = assembleText(' .datarom 3\none data 1, 2\ntwo text "a long line of text"', { device: 'C605' });
    expect(assembleText(disassembleFirmware(original))).toMatchObject({
      dataRom: original.dataRom,
      symbols: original.symbols,
    });
  });

  test('any words at all come back exactly', () => {
    const words = fc.array(fc.oneof(fc.nat(0x1ffff), fc.integer({ min: 0x800, max: 0x840 }), fc.constant(0x102a0)), {
      minLength: 64,
      maxLength: 64,
    });
    fc.assert(
      fc.property(words, words, fc.boolean(), (program, vectors, allCode) => {
        const rom = erasedRom();
        rom.set(program, 0x800);
        rom.set(vectors, 0x8000 - vectors.length);
        const source = disassembleFirmware({ ...withoutSymbols(firmware), segments: [], rom }, { allCode });
        expect(firstDifference(assembleText(source).rom, rom)).toBe(-1);
      }),
      { seed: 2, numRuns: 25 },
    );
  });
});
