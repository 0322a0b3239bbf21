/** The ROM protection word. Its fields are documented (User's Guide §2.6.4); their bit positions are inferred. */
import { ERASED } from './memory-map.ts';

export const PROTECTED_BLOCK_WORDS = 512;

const MARKER_MASK = 0x3f;
const TRUE_MARKER_SHIFT = 9;
/** Each of these protects when it is 0. */
const GLOBAL_BIT = 1 << 8;
const BLOCK_BIT = 1 << 7;
const RESERVED_BITS = 0x18040;

/** The word that closes the ROM up to and including `last`; undefined if no block ends there. */
export function protectionWord(last: number | 'all'): number | undefined {
  if (last === 'all') return ERASED & ~GLOBAL_BIT;
  const marker = (last + 1) / PROTECTED_BLOCK_WORDS - 1;
  if (!Number.isInteger(marker) || marker < 0 || marker > MARKER_MASK) return undefined;
  return RESERVED_BITS | GLOBAL_BIT | (marker << TRUE_MARKER_SHIFT) | (~marker & MARKER_MASK);
}

/** The last address that a word closes. Markers that are not complementary close everything. */
export function protectedPart(word: number): number | 'all' | 'none' {
  if (!(word & GLOBAL_BIT)) return 'all';
  if (word & BLOCK_BIT) return 'none';
  const marker = (word >> TRUE_MARKER_SHIFT) & MARKER_MASK;
  return (word & MARKER_MASK) === (~marker & MARKER_MASK) ? (marker + 1) * PROTECTED_BLOCK_WORDS - 1 : 'all';
}

/** The lowest address above the protected block, or 0 if lookups are free: closing everything shuts only the scan port. */
export function protectionBoundary(word: number): number {
  const last = protectedPart(word);
  return typeof last === 'number' ? last + 1 : 0;
}
