import CRC32 from 'crc-32';
import { driveAt, modulatePeriod, SLOTS_PER_BYTE, sampleShift } from './modulator.ts';

/** What a stretch of the stream holds. */
export interface PulseSummary {
  /** Pulses on DAC_P. */
  positive: number;
  /** Pulses on DAC_M. */
  negative: number;
  /** The CRC-32 of its `.pdm` bytes, unsigned. */
  crc: number;
}

/** Every period that one resolution can play, so that the stream is made and summed a period at a time. */
export class PeriodTable {
  private static readonly made = new Map<number, PeriodTable>();

  static for(bits: number): PeriodTable {
    const table = PeriodTable.made.get(bits) ?? new PeriodTable(bits);
    PeriodTable.made.set(bits, table);
    return table;
  }

  readonly periodBytes: number;
  private readonly shift: number;
  /** The index of silence in `periods` and `crcs`; a count of pulses is an offset from it. */
  private readonly zero: number;
  private readonly periods: Uint8Array[];
  private readonly crcs: Int32Array;
  private readonly pulses: (Uint16Array | undefined)[];
  /**
   * crc(A + B) = advance(crc(A)) ^ crc(B), where `advance` is linear and depends only on the length of B.
   * This holds `advance` of each value of each of the four bytes, for the length of a period.
   */
  private readonly advance = new Int32Array(4 * 256);

  private constructor(bits: number) {
    this.periodBytes = 2 ** bits / SLOTS_PER_BYTE;
    this.shift = sampleShift(bits);
    this.zero = 2 ** bits;
    this.periods = Array.from({ length: 2 * this.zero }, (_, index) => modulatePeriod(index - this.zero, bits));
    this.pulses = Array(this.periods.length).fill(undefined);
    this.crcs = Int32Array.from(this.periods, (period) => CRC32.buf(period));
    for (let bit = 0; bit < 32; bit++) {
      const ofBit = CRC32.buf(this.periods[this.zero], 1 << bit) ^ this.crcs[this.zero];
      const ofByte = this.advance.subarray(256 * (bit >> 3));
      const weight = 1 << (bit & 7);
      for (let lower = 0; lower < weight; lower++) ofByte[weight + lower] = ofByte[lower] ^ ofBit;
    }
  }

  /** The `.pdm` bytes of the period that a WAV holds as `sample`. */
  periodOf(sample: number): Uint8Array {
    return this.periods[(sample >> this.shift) + this.zero];
  }

  /** The slots of that period that have a pulse, in order. */
  pulsesOf(sample: number): Uint16Array {
    const index = (sample >> this.shift) + this.zero;
    this.pulses[index] ??= pulseSlots(this.periods[index]);
    return this.pulses[index];
  }

  /** Sums the periods from `start` up to `end` without making their bytes. */
  summarise(samples: Int16Array, start: number, end: number): PulseSummary {
    const { shift, zero, crcs, advance } = this;
    let net = 0;
    let negative = 0;
    let crc = 0;
    for (let i = start; i < end; i++) {
      const count = samples[i] >> shift;
      net += count;
      negative -= count & (count >> 31);
      crc =
        advance[crc & 0xff] ^
        advance[0x100 | ((crc >> 8) & 0xff)] ^
        advance[0x200 | ((crc >> 16) & 0xff)] ^
        advance[0x300 | (crc >>> 24)] ^
        crcs[count + zero];
    }
    return { positive: net + negative, negative, crc: crc >>> 0 };
  }
}

function pulseSlots(period: Uint8Array): Uint16Array {
  const slots: number[] = [];
  for (let slot = 0; slot < period.length * SLOTS_PER_BYTE; slot++) if (driveAt(period, slot) !== 0) slots.push(slot);
  return Uint16Array.from(slots);
}
