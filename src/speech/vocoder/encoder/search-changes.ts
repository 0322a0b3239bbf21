/** Finds the whole numbers of steps that come nearest to a wanted change of envelope, counting their bits as error. */
import { clamp } from '../../../support/clamp.ts';
import { Contexts, MAX_CHANGE, nextActivity } from '../fields.ts';
import type { BitCosts } from './bit-costs.ts';

export interface Choice {
  step: number;
  changes: Int8Array;
  /** The error, and lambda times the bits. */
  cost: number;
  bits: number;
}

/** One of the quantiser's steps, and the bits that it takes to name it. */
interface Step {
  step: number;
  size: number;
  bits: number;
}

const SURVIVORS = 6;

/** The best few ways of choosing the components so far, cheapest first. */
class Beam {
  count = 0;
  readonly costs = new Float64Array(SURVIVORS);
  readonly bits = new Float64Array(SURVIVORS);
  readonly activities = new Int32Array(SURVIVORS);
  readonly parents = new Uint8Array(SURVIVORS);
  readonly changes = new Int8Array(SURVIVORS);
  /** For each survivor, by how much each of its components misses. */
  readonly misses: Float64Array;

  constructor(size: number) {
    this.misses = new Float64Array(SURVIVORS * size);
  }

  offer(cost: number, bits: number, parent: number, change: number): void {
    if (this.count === SURVIVORS && cost >= this.costs[SURVIVORS - 1]) return;
    if (this.count < SURVIVORS) this.count++;
    let at = this.count - 1;
    for (; at > 0 && this.costs[at - 1] > cost; at--) {
      this.costs[at] = this.costs[at - 1];
      this.bits[at] = this.bits[at - 1];
      this.parents[at] = this.parents[at - 1];
      this.changes[at] = this.changes[at - 1];
    }
    this.costs[at] = cost;
    this.bits[at] = bits;
    this.parents[at] = parent;
    this.changes[at] = change;
  }
}

export class ChangeSearch {
  private readonly size: number;
  private readonly bitCosts: BitCosts;
  /** The beam before each component, and after the last. */
  private readonly beams: Beam[];

  constructor(size: number, bitCosts: BitCosts) {
    this.size = size;
    this.bitCosts = bitCosts;
    this.beams = Array.from({ length: size + 1 }, () => new Beam(size));
    this.beams[0].count = 1;
  }

  /**
   * The error of missing `wanted` by m is |factor m|^2. As `factor` is triangular, each component adds a term that
   * depends only on those before it, and so can make up for their misses. Returns the survivors, cheapest first.
   */
  run(wanted: Float64Array, factor: Float64Array, { step, size: stepSize, bits }: Step, lambda: number): Choice[] {
    const { size, beams } = this;
    beams[0].bits[0] = bits;
    beams[0].costs[0] = lambda * bits;
    for (let component = 0; component < size; component++) {
      const [old, beam] = [beams[component], beams[component + 1]];
      const row = component * size;
      const curvature = (factor[row + component] * stepSize) ** 2;
      beam.count = 0;
      for (let parent = 0; parent < old.count; parent++) {
        let carried = 0;
        for (let i = 0; i < component; i++) carried += factor[row + i] * old.misses[parent * size + i];
        const exact = (wanted[component] - carried / factor[row + component]) / stepSize;
        const costs = this.bitCosts.ofChanges(Contexts.change(component, step, old.activities[parent]));
        const below = clamp(Math.floor(Math.abs(exact)), 0, MAX_CHANGE - 1);
        for (let count = Math.max(below - 1, 0); count <= below + 1; count++) {
          const cost = old.costs[parent] + curvature * (count - Math.abs(exact)) ** 2 + lambda * costs[count];
          beam.offer(cost, old.bits[parent] + costs[count], parent, exact < 0 ? -count : count);
        }
      }
      for (let at = 0; at < beam.count; at++) {
        const parent = beam.parents[at];
        for (let i = 0; i < component; i++) beam.misses[at * size + i] = old.misses[parent * size + i];
        beam.misses[at * size + component] = beam.changes[at] * stepSize - wanted[component];
        beam.activities[at] = nextActivity(old.activities[parent], beam.changes[at]);
      }
    }
    const choices: Choice[] = [];
    for (let at = 0; at < beams[size].count; at++) choices.push(this.traceBack(step, at));
    return choices;
  }

  private traceBack(step: number, survivor: number): Choice {
    const { size, beams } = this;
    const changes = new Int8Array(size);
    for (let component = size - 1, at = survivor; component >= 0; component--) {
      changes[component] = beams[component + 1].changes[at];
      at = beams[component + 1].parents[at];
    }
    return { step, changes, cost: beams[size].costs[survivor], bits: beams[size].bits[survivor] };
  }
}
