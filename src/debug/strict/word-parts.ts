import type { RamAccess } from '../../chip/index.ts';
import type { Site } from '../../chip/instrument.ts';
import { and, type Expr, shiftRight, sub, xor } from '../../chip/translator/wasm/expressions.ts';

export const [LOW_BYTE, HIGH_BYTE, BOTH_BYTES] = [1, 2, 3];

/** The data bytes that an access touches. */
export function bytesOf(address: Expr, access: RamAccess): Expr {
  if (access === 'byte') return sub(HIGH_BYTE, and(address, 1));
  return access === 'tag' ? 0 : BOTH_BYTES;
}

export function wordOf(address: Expr): Expr {
  return shiftRight(address, 1);
}

/** Takes the bytes that a write touches out of a shadow that has a set of bytes for each word. */
export function clearBytes(site: Site, shadow: Uint8Array, address: Expr, access: RamAccess): void {
  if (access === 'tag') return;
  const word = wordOf(address);
  const others = xor(bytesOf(address, access), BOTH_BYTES);
  site.store(shadow, word, others === 0 ? 0 : and(site.load(shadow, word), others));
}
