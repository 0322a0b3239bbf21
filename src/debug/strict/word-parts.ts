import type { RamAccess } from '../../chip/index.ts';

/** The data bytes that each kind of access touches: 2 for the high one and 1 for the low. */
export const BYTES_OF: Readonly<Record<RamAccess, number>> = { word: 3, stack: 3, highByte: 2, lowByte: 1, tag: 0 };
