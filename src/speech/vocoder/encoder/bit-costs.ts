/** What each field of a stream costs, in bits. */
import { decisionCost } from '../../dsp/range-coder.ts';
import { type DecisionSink, MAX_CHANGE, probabilityOf, writeSigned } from '../fields.ts';

export class BitCosts implements DecisionSink {
  /** For each context, the cost of a 0 and then of a 1. */
  private readonly costs: Float64Array;
  private readonly changeCosts: (Float64Array | undefined)[];
  private bits = 0;

  constructor(odds: readonly number[]) {
    this.costs = Float64Array.from({ length: 2 * odds.length }, (_, i) =>
      decisionCost(probabilityOf(odds[i >> 1]), i & 1),
    );
    this.changeCosts = odds.map(() => undefined);
  }

  decide(context: number, bit: number): void {
    this.bits += this.costs[2 * context + bit];
  }

  sign(): void {
    this.bits++;
  }

  /** The cost of whatever `write` writes. */
  of(write: (sink: DecisionSink) => void): number {
    this.bits = 0;
    write(this);
    return this.bits;
  }

  /** The cost of each size of change in a context. */
  ofChanges(context: number): Float64Array {
    this.changeCosts[context] ??= Float64Array.from({ length: MAX_CHANGE + 1 }, (_, size) =>
      this.of((sink) => writeSigned(sink, context, size, MAX_CHANGE)),
    );
    return this.changeCosts[context];
  }
}
