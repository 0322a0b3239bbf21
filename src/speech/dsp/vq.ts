/** Vector quantisation under a weighted squared error. A codebook is its vectors laid end to end. */

export type Codebook = ArrayLike<number>;

export interface VqCandidate {
  /** One index for each stage. */
  indices: number[];
  /** The target less the chosen vectors. */
  residual: Float64Array;
  error: number;
}

/** The error of one vector, or some value of at least `limit` as soon as it is known to reach that. */
function errorWithin(limit: number, target: Float64Array, weights: Float64Array, book: Codebook, at: number): number {
  let error = 0;
  for (let i = 0; i < target.length && error < limit; i++) {
    const difference = target[i] - book[at + i];
    error += weights[i] * difference * difference;
  }
  return error;
}

export function nearestVector(target: Float64Array, weights: Float64Array, codebook: Codebook): number {
  let best = 0;
  let bestError = Infinity;
  for (let at = 0; at < codebook.length; at += target.length) {
    const error = errorWithin(bestError, target, weights, codebook, at);
    if (error < bestError) {
      best = at;
      bestError = error;
    }
  }
  return best / target.length;
}

/** The `survivors` best ways to add a vector of `codebook` to one of `paths`, the best first. */
export function extendPaths(
  paths: readonly VqCandidate[],
  weights: Float64Array,
  codebook: Codebook,
  survivors: number,
): VqCandidate[] {
  const best: { path: VqCandidate; at: number; error: number }[] = [];
  let limit = Infinity;
  for (const path of paths) {
    for (let at = 0; at < codebook.length; at += weights.length) {
      const error = errorWithin(limit, path.residual, weights, codebook, at);
      if (error >= limit) continue;
      let place = Math.min(best.length, survivors - 1);
      for (; place > 0 && best[place - 1].error > error; place--) best[place] = best[place - 1];
      best[place] = { path, at, error };
      if (best.length === survivors) limit = best[survivors - 1].error;
    }
  }
  return best.map(({ path, at, error }) => ({
    indices: [...path.indices, at / weights.length],
    residual: path.residual.map((value, i) => value - codebook[at + i]),
    error,
  }));
}
