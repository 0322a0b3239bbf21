/** What `registerUse` says of an instruction, against what the interpreter does with it. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as Cell from '../../chip/cells.ts';
import { Machine } from '../../chip/index.ts';
import { REGISTERS } from '../../chip/registers.ts';
import { decode } from '../../isa/decode.ts';
import { erasedRom } from '../../isa/memory-map.ts';
import { FORMS } from '../../isa/table.ts';
import { BANKS, registerUse } from './register-use.ts';

const CELLS = [...REGISTERS.values()].filter(({ cell }) => cell < Cell.TOS);
const MOVES_STACK = ['call', 'return', 'returnFromInterrupt'];
const SAMPLES = fc.sample(fc.tuple(fc.noBias(fc.nat(0x1ffff)), fc.noBias(fc.nat())), { seed: 614, numRuns: 8 });

const rom = erasedRom().map((_, address) => (address * 31) & 0xffff);
rom.set([0x1ffff, 0x0800], 0x7ffe);

function cellsUsed(instruction, cells) {
  const repeat = instruction.repeatable && cells[Cell.REPEAT] !== Cell.NO_REPEAT ? cells[Cell.REPEAT] : undefined;
  const banks = registerUse({ instruction, repeat, get: (cell) => cells[cell] });
  const list = (kind) =>
    BANKS.flatMap((first, bank) =>
      [...Array(32).keys()].filter((bit) => (banks[bank][kind] >> bit) & 1).map((bit) => first + bit),
    );
  return { reads: list('reads'), writes: list('writes') };
}

const visible = ({ state }) => state.cells.subarray(0, Cell.HP).join();

function prepared(word, seed) {
  rom.set([word, 0x0120], 0x0800);
  const machine = new Machine({ rom, randomSeed: seed });
  const { cells } = machine.state;
  for (let index = 0; index < 8; index++) cells[Cell.R + index] &= 0xff;
  cells[Cell.STR] &= 3;
  cells[Cell.REPEAT] = seed % 3 === 0 ? 1 : Cell.NO_REPEAT;
  return machine;
}

test.each(
  FORMS.filter(({ operation }) => !MOVES_STACK.includes(operation)).map((form) => [form.mnemonic, form.operands, form]),
)(
  '%s %s changes only what it is said to write, and depends only on what it is said to read',
  (_mnemonic, _operands, form) => {
    for (const [bits, seed] of SAMPLES) {
      const word = form.base | (bits & ~form.mask);
      const plain = prepared(word, seed);
      const disturbed = prepared(word, seed);
      const before = plain.state.cells.slice();
      const { reads, writes } = cellsUsed(decode(word, 0x0120), before);
      const unread = CELLS.filter(({ cell }) => !reads.includes(cell));
      for (const { cell, mask } of unread) disturbed.state.cells[cell] ^= mask & 0x5555;
      plain.run({ maxCycles: 1 });
      disturbed.run({ maxCycles: 1 });
      for (const { cell, mask } of unread) if (!writes.includes(cell)) disturbed.state.cells[cell] ^= mask & 0x5555;

      const changed = CELLS.filter(({ cell }) => plain.state.cells[cell] !== before[cell] && !writes.includes(cell));
      expect(changed, `word ${word}`).toEqual([]);
      expect(visible(disturbed), `word ${word}`).toBe(visible(plain));
      expect(disturbed.state.ram.join() === plain.state.ram.join(), `word ${word}`).toBe(true);
    }
  },
);
