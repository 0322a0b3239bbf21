export const WORD_BITS = 16;

/** Packs fields into 16-bit words, most significant bit first. */
export class BitWriter {
  private readonly words: number[] = [];
  private pending = 0;
  private pendingBits = 0;

  get bitLength(): number {
    return this.words.length * WORD_BITS + this.pendingBits;
  }

  /** `width` is 0 to 16. */
  write(value: number, width: number): void {
    if (width > WORD_BITS || value >>> width !== 0) throw new RangeError(`${value} is no field of ${width} bits`);
    this.pending = (this.pending << width) | value;
    this.pendingBits += width;
    if (this.pendingBits < WORD_BITS) return;
    this.pendingBits -= WORD_BITS;
    this.words.push(this.pending >>> this.pendingBits);
    this.pending &= (1 << this.pendingBits) - 1;
  }

  /** The words so far, the last one padded with zeros. */
  toWords(): Uint16Array {
    const words = new Uint16Array(Math.ceil(this.bitLength / WORD_BITS));
    words.set(this.words);
    if (this.pendingBits > 0) words[this.words.length] = this.pending << (WORD_BITS - this.pendingBits);
    return words;
  }
}

/** Reads fields from 16-bit words, most significant bit first. Past the end come zeros. */
export class BitReader {
  private readonly words: Uint16Array;
  private nextWord = 0;
  private pending = 0;
  private pendingBits = 0;

  constructor(words: Uint16Array) {
    this.words = words;
  }

  get bitsRead(): number {
    return this.nextWord * WORD_BITS - this.pendingBits;
  }

  /** `width` is 1 to 16. */
  read(width: number): number {
    if (this.pendingBits < width) {
      const word = this.nextWord < this.words.length ? this.words[this.nextWord] : 0;
      this.nextWord++;
      this.pending = (this.pending << WORD_BITS) | word;
      this.pendingBits += WORD_BITS;
    }
    this.pendingBits -= width;
    const field = this.pending >>> this.pendingBits;
    this.pending &= (1 << this.pendingBits) - 1;
    return field;
  }
}
