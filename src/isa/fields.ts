/** Packing and unpacking the fields of an opcode. The values of the `n`, `q` and `m` fields are inferred. */
import type { Form } from './form.ts';

export type FieldLetter = 'a' | 'n' | 's' | 'd' | 'S' | 'm' | 'g' | 'c' | 'N' | 'r' | 'q' | 'k' | 'p' | 'f';
export type Fields = Record<FieldLetter, number>;

/** The `n` field. */
export const NEXT_A = { none: 0, increment: 1, decrement: 2, string: 3 } as const;

/** The `q` field, and the low bits of an indirect `m`, by position. */
export const POST_MODIFICATIONS = ['none', '++', '--', '++R5'] as const;
export type PostModification = (typeof POST_MODIFICATIONS)[number];

/** The top three bits of `m`, by position. A top bit of 1 is short relative. */
const LONG_MODES = ['direct', 'relative', 'indexed', 'indirect'] as const;
const SHORT_RELATIVE = 0x80;
export const MAX_SHORT_OFFSET = 0x7f;

/** A RAM address in bytes. `direct` and `relative` take `offset` from word 2; `short` is relative to R6. */
export interface Address {
  readonly mode: (typeof LONG_MODES)[number] | 'short';
  readonly register: number;
  readonly post: PostModification;
  readonly offset: number;
}

export function hasOffsetWord({ mode }: Pick<Address, 'mode'>): boolean {
  return mode === 'direct' || mode === 'relative';
}

/** The `m` field for an address. */
export function encodeAddress({ mode, register, post, offset }: Address): number {
  if (mode === 'short') return SHORT_RELATIVE | offset;
  return (LONG_MODES.indexOf(mode) << 5) | (register << 2) | POST_MODIFICATIONS.indexOf(post);
}

export function decodeAddress(m: number, word2: number): Address {
  if (m & SHORT_RELATIVE) return { mode: 'short', register: 6, post: 'none', offset: m & MAX_SHORT_OFFSET };
  const mode = LONG_MODES[m >> 5];
  return {
    mode,
    register: mode === 'direct' ? 0 : (m >> 2) & 7,
    post: mode === 'indirect' ? POST_MODIFICATIONS[m & 3] : 'none',
    offset: hasOffsetWord({ mode }) ? word2 : 0,
  };
}

/** The `m` field of RET and IRET: `*R7--`. */
export const STACK_POP = encodeAddress({ mode: 'indirect', register: 7, post: '--', offset: 0 });

/** The `g` field for the tag of word `offset`, or of word R6 + `offset`. */
export function encodeFlagAddress(offset: number, relative: boolean): number {
  return (offset << 1) | Number(relative);
}

const SCATTERED_BITS = 0x1c;

/** Word 1 of an instruction. A field that is not given, and every don't-care bit, is 0. */
export function encode({ pattern, base }: Form, fields: Partial<Fields>): number {
  const remaining: Record<string, number | undefined> = { ...fields };
  if (pattern.includes('K')) {
    const constant = fields.k ?? 0;
    remaining.K = (constant & SCATTERED_BITS) >> 2;
    remaining.k = ((constant >> 5) << 2) | (constant & 3);
  }
  let word = base;
  for (let bit = 0; bit < pattern.length; bit++) {
    const letter = pattern[pattern.length - 1 - bit];
    const value = remaining[letter];
    if (!value) continue;
    word |= (value & 1) << bit;
    remaining[letter] = value >> 1;
  }
  return word;
}

/** The inverse of `encode`. A field that the form lacks is 0. */
export function fieldsOf({ pattern }: Form, word: number): Fields {
  const fields = { a: 0, n: 0, s: 0, d: 0, S: 0, m: 0, g: 0, c: 0, N: 0, r: 0, q: 0, k: 0, p: 0, f: 0 };
  let scattered = 0;
  for (let index = 0; index < pattern.length; index++) {
    const letter = pattern[index];
    const bit = (word >> (pattern.length - 1 - index)) & 1;
    if (letter === 'K') scattered = (scattered << 1) | bit;
    else if (letter in fields) fields[letter as FieldLetter] = (fields[letter as FieldLetter] << 1) | bit;
  }
  if (pattern.includes('K')) fields.k = ((fields.k >> 2) << 5) | (scattered << 2) | (fields.k & 3);
  return fields;
}
