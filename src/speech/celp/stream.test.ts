import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { randomPhrase } from '../../testing/speech-signals.ts';
import { RangeDecoder } from '../dsp/range-coder.ts';
import { BitReader, BitWriter } from '../phrase/bits.ts';
import { decodePhrase } from '../phrase/codec.ts';
import { rangeCoded } from './encoder/budget.ts';
import { BitCosts, POSITION_BITS } from './encoder/costs.ts';
import { FIRST_HEADER, FIRST_SUBFRAME, mapTrees, PULSE_COUNTS, SUBFRAMES, TREE_SIZES } from './format.ts';
import { readHeader, readSubframe } from './stream.ts';
import { TABLES } from './tables.generated.ts';

function readFrames(words, count) {
  const decoder = new RangeDecoder(new BitReader(words));
  let header = FIRST_HEADER;
  let subframe = FIRST_SUBFRAME;
  return Array.from({ length: count }, () => {
    header = readHeader(decoder, TABLES.trees, header);
    const subframes = [];
    while (subframes.length < SUBFRAMES) {
      subframe = readSubframe(decoder, TABLES.trees, subframe);
      subframes.push(subframe);
    }
    return { ...header, subframes };
  });
}

const noise = (seed) => randomPhrase('celp', seed, { samples: 48_000, streamWords: 4000 });

test('any bits read as frames, and those frames survive writing and reading', () => {
  const roundTrip = fc.property(fc.uint16Array({ minLength: 60, maxLength: 60 }), (words) => {
    const frames = readFrames(words, 5);
    const stream = new BitWriter();
    rangeCoded(frames, TABLES).finish(stream);
    expect(readFrames(stream.toWords(), 5)).toEqual(frames);
  });
  fc.assert(roundTrip, { seed: 1 });
});

test('the costs that the searches assume are what the stream takes', () => {
  const costs = new BitCosts(TABLES);
  const frames = readFrames(noise(1), 100).map(({ subframes }) => ({ ...FIRST_HEADER, subframes }));
  let bits = frames.length * (costs.symbols.stageCount[0][0] + costs.symbols.noiseStep[0][0]);
  let previous = FIRST_SUBFRAME;
  for (const subframe of frames.flatMap(({ subframes }) => subframes)) {
    const { density, level, pulses } = subframe;
    bits += costs.pitch(subframe, previous) + costs.densityAndLevel(density, level, previous);
    bits += POSITION_BITS[PULSE_COUNTS[density]] + pulses.filter(Boolean).length;
    previous = subframe;
  }
  expect(rangeCoded(frames, TABLES).bitLength / bits).toBeCloseTo(1, 2);
});

test('the tables have the shape that the format gives them', () => {
  expect(mapTrees(TABLES.trees, (tree) => tree.length)).toEqual(TREE_SIZES);
});

test('version 1 of the stream decodes as it always has', async () => {
  const samples = await decodePhrase(noise(2));
  expect(samples).toHaveLength(48_000);
  expect(createHash('sha1').update(samples.join()).digest('hex')).toBe('565e13e0f11f2697097aeabd586f8f3b3ac2d2d1');
});
