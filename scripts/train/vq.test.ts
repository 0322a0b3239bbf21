import { expect, it } from 'vitest';
import { trainCodebook, trainStages } from './vq.ts';

const points = (values) => values.map((value) => ({ target: Float64Array.of(value), weights: Float64Array.of(1) }));

it('puts a vector at the centre of each cluster', () => {
  expect([...trainCodebook(points([0, 2, 50, 52, 200, 202]), 3).sort()]).toEqual([1, 51, 201]);
});

it('splits a sum of a coarse and a fine part between two stages', () => {
  const stages = trainStages(points([-101, -99, 99, 101]), [2, 2]);
  expect(stages.map((stage) => [...stage.sort()])).toEqual([
    [-100, 100],
    [-1, 1],
  ]);
});
