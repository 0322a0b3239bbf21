/** Tells code from data in a ROM. */
import { decode } from '../../isa/decode.ts';
import {
  ERASED,
  INTERRUPT_VECTORS,
  PROTECTION_WORD,
  RESET_VECTOR,
  ROM_WORDS,
  USER_ROM_START,
  VCALL_VECTORS,
} from '../../isa/memory-map.ts';
import type { Firmware } from '../firmware.ts';

export const Use = { free: 0, data: 1, instruction: 2, operand: 3, unknown: 4 } as const;

/** No data directive of TI's sets this bit, and few routines do without it. */
const OPCODE_ONLY_BIT = 1 << 16;

/** What each word is. The line table says so where there is one; elsewhere it is a guess that `allCode` overrides. */
export function classifyWords(firmware: Firmware, allCode: boolean): Uint8Array {
  const { rom, lines } = firmware;
  const uses = new Uint8Array(ROM_WORDS);
  for (const { address, size } of firmware.segments.filter(({ space }) => space === 'rom'))
    uses.fill(Use.unknown, address, address + size);
  // An image may have been patched since its symbol file was written.
  for (const [address, word] of rom.entries()) if (word !== ERASED) uses[address] = Use.unknown;
  for (const { address, words, kind } of lines) {
    uses.fill(kind === 'data' && !allCode ? Use.data : Use.unknown, address, address + words);
    if (kind === 'code') markInstruction(rom, uses, address);
  }
  if (!allCode) {
    followFlow(rom, uses);
    markTables(rom, uses);
  }
  for (let address = 0; address < ROM_WORDS; address++) {
    if (uses[address] === Use.unknown && !markInstruction(rom, uses, address)) uses[address] = Use.data;
  }
  return uses;
}

/** Fails if the instruction's second word is taken or beyond the ROM. */
function markInstruction(rom: Uint32Array, uses: Uint8Array, address: number): boolean {
  const isLong = decode(rom[address], 0)?.size === 2;
  if (isLong && uses[address + 1] !== Use.unknown) return false;
  uses[address] = Use.instruction;
  if (isLong) uses[address + 1] = Use.operand;
  return true;
}

/** Marks all that the vectors lead to. A computed jump ends the trail. */
function followFlow(rom: Uint32Array, uses: Uint8Array): void {
  const pending = [...rom.subarray(VCALL_VECTORS, PROTECTION_WORD), rom[RESET_VECTOR]].reverse();
  for (const start of pending) {
    for (let address = start; uses[address] === Use.unknown && address < INTERRUPT_VECTORS; ) {
      const instruction = decode(rom[address], rom[address + 1]);
      if (!instruction || !markInstruction(rom, uses, address)) break;
      const { form, operation, condition, size } = instruction;
      if (form.operands[0] === 'pma16') pending.push(rom[address + 1] & 0xffff);
      if (operation === 'return' || operation === 'returnFromInterrupt') break;
      if (operation === 'jump' && condition?.test === 'always') break;
      address += size;
    }
  }
}

/** Of a stretch that no trail reached, what follows its last sign of code is taken for data. */
function markTables(rom: Uint32Array, uses: Uint8Array): void {
  const isSignOfCode = (address: number): boolean =>
    uses[address] === Use.unknown && rom[address] >= OPCODE_ONLY_BIT && rom[address] !== ERASED;
  let isCode = false;
  for (let address = ROM_WORDS - 1; address >= 0; address--) {
    if (uses[address] !== Use.unknown) isCode = false;
    else {
      const endsInstruction = isSignOfCode(address - 1) && decode(rom[address - 1], 0)?.size === 2;
      const isReserved = address < USER_ROM_START || address >= INTERRUPT_VECTORS;
      isCode = !isReserved && (isCode || isSignOfCode(address) || endsInstruction);
      if (!isCode) uses[address] = Use.data;
    }
  }
}
