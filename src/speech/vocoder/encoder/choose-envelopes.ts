/** Quantises the envelopes of a run, knot after knot, each making up for the error of the one before. */

import { Contexts, type KnotCode, writeCount } from '../fields.ts';
import { STEP_SIZES } from '../format.ts';
import { nextComponents, setEnvelope } from '../knots.ts';
import { tapsFit } from './bounds.ts';
import { factorise } from './cholesky.ts';
import { periodBetween, type Run, type Score } from './run.ts';
import type { Choice } from './search-changes.ts';
import { loudnessError, loudnessOf, type Target } from './targets.ts';
import type { Tools } from './tools.ts';

/** The envelopes are what the decoder will make of the codes. */
export interface CodedRun extends Score {
  codes: KnotCode[];
}

/** What the decoder remembers of the last knot. */
export interface Memory {
  step: number;
  components: Int16Array;
}

/** What is worked out once for a knot, whatever the price of a bit. */
interface Aim {
  /** Of the curvature of its error against components. */
  factor: Float64Array;
  /** How its unquantised envelope sounds, at this period. */
  sound: Target;
  period: number;
  /** How many instants it answers for. */
  reach: number;
}

interface Outcome extends Choice, Memory {
  envelope: Float64Array;
}

/** A step suits a knot best when its square, times the curvature, is about this many times the price of a bit. */
const STEP_BALANCE = 8;
const STEPS_TRIED = 2;
/** The share of the range of a tap that a knot may use; those between two knots may be a little larger. */
const TAP_ROOM = 0.95;
/** If no choice fits the decoder's words, the search is repeated with bits at these shares of their price. */
const DISCOUNTS = [1, 1 / 8, 1 / 64, 1 / 4096];

/** The step size for a knot whose curvature has this factor. */
export function idealStep(factor: Float64Array, size: number, price: number): number {
  let product = 1;
  for (let i = 0; i < size; i++) product *= factor[i * size + i];
  return Math.sqrt(STEP_BALANCE * price) / product ** (1 / size);
}

export class EnvelopeChooser {
  private readonly run: Run;
  private readonly tools: Tools;
  private readonly aims: Aim[];

  constructor(run: Run, targets: Target[], tools: Tools) {
    const { times, excitation, envelopes, lines } = run;
    const { components, fitter } = tools;
    this.run = run;
    this.tools = tools;
    this.aims = times.map((time, knot) => {
      const period = periodBetween(excitation[knot], excitation[knot], 0);
      fitter.model.predict(envelopes[knot], period);
      const loudness = fitter.model.powers.map((power) => loudnessOf(power + targets[time].floor));
      return {
        factor: factorise(components.curvatureOf(lines.curvatures[knot]), components.size),
        sound: { ...targets[time], loudness },
        period,
        reach: ((times[knot + 1] ?? time) - (times[knot - 1] ?? time) + 1) / 3,
      };
    });
  }

  /** Moves `memory` on to the end of the run. */
  quantise(price: number, memory: Memory): CodedRun {
    const { times, excitation, lines } = this.run;
    const { components } = this.tools;
    const envelopes = [...this.run.envelopes];
    const codes = this.aims.map((aim, knot) => {
      const { voicing, pitchChange } = excitation[knot];
      const wanted = components.of(lines.bestFor(knot, envelopes));
      for (let i = 0; i < wanted.length; i++) wanted[i] -= components.memory[i] * memory.components[i];

      let best = this.cheapest(aim, wanted, memory, voicing, price);
      for (let retry = 1; retry < DISCOUNTS.length && best.cost === Number.POSITIVE_INFINITY; retry++) {
        best = this.cheapest(aim, wanted, memory, voicing, price * DISCOUNTS[retry]);
      }
      memory.step = best.step;
      memory.components = best.components;
      envelopes[knot] = best.envelope;
      return { voicing, pitchChange, step: best.step, changes: best.changes };
    });
    return { times, excitation, envelopes, codes };
  }

  private cheapest(aim: Aim, wanted: Float64Array, memory: Memory, voicing: number, price: number): Outcome {
    const { components, prices, search } = this.tools;
    const stepContext = Contexts.step(memory.step, voicing);
    const choices: Choice[] = [];
    for (const step of this.stepsWorthTrying(aim.factor, price)) {
      const bits = prices.of((sink) => writeCount(sink, stepContext, step, STEP_SIZES - 1));
      choices.push(...search.run(wanted, aim.factor, { step, size: components.quantiser.steps[step], bits }, price));
    }
    choices.sort((a, b) => a.cost - b.cost);

    // Hearing a choice can only raise its cost, so most are never heard.
    let best = this.hear(choices[0], aim, memory, price);
    for (let next = 1; next < choices.length && choices[next].cost < best.cost; next++) {
      const outcome = this.hear(choices[next], aim, memory, price);
      if (outcome.cost < best.cost) best = outcome;
    }
    return best;
  }

  /** The search takes the error to be quadratic; it is far greater if, say, two angles close in on a harmonic. */
  private hear({ step, changes, cost, bits }: Choice, aim: Aim, memory: Memory, price: number): Outcome {
    const { vocoder, model } = this.tools.fitter;
    const { quantiser, size } = this.tools.components;
    const components = nextComponents(quantiser, memory.components, changes, quantiser.steps[step]);
    const words = new Int16Array(size);
    setEnvelope(words, vocoder, quantiser, components);
    const envelope = new Float64Array(words);
    model.predict(envelope, aim.period);
    const error = tapsFit(vocoder, envelope, TAP_ROOM)
      ? loudnessError(aim.sound, model.powers)
      : Number.POSITIVE_INFINITY;
    return { step, changes, bits, components, envelope, cost: Math.max(cost, aim.reach * error + price * bits) };
  }

  private stepsWorthTrying(factor: Float64Array, price: number): number[] {
    const { size, quantiser } = this.tools.components;
    const ideal = idealStep(factor, size, price);
    const misfits = quantiser.steps.map((stepSize) => Math.abs(Math.log(stepSize / ideal)));
    return [...misfits.keys()].sort((a, b) => misfits[a] - misfits[b]).slice(0, STEPS_TRIED);
  }
}
