/** Sizes and fixed addresses that the whole family shares. Program addresses count words; RAM addresses, bytes. */

export const ROM_WORDS = 0x8000;
export const ROM_ADDRESS_MASK = ROM_WORDS - 1;
/** A program word that nothing was written to. It runs as NOP. */
export const ERASED = 0x1ffff;

export const RAM_WORDS = 640;
export const RAM_BYTES = 2 * RAM_WORDS;

/** TI keeps the words below this for its test code. */
export const USER_ROM_START = 0x0800;
export const VCALL_VECTORS = 0x7f00;
/** INTn takes its target from this address plus n (inferred). */
export const INTERRUPT_VECTORS = 0x7ff0;
export const PROTECTION_WORD = 0x7ffe;
export const RESET_VECTOR = 0x7fff;

/** The words that TI fills in on a mask (User's Guide §7.2). */
export const CUSTOMER_FIELDS = {
  device: 0x0006,
  mask: 0x0007,
  version: 0x0009,
  revision: 0x000a,
  year: 0x000b,
  monthAndDay: 0x000c,
} as const;

export function erasedRom(): Uint32Array {
  return new Uint32Array(ROM_WORDS).fill(ERASED);
}

/** `0x1F`, padded to `digits`. */
export function hex(value: number, digits = 4): string {
  return `0x${value.toString(16).toUpperCase().padStart(digits, '0')}`;
}
