/** Quantises the envelopes of a run, knot after knot, each making up for the error of the one before. */

import { Contexts, type KnotCode, writeCount } from '../fields.ts';
import { STEP_SIZES } from '../format.ts';
import { nextComponents, setEnvelope } from '../knots.ts';
import { tapsFit } from './bounds.ts';
import { factorise } from './cholesky.ts';
import type { EncoderContext } from './context.ts';
import { type KnotSequence, periodBetween, type Run } from './run.ts';
import type { Choice } from './search-changes.ts';
import { loudnessError, loudnessOf, type Target } from './targets.ts';

/** The envelopes are what the decoder will make of the codes. */
export interface CodedRun extends KnotSequence {
  codes: KnotCode[];
}

/** What the decoder remembers of the last knot. */
export interface PredictorState {
  step: number;
  components: Int16Array;
}

/** What is worked out once for a knot, whatever lambda is. */
interface KnotTarget {
  /** Of the curvature of its error against components. */
  factor: Float64Array;
  /** The loudness of its unquantised envelope, at this period. */
  reference: Target;
  period: number;
  /** How many instants its error counts for. */
  reach: number;
}

interface QuantisedKnot extends Choice, PredictorState {
  envelope: Float64Array;
}

/** A step suits a knot best when its square, times the curvature, is about this many times lambda. */
const STEP_BALANCE = 8;
const STEPS_TRIED = 2;
/** The share of the range of a tap that a knot may use; those between two knots may be a little larger. */
const TAP_ROOM = 0.95;
/** If no choice fits the decoder's words, the search is repeated at these shares of lambda. */
const RETRY_SHARES = [1, 1 / 8, 1 / 64, 1 / 4096];

/** The step size for a knot whose curvature has this factor. */
export function idealStep(factor: Float64Array, size: number, lambda: number): number {
  let product = 1;
  for (let i = 0; i < size; i++) product *= factor[i * size + i];
  return Math.sqrt(STEP_BALANCE * lambda) / product ** (1 / size);
}

export class EnvelopeChooser {
  private readonly run: Run;
  private readonly context: EncoderContext;
  private readonly knots: KnotTarget[];

  constructor(run: Run, targets: Target[], context: EncoderContext) {
    const { times, excitation, envelopes, system } = run;
    const { components, fitter } = context;
    this.run = run;
    this.context = context;
    this.knots = times.map((time, knot) => {
      const period = periodBetween(excitation[knot], excitation[knot], 0);
      fitter.model.predict(envelopes[knot], period);
      const loudness = fitter.model.powers.map((power) => loudnessOf(power + targets[time].floor));
      return {
        factor: factorise(components.curvatureOf(system.curvatures[knot]), components.size),
        reference: { ...targets[time], loudness },
        period,
        reach: ((times[knot + 1] ?? time) - (times[knot - 1] ?? time) + 1) / 3,
      };
    });
  }

  /** Moves `memory` on to the end of the run. */
  quantise(lambda: number, memory: PredictorState): CodedRun {
    const { times, excitation, system } = this.run;
    const { components } = this.context;
    const envelopes = [...this.run.envelopes];
    const codes = this.knots.map((target, knot) => {
      const { voicing, pitchChange } = excitation[knot];
      const wanted = components.of(system.bestFor(knot, envelopes));
      for (let i = 0; i < wanted.length; i++) wanted[i] -= components.memory[i] * memory.components[i];

      let best = this.cheapest(target, wanted, memory, voicing, lambda);
      for (let retry = 1; retry < RETRY_SHARES.length && best.cost === Number.POSITIVE_INFINITY; retry++) {
        best = this.cheapest(target, wanted, memory, voicing, lambda * RETRY_SHARES[retry]);
      }
      memory.step = best.step;
      memory.components = best.components;
      envelopes[knot] = best.envelope;
      return { voicing, pitchChange, step: best.step, changes: best.changes };
    });
    return { times, excitation, envelopes, codes };
  }

  private cheapest(
    target: KnotTarget,
    wanted: Float64Array,
    memory: PredictorState,
    voicing: number,
    lambda: number,
  ): QuantisedKnot {
    const { components, bitCosts, search } = this.context;
    const stepContext = Contexts.step(memory.step, voicing);
    const choices: Choice[] = [];
    for (const step of this.stepsWorthTrying(target.factor, lambda)) {
      const bits = bitCosts.of((sink) => writeCount(sink, stepContext, step, STEP_SIZES - 1));
      choices.push(
        ...search.run(wanted, target.factor, { step, size: components.quantiser.steps[step], bits }, lambda),
      );
    }
    choices.sort((a, b) => a.cost - b.cost);

    // The exact error can only raise a choice's cost, so most are never evaluated.
    let best = this.evaluate(choices[0], target, memory, lambda);
    for (let next = 1; next < choices.length && choices[next].cost < best.cost; next++) {
      const outcome = this.evaluate(choices[next], target, memory, lambda);
      if (outcome.cost < best.cost) best = outcome;
    }
    return best;
  }

  /** The search takes the error to be quadratic; it is far greater if, say, two angles close in on a harmonic. */
  private evaluate(
    { step, changes, cost, bits }: Choice,
    target: KnotTarget,
    memory: PredictorState,
    lambda: number,
  ): QuantisedKnot {
    const { vocoder, model } = this.context.fitter;
    const { quantiser, size } = this.context.components;
    const components = nextComponents(quantiser, memory.components, changes, quantiser.steps[step]);
    const words = new Int16Array(size);
    setEnvelope(words, vocoder, quantiser, components);
    const envelope = new Float64Array(words);
    model.predict(envelope, target.period);
    const error = tapsFit(vocoder, envelope, TAP_ROOM)
      ? loudnessError(target.reference, model.powers)
      : Number.POSITIVE_INFINITY;
    return { step, changes, bits, components, envelope, cost: Math.max(cost, target.reach * error + lambda * bits) };
  }

  private stepsWorthTrying(factor: Float64Array, lambda: number): number[] {
    const { size, quantiser } = this.context.components;
    const ideal = idealStep(factor, size, lambda);
    const misfits = quantiser.steps.map((stepSize) => Math.abs(Math.log(stepSize / ideal)));
    return [...misfits.keys()].sort((a, b) => misfits[a] - misfits[b]).slice(0, STEPS_TRIED);
  }
}
