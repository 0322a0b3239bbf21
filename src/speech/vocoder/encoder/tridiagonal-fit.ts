/** Least squares for a run's knots: the error of the straight lines between them, summed over every instant. */

import type { Vocoder } from '../vocoder.ts';
import { keepInBounds } from './bounds.ts';
import { addProduct, addScaled, factorise, solve } from './cholesky.ts';
import type { QuadraticModel } from './fit.ts';

const SWEEPS = 3;

/** Calls `visit` for every instant of a run, with the knot at or before it and how far it is towards the next. */
export function forEachInstant(times: number[], visit: (instant: number, knot: number, share: number) => void): void {
  for (let knot = 0; knot < times.length - 1; knot++) {
    const slots = times[knot + 1] - times[knot];
    for (let slot = 0; slot < slots; slot++) visit(times[knot] + slot, knot, slot / slots);
  }
  visit(times[times.length - 1], times.length - 2, 1);
}

export function between(from: Float64Array, to: Float64Array, share: number): Float64Array {
  const point = new Float64Array(from.length);
  for (let i = 0; i < point.length; i++) point[i] = from[i] + share * (to[i] - from[i]);
  return point;
}

export class TridiagonalFit {
  /** For each knot, its diagonal block of the normal equations. */
  readonly curvatures: Float64Array[];
  private readonly linearTerms: Float64Array[];
  /** The off-diagonal blocks, between each knot and the next. */
  private readonly couplings: Float64Array[];
  private readonly factors: Float64Array[];

  /** `times` are the instants of the knots; `modelAt` gives an instant's error, given where it lies. */
  constructor(
    times: number[],
    size: number,
    modelAt: (instant: number, knot: number, share: number) => QuadraticModel,
  ) {
    this.curvatures = times.map(() => new Float64Array(size * size));
    this.linearTerms = times.map(() => new Float64Array(size));
    this.couplings = times.map(() => new Float64Array(size * size));
    forEachInstant(times, (instant, knot, share) => {
      const model = modelAt(instant, knot, share);
      this.add(knot, model, 1 - share);
      if (share === 0) return;
      this.add(knot + 1, model, share);
      addScaled(this.couplings[knot], model.curvature, share * (1 - share));
    });
    this.factors = this.curvatures.map((curvature) => factorise(curvature, size));
  }

  /** The best envelope for a knot, with the others where `envelopes` has them. */
  bestFor(knot: number, envelopes: Float64Array[]): Float64Array {
    const linearTerm = this.linearTerms[knot].slice();
    this.addNeighbours(linearTerm, knot, envelopes, -1);
    return solve(this.factors[knot], linearTerm);
  }

  /** Solves the block-tridiagonal system by Gauss-Seidel sweeps from `start`, and brings the result within bounds. */
  solve(vocoder: Vocoder, start: Float64Array[]): Float64Array[] {
    const envelopes = [...start];
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (let knot = 0; knot < envelopes.length; knot++) envelopes[knot] = this.bestFor(knot, envelopes);
    }
    for (const envelope of envelopes) keepInBounds(vocoder, envelope);
    this.centreOn(envelopes);
    return envelopes;
  }

  /** Sets the right-hand side so that `envelopes` is the solution. */
  centreOn(envelopes: Float64Array[]): void {
    for (const [knot, linearTerm] of this.linearTerms.entries()) {
      addProduct(linearTerm.fill(0), this.curvatures[knot], envelopes[knot], 1);
      this.addNeighbours(linearTerm, knot, envelopes, 1);
    }
  }

  private addNeighbours(linearTerm: Float64Array, knot: number, envelopes: Float64Array[], sign: number): void {
    if (knot > 0) addProduct(linearTerm, this.couplings[knot - 1], envelopes[knot - 1], sign);
    if (knot + 1 < envelopes.length) addProduct(linearTerm, this.couplings[knot], envelopes[knot + 1], sign);
  }

  private add(knot: number, { curvature, linearTerm }: QuadraticModel, share: number): void {
    addScaled(this.curvatures[knot], curvature, share * share);
    addScaled(this.linearTerms[knot], linearTerm, share);
  }
}
