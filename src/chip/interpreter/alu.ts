import * as Cell from '../cells.ts';

const SIGN = 0x8000;

/**
 * The 16-bit ALU. A result is made a word at a time, lowest first, and the flags describe all of it so far, so a
 * word, a string and a special sequence are the same thing here. The flag equations are inferred.
 */
export class Alu {
  constructor(private readonly cells: Int32Array) {}

  /** Starts a new result. A subtraction starts with a carry, since CF = 1 means no borrow. */
  begin(carry: 0 | 1): void {
    this.cells[Cell.CF] = carry;
    this.cells[Cell.ZF] = 1;
  }

  /** The 17-bit value of a word: signed if XM is set. */
  extend(word: number): number {
    return this.cells[Cell.XM] ? (word << 16) >> 16 : word;
  }

  /** A load or a logical result. */
  pass(word: number): number {
    this.cells[Cell.CF] = 0;
    this.cells[Cell.OF] = 0;
    this.cells[Cell.SF] = word >> 15;
    return this.noteZero(word);
  }

  /** Only the top word of a result that is kept `maySaturate`. */
  add(a: number, b: number, maySaturate: boolean): number {
    return this.sum(a, this.extend(b), maySaturate);
  }

  subtract(a: number, b: number, maySaturate: boolean): number {
    return this.sum(a, ~this.extend(b), maySaturate);
  }

  shiftLeft(word: number, maySaturate: boolean): number {
    const { cells } = this;
    const result = ((word << 1) | cells[Cell.CF]) & 0xffff;
    cells[Cell.CF] = word >> 15;
    cells[Cell.OF] = (word ^ result) >> 15;
    cells[Cell.SF] = result >> 15;
    return this.noteZero(maySaturate ? this.saturate(result, word) : result);
  }

  /** Bit 0 of `above` comes in at the top. CF is left for the caller, as it comes from the lowest word. */
  shiftRight(word: number, above: number): number {
    return this.pass((word >> 1) | ((above & 1) << 15));
  }

  private sum(a: number, extendedB: number, maySaturate: boolean): number {
    const { cells } = this;
    const carry = cells[Cell.CF];
    const total = a + (extendedB & 0xffff) + carry;
    const result = total & 0xffff;
    cells[Cell.CF] = total >> 16;
    cells[Cell.OF] = ((a ^ result) & (extendedB ^ result) & SIGN) >> 15;
    cells[Cell.SF] = ((this.extend(a) + extendedB + carry) >> 16) & 1;
    return this.noteZero(maySaturate ? this.saturate(result, a) : result);
  }

  /**
   * On overflow the true result has the sign of the first operand. Table 4-41 calls the result "unchanged" if OM is
   * clear, yet also normal; we let it wrap.
   */
  private saturate(result: number, first: number): number {
    if (!(this.cells[Cell.OM] && this.cells[Cell.OF])) return result;
    return first & SIGN ? 0x8000 : 0x7fff;
  }

  private noteZero(word: number): number {
    if (word !== 0) this.cells[Cell.ZF] = 0;
    return word;
  }
}
