/**
 * The pulse-density modulator, slot by slot. This is the definition of the stream; the tables are made from it.
 * Inferred: TI documents pulse-density modulation, but not where in a period the pulses fall.
 */

/** The pins that are high in a slot, as its two bits in a `.pdm` file. */
const DAC_P = 0b01;
const DAC_M = 0b10;
export const SLOTS_PER_BYTE = 4;
const BITS_PER_SLOT = 2;

/** The shift between a period's count of pulses and its sample in the WAV. */
export function sampleShift(bits: number): number {
  return 15 - bits;
}

/**
 * One period of `|count|` pulses, on DAC_M if `count` is negative. Each slot adds the magnitude to an accumulator
 * and pulses on a carry. The accumulator is zero again after `2 ** bits` slots, so periods are independent.
 */
export function modulatePeriod(count: number, bits: number): Uint8Array {
  const slots = 1 << bits;
  const pin = count < 0 ? DAC_M : DAC_P;
  const magnitude = Math.abs(count);
  const bytes = new Uint8Array(slots / SLOTS_PER_BYTE);
  let accumulator = 0;
  for (let slot = 0; slot < slots; slot++) {
    accumulator += magnitude;
    if (accumulator < slots) continue;
    accumulator -= slots;
    const bit = slot * BITS_PER_SLOT;
    bytes[bit >> 3] |= pin << (bit & 7);
  }
  return bytes;
}

/** What the speaker sees in a slot of a stream, DAC_P − DAC_M: +1, 0 or −1 times the supply. */
export function driveAt(bytes: Uint8Array, slot: number): number {
  const bit = slot * BITS_PER_SLOT;
  const pins = bytes[bit >> 3] >> (bit & 7);
  return (pins & DAC_P ? 1 : 0) - (pins & DAC_M ? 1 : 0);
}
