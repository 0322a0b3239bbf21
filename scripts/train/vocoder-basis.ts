/** Finds the transform in which the envelopes of MELP and LPC are sent. */

import { addProduct, addScaled, changeBasis, factorise, solve } from '../../src/speech/vocoder/encoder/cholesky.ts';
import { idealStep } from '../../src/speech/vocoder/encoder/choose-envelopes.ts';
import { Components } from '../../src/speech/vocoder/encoder/components.ts';
import type { Quantiser } from '../../src/speech/vocoder/format.ts';

/** A knot as the encoder would like it, with the one before it. */
export interface Example {
  envelope: Float64Array;
  before: Float64Array;
  curvature: Float64Array;
  lambda: number;
}

const Q15 = 0x8000;
const LARGEST_ENTRY = 0.99;
/** Good enough for choosing the axes; each axis then gets a memory of its own. */
const TYPICAL_MEMORY = 0.8;
/** A little more memory than least squares would give, so that a voice far from the mean costs less. */
const MEMORY_BIAS = 0.05;
const LONGEST_MEMORY = 0.98;
/** The share of knots that would like a step finer than each of ours. */
const STEP_QUANTILES = [0.1, 0.4, 0.7, 0.92];
const JACOBI_SWEEPS = 12;

/** The columns are the eigenvectors of a symmetric matrix, by falling eigenvalue. */
export function eigenvectors(symmetric: Float64Array, size: number): Float64Array {
  const vectors = symmetric.map((_, index) => (index % (size + 1) === 0 ? 1 : 0));
  let matrix = symmetric;
  for (let sweep = 0; sweep < JACOBI_SWEEPS; sweep++) {
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        const angle = Math.atan2(2 * matrix[p * size + q], matrix[p * size + p] - matrix[q * size + q]) / 2;
        for (let row = 0; row < size * size; row += size) {
          const [x, y] = [vectors[row + p], vectors[row + q]];
          vectors[row + p] = x * Math.cos(angle) + y * Math.sin(angle);
          vectors[row + q] = y * Math.cos(angle) - x * Math.sin(angle);
        }
        matrix = changeBasis(symmetric, vectors, size);
      }
    }
  }
  return vectors;
}

function transposed(matrix: Float64Array, size: number): Float64Array {
  return matrix.map((_, index) => matrix[(index % size) * size + Math.floor(index / size)]);
}

/** Axes along which the changes from knot to knot are uncorrelated, and a step is equally audible on average. */
function findBasis(examples: Example[], mean: Float64Array): Float64Array {
  const size = mean.length;
  const curvature = new Float64Array(size * size);
  const covariance = new Float64Array(size * size);
  for (const example of examples) {
    addScaled(curvature, example.curvature, idealStep(factorise(example.curvature, size), size, 1) ** 2);
    const change = example.envelope.map((value, i) => value - mean[i] - TYPICAL_MEMORY * (example.before[i] - mean[i]));
    for (const [row, value] of change.entries())
      addScaled(covariance.subarray(row * size, (row + 1) * size), change, value);
  }
  const whitening = factorise(curvature, size);
  const unwhitening = transposed(whitening, size);
  const axes = transposed(eigenvectors(changeBasis(covariance, unwhitening, size), size), size);
  const columns = new Float64Array(size * size);
  for (let axis = 0; axis < size; axis++) {
    const right = new Float64Array(size);
    addProduct(right, unwhitening, axes.subarray(axis * size, (axis + 1) * size), 1);
    columns.set(solve(whitening, right), axis * size);
  }
  const largest = Math.max(...columns.map(Math.abs));
  return transposed(columns, size).map((entry) => (LARGEST_ENTRY * entry) / largest);
}

/** `old` with the mean, basis, memory and steps that suit the examples. */
export function trainBasis(old: Quantiser, examples: Example[]): Quantiser {
  const size = old.mean.length;
  const mean = new Float64Array(size);
  for (const { envelope } of examples) addScaled(mean, envelope, 1 / examples.length);
  const basis = Array.from(findBasis(examples, mean), (entry) => Math.round(Q15 * entry));
  const components = new Components({ ...old, mean: Array.from(mean, Math.round), basis });

  const pairs = examples.map(({ envelope, before }) => [components.of(before), components.of(envelope)]);
  const memory = old.memory.map((_, i) => {
    const carried = pairs.reduce((sum, [before, now]) => sum + before[i] * now[i], 0);
    const power = pairs.reduce((sum, [before]) => sum + before[i] ** 2, 0);
    return Math.round(Q15 * Math.min(Math.max(carried / power + MEMORY_BIAS, 0), LONGEST_MEMORY));
  });
  const ideals = examples
    .map(({ curvature, lambda }) => idealStep(factorise(components.curvatureOf(curvature), size), size, lambda))
    .sort((a, b) => a - b);
  const steps = STEP_QUANTILES.map((share) => Math.round(ideals[Math.floor(share * ideals.length)]));
  return { ...components.quantiser, memory, steps };
}
