/** Reading instructions out of ROM. */
import { decode, type Instruction } from '../isa/decode.ts';
import { ROM_ADDRESS_MASK, ROM_WORDS } from '../isa/memory-map.ts';

// One cache serves every machine, since a suite runs the same firmware again and again. Each use checks the words.
const decoded = new Array<Instruction | undefined>(ROM_WORDS).fill(undefined);
const decodedFrom = new Int32Array(2 * ROM_WORDS).fill(-1);

/** Undefined for an unassigned opcode. */
export function instructionAt(rom: Uint32Array, address: number): Instruction | undefined {
  const word = rom[address];
  const next = rom[(address + 1) & ROM_ADDRESS_MASK];
  if (decodedFrom[2 * address] !== word || decodedFrom[2 * address + 1] !== next) {
    decoded[address] = decode(word, next);
    decodedFrom[2 * address] = word;
    decodedFrom[2 * address + 1] = next;
  }
  return decoded[address];
}
