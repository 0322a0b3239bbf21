/** Reading instructions out of ROM, and the rule for which lookups it allows. */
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

/** Whether the instruction after the one at `address` extends its result. */
export function isContinued(rom: Uint32Array, address: number, instruction: Instruction): boolean {
  return instructionAt(rom, (address + instruction.size) & ROM_ADDRESS_MASK)?.shape === 'continuation';
}

const GLOBAL_OPEN = 1 << 8;
const BLOCK_OPEN = 1 << 7;
const MARKER = 0x3f;
const BLOCK_WORDS = 512;

/**
 * The lowest address above the protected block, or 0 if lookups are free (User's Guide §2.6.4; the bit positions
 * are inferred). Global protection, which markers that disagree also give, closes only the scan port.
 */
export function protectionBoundary(protectionWord: number): number {
  const trueMarker = (protectionWord >> 9) & MARKER;
  const markersAgree = (protectionWord & MARKER) === (~trueMarker & MARKER);
  const blockMode = (protectionWord & (GLOBAL_OPEN | BLOCK_OPEN)) === GLOBAL_OPEN;
  return blockMode && markersAgree ? (trueMarker + 1) * BLOCK_WORDS : 0;
}
