import { createHash } from 'node:crypto';

/** The first hexadecimal digits of the content's SHA-256. */
export function shortDigest(content: Uint8Array | string, digits: number): string {
  return createHash('sha256').update(content).digest('hex').slice(0, digits);
}
