/** Codebook training under a weighted squared error. No step is random, so the same data gives the same tables. */
import { type Codebook, nearestVector } from '../../src/speech/dsp/vq.ts';

export interface TrainingVector {
  target: Float64Array;
  weights: Float64Array;
}

const PASSES_PER_SPLIT = 5;
const SPLIT_DISTANCE = 0.03;

/** Moves each vector to the weighted mean of its cell. A vector with an empty cell stays where it is. */
function moveToCentroids(codebook: Float64Array, data: readonly TrainingVector[], cells: ArrayLike<number>): void {
  const sums = new Float64Array(codebook.length);
  const totals = new Float64Array(codebook.length);
  data.forEach(({ target, weights }, n) => {
    const at = cells[n] * target.length;
    for (let i = 0; i < target.length; i++) {
      sums[at + i] += weights[i] * target[i];
      totals[at + i] += weights[i];
    }
  });
  for (let i = 0; i < codebook.length; i++) if (totals[i] > 0) codebook[i] = sums[i] / totals[i];
}

/** Grows the codebook to `size` by splitting the cells of most error, each towards its farthest member. */
function splitWorstCells(
  codebook: Float64Array,
  data: readonly TrainingVector[],
  cells: ArrayLike<number>,
  size: number,
): Float64Array {
  const dimension = data[0].target.length;
  const count = codebook.length / dimension;
  const spreads = Array.from({ length: count }, (_, cell) => ({ cell, total: 0, worst: 0, farthest: data[0].target }));
  data.forEach(({ target, weights }, n) => {
    const spread = spreads[cells[n]];
    const error = target.reduce((sum, x, i) => sum + weights[i] * (x - codebook[cells[n] * dimension + i]) ** 2, 0);
    spread.total += error;
    if (error > spread.worst) Object.assign(spread, { worst: error, farthest: target });
  });
  spreads.sort((a, b) => b.total - a.total);
  const grown = new Float64Array(size * dimension);
  grown.set(codebook);
  spreads.slice(0, size - count).forEach(({ cell, farthest }, n) => {
    for (let i = 0; i < dimension; i++) {
      const step = (farthest[i] - codebook[cell * dimension + i]) * SPLIT_DISTANCE;
      grown[(count + n) * dimension + i] = codebook[cell * dimension + i] + step;
      grown[cell * dimension + i] -= step;
    }
  });
  return grown;
}

/** A codebook of `size` vectors, by the splitting method of Linde, Buzo and Gray. */
export function trainCodebook(data: readonly TrainingVector[], size: number): Float64Array {
  let codebook: Float64Array = new Float64Array(data[0].target.length);
  const cells = new Int32Array(data.length);
  moveToCentroids(codebook, data, cells);
  for (let count = 1; count < size; ) {
    count = Math.min(size, Math.ceil(count * 1.6));
    codebook = splitWorstCells(codebook, data, cells, count);
    for (let pass = 0; pass < PASSES_PER_SPLIT; pass++) {
      for (const [n, { target, weights }] of data.entries()) cells[n] = nearestVector(target, weights, codebook);
      moveToCentroids(codebook, data, cells);
    }
  }
  return codebook;
}

export function addVector(to: Float64Array, codebook: Codebook, index: number, sign: 1 | -1): void {
  for (let i = 0; i < to.length; i++) to[i] += sign * codebook[index * to.length + i];
}

/** Refits one stage, given what all stages leave of the data and which of its vectors each used. Updates both. */
export function refitStage(codebook: Float64Array, residuals: readonly TrainingVector[], cells: number[]): void {
  for (const [n, { target }] of residuals.entries()) addVector(target, codebook, cells[n], 1);
  moveToCentroids(codebook, residuals, cells);
  for (const [n, { target }] of residuals.entries()) addVector(target, codebook, cells[n], -1);
}

/** A multi-stage quantiser with `sizes` vectors in its stages, each trained on what those before it leave. */
export function trainStages(data: readonly TrainingVector[], sizes: readonly number[]): Float64Array[] {
  const residuals = data.map(({ target, weights }) => ({ target: target.slice(), weights }));
  return sizes.map((size) => {
    const codebook = trainCodebook(residuals, size);
    for (const { target, weights } of residuals) {
      addVector(target, codebook, nearestVector(target, weights, codebook), -1);
    }
    return codebook;
  });
}
