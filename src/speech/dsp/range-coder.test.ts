import fc from 'fast-check';
import { expect, it } from 'vitest';
import { BitReader, BitWriter } from '../phrase/bits.ts';
import { RangeDecoder, RangeEncoder, trainTree, treeCosts } from './range-coder.ts';

function finished(encoder) {
  const stream = new BitWriter();
  encoder.finish(stream);
  return { bits: stream.bitLength, decoder: new RangeDecoder(new BitReader(stream.toWords())) };
}

it('gives back any decisions, however unlikely', () => {
  const decision = fc.tuple(fc.integer({ min: 0x100, max: 0xff00 }), fc.integer({ min: 0, max: 1 }));
  const roundTrip = fc.property(fc.array(decision, { maxLength: 300, size: 'max' }), (decisions) => {
    const encoder = new RangeEncoder();
    for (const [probability, bit] of decisions) encoder.decision(probability, bit);
    const { decoder } = finished(encoder);
    expect(decisions.map(([probability]) => [probability, decoder.decision(probability)])).toEqual(decisions);
  });
  fc.assert(roundTrip, { seed: 1, numRuns: 300 });
});

it('spends on symbols the bits that their frequencies call for', () => {
  const tree = trainTree([4000, 2000, 1000, 1000]);
  expect([...treeCosts(tree)]).toEqual([1, 2, 3, 3].map((bits) => expect.closeTo(bits, 2)));
  const symbols = Array(100).fill([0, 1, 0, 2, 0, 1, 0, 3]).flat();
  const encoder = new RangeEncoder();
  for (const symbol of symbols) encoder.symbol(tree, symbol);
  encoder.plain(5, 19);
  const { bits, decoder } = finished(encoder);
  expect(Math.abs(bits - 1405)).toBeLessThanOrEqual(2);
  expect(symbols.map(() => decoder.symbol(tree))).toEqual(symbols);
  expect(decoder.plain(5)).toBe(19);
});
