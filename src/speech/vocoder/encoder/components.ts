/** A quantiser's basis in floating point, for the encoder. */

import type { Quantiser } from '../format.ts';
import { changeBasis, factorise, solve } from './cholesky.ts';

export class Components {
  readonly quantiser: Quantiser;
  readonly size: number;
  /** The share of each component that carries over to the next knot. */
  readonly memory: Float64Array;
  private readonly basis: Float64Array;
  private readonly gramFactor: Float64Array;

  constructor(quantiser: Quantiser) {
    const size = quantiser.mean.length;
    const identity = Float64Array.from({ length: size * size }, (_, index) => (index % (size + 1) === 0 ? 1 : 0));
    this.quantiser = quantiser;
    this.size = size;
    this.memory = Float64Array.from(quantiser.memory, (share) => share / 0x8000);
    this.basis = Float64Array.from(quantiser.basis, (value) => value / 0x8000);
    this.gramFactor = factorise(this.curvatureOf(identity), size);
  }

  /** The components that give an envelope. */
  of(envelope: Float64Array): Float64Array {
    const { size, basis } = this;
    const projection = new Float64Array(size);
    for (let row = 0; row < size; row++) {
      const deviation = envelope[row] - this.quantiser.mean[row];
      for (let i = 0; i < size; i++) projection[i] += basis[row * size + i] * deviation;
    }
    return solve(this.gramFactor, projection);
  }

  /** The curvature of an error against components, given that against the envelope. */
  curvatureOf(curvature: Float64Array): Float64Array {
    return changeBasis(curvature, this.basis, this.size);
  }
}
