/** Least squares for a run's knots: the error of the straight lines between them, summed over every instant. */

import type { Vocoder } from '../vocoder.ts';
import { keepInBounds } from './bounds.ts';
import { addProduct, addScaled, factorise, solve } from './cholesky.ts';
import type { Bowl } from './fit.ts';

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

export class Lines {
  /** For each knot, the bowl that it would have if its neighbours were zero. */
  readonly curvatures: Float64Array[];
  private readonly pulls: Float64Array[];
  /** How each knot's value shifts the pull on the next, and the reverse. */
  private readonly couplings: Float64Array[];
  private readonly factors: Float64Array[];

  /** `times` are the instants of the knots; `bowlAt` gives an instant's bowl, given where it lies. */
  constructor(times: number[], size: number, bowlAt: (instant: number, knot: number, share: number) => Bowl) {
    this.curvatures = times.map(() => new Float64Array(size * size));
    this.pulls = times.map(() => new Float64Array(size));
    this.couplings = times.map(() => new Float64Array(size * size));
    forEachInstant(times, (instant, knot, share) => {
      const bowl = bowlAt(instant, knot, share);
      this.add(knot, bowl, 1 - share);
      if (share === 0) return;
      this.add(knot + 1, bowl, share);
      addScaled(this.couplings[knot], bowl.curvature, share * (1 - share));
    });
    this.factors = this.curvatures.map((curvature) => factorise(curvature, size));
  }

  /** The best envelope for a knot, with the others where `envelopes` has them. */
  bestFor(knot: number, envelopes: Float64Array[]): Float64Array {
    const pull = this.pulls[knot].slice();
    this.addNeighbours(pull, knot, envelopes, -1);
    return solve(this.factors[knot], pull);
  }

  /** The best envelopes within bounds, by Gauss-Seidel sweeps from `start`. */
  settle(vocoder: Vocoder, start: Float64Array[]): Float64Array[] {
    const envelopes = [...start];
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (let knot = 0; knot < envelopes.length; knot++) {
        envelopes[knot] = this.bestFor(knot, envelopes);
      }
    }
    for (const envelope of envelopes) keepInBounds(vocoder, envelope);
    this.centreOn(envelopes);
    return envelopes;
  }

  /** Moves the bottom of the bowls to `envelopes`. */
  centreOn(envelopes: Float64Array[]): void {
    for (const [knot, pull] of this.pulls.entries()) {
      addProduct(pull.fill(0), this.curvatures[knot], envelopes[knot], 1);
      this.addNeighbours(pull, knot, envelopes, 1);
    }
  }

  private addNeighbours(pull: Float64Array, knot: number, envelopes: Float64Array[], sign: number): void {
    if (knot > 0) addProduct(pull, this.couplings[knot - 1], envelopes[knot - 1], sign);
    if (knot + 1 < envelopes.length) addProduct(pull, this.couplings[knot], envelopes[knot + 1], sign);
  }

  private add(knot: number, { curvature, pull }: Bowl, share: number): void {
    addScaled(this.curvatures[knot], curvature, share * share);
    addScaled(this.pulls[knot], pull, share);
  }
}
