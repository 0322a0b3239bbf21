/**
 * A binary range coder that needs no division: the decoder is the twin of firmware/talk/dsp/range.asm.
 *
 * A probability is that of a 0, in Q16. A symbol of `width` bits is sent as that many decisions, the top bit first,
 * down a tree of 2^width probabilities: the root is at 1, the children of node n are at 2n and 2n + 1, and 0 is unused.
 */
import type { BitReader, BitWriter } from '../phrase/bits.ts';

export type Tree = ArrayLike<number>;

export const CERTAIN = 0x10000;
export const EVEN_ODDS = CERTAIN / 2;

/** The range is kept between this and twice this, so that it is a positive word. */
const RANGE_BITS = 14;
const MIN_RANGE = 1 << RANGE_BITS;
/** No decision of a tree is surer than 255 to 1, so every symbol can be sent, and uses up some of the stream. */
const LEAST_PROBABILITY = 0x100;
/** Final zeros that the encoder may leave out, since a phrase reads as zeros past its end. */
const IMPLIED_ZEROS = 16;

const splitOf = (range: number, probability: number): number => (range * probability + EVEN_ODDS) >> 16;
const widthOf = (tree: Tree): number => 31 - Math.clz32(tree.length);

export class RangeDecoder {
  private readonly stream: BitReader;
  private range = MIN_RANGE;
  /** Where the stream's value lies within the range. */
  private code: number;

  constructor(stream: BitReader) {
    this.stream = stream;
    this.code = stream.read(RANGE_BITS);
  }

  decision(probability: number): 0 | 1 {
    const split = splitOf(this.range, probability);
    const bit = this.code < split ? 0 : 1;
    this.code -= bit * split;
    this.range = bit ? this.range - split : split;
    if (this.range < MIN_RANGE) {
      const shift = Math.clz32(this.range) - Math.clz32(MIN_RANGE);
      this.range <<= shift;
      this.code = (this.code << shift) | this.stream.read(shift);
    }
    return bit;
  }

  symbol(tree: Tree): number {
    let node = 1;
    while (node < tree.length) node = 2 * node + this.decision(tree[node]);
    return node - tree.length;
  }

  /** A field whose values are equally likely. */
  plain(width: number): number {
    let value = 0;
    for (let bit = 0; bit < width; bit++) value = 2 * value + this.decision(EVEN_ODDS);
    return value;
  }
}

/** Whatever takes the fields of a stream: the encoder, or a counter that trains its trees. */
export interface SymbolSink {
  decision(probability: number, bit: number): void;
  symbol(tree: Tree, value: number): void;
  plain(width: number, value: number): void;
}

export class RangeEncoder implements SymbolSink {
  /** One to a byte, so that a carry can ripple back through them. */
  private bits = new Uint8Array(64);
  private length = 0;
  private range = MIN_RANGE;
  /** The bottom of the range, less what has gone to `bits`. */
  private low = 0;

  /** The most that `finish` would write now. */
  get bitLength(): number {
    return this.length;
  }

  /** An encoder that goes on from here, leaving this one as it is. */
  fork(): RangeEncoder {
    return Object.assign(new RangeEncoder(), this, { bits: this.bits.slice() });
  }

  decision(probability: number, bit: number): void {
    const split = splitOf(this.range, probability);
    this.range = bit ? this.range - split : split;
    if (bit) this.low += split;
    for (; this.range < MIN_RANGE; this.range *= 2) this.shiftOut();
  }

  symbol(tree: Tree, value: number): void {
    const leaf = tree.length + value;
    for (let depth = widthOf(tree); depth > 0; depth--) this.decision(tree[leaf >> depth], (leaf >> (depth - 1)) & 1);
  }

  plain(width: number, value: number): void {
    for (let bit = width - 1; bit >= 0; bit--) this.decision(EVEN_ODDS, (value >> bit) & 1);
  }

  /** Writes the stream: a value within the range that ends in zeros. */
  finish(stream: BitWriter): void {
    this.low += MIN_RANGE - 1;
    this.carry();
    const shortest = Math.max(0, this.length - IMPLIED_ZEROS);
    while (this.length > shortest && this.bits[this.length - 1] === 0) this.length--;
    for (let at = 0; at < this.length; at++) stream.write(this.bits[at], 1);
  }

  private shiftOut(): void {
    this.carry();
    if (this.length === this.bits.length) {
      const larger = new Uint8Array(2 * this.length);
      larger.set(this.bits);
      this.bits = larger;
    }
    this.bits[this.length++] = this.low >> (RANGE_BITS - 1);
    this.low = (this.low << 1) & (MIN_RANGE - 1);
  }

  private carry(): void {
    for (; this.low >= MIN_RANGE; this.low -= MIN_RANGE) {
      let at = this.length - 1;
      for (; this.bits[at] === 1; at--) this.bits[at] = 0;
      this.bits[at] = 1;
    }
  }
}

/** The bits that a decision takes. */
export function decisionCost(probability: number, bit: number): number {
  return -Math.log2((bit ? CERTAIN - probability : probability) / CERTAIN);
}

/** The bits that each symbol of a tree takes. */
export function treeCosts(tree: Tree): Float64Array {
  const costs = new Float64Array(2 * tree.length);
  for (let node = 2; node < costs.length; node++)
    costs[node] = costs[node >> 1] + decisionCost(tree[node >> 1], node & 1);
  return costs.slice(tree.length);
}

/** The tree for symbols that were seen `counts` times each; their number is a power of two. */
export function trainTree(counts: ArrayLike<number>): Uint16Array {
  const totals = new Float64Array(2 * counts.length);
  const tree = new Uint16Array(counts.length);
  totals.set(counts, counts.length);
  for (let node = counts.length - 1; node > 0; node--) {
    totals[node] = totals[2 * node] + totals[2 * node + 1];
    const probability = Math.round((CERTAIN * (totals[2 * node] + 1)) / (totals[node] + 2));
    tree[node] = Math.min(Math.max(probability, LEAST_PROBABILITY), CERTAIN - LEAST_PROBABILITY);
  }
  return tree;
}
