/** Quantises the envelopes of a run, knot after knot, each making up for the error of the one before. */
import { factorise } from './cholesky.ts';
import type { Excitation } from './choose-excitation.ts';
import type { Components } from './components.ts';
import { Contexts, type KnotCode, writeCount } from './fields.ts';
import { STEP_SIZES } from './format.ts';
import { nextComponents, setEnvelope } from './knots.ts';
import type { Lines } from './lines.ts';
import type { Prices } from './prices.ts';
import { ChangeSearch } from './search-changes.ts';
import type { Vocoder } from './spectrum-model.ts';

/** A run of speech whose knots have their times and excitation, and the envelopes that would be best. */
export interface Run {
  times: number[];
  excitation: Excitation[];
  envelopes: Float64Array[];
  lines: Lines;
  /** For each knot, the factor of its curvature against components; worked out when first needed. */
  factors?: Float64Array[];
}

export interface CodedRun {
  times: number[];
  codes: KnotCode[];
  /** What the decoder will make of the codes. */
  envelopes: Float64Array[];
}

/** What the decoder remembers of the last knot. */
export interface Memory {
  step: number;
  components: Int16Array;
}

/** A step suits a knot best when its square, times the curvature, is about this many times the price of a bit. */
const STEP_BALANCE = 6;
const STEPS_TRIED = 2;

/** The step size for a knot whose curvature has this factor. */
export function idealStep(factor: Float64Array, size: number, price: number): number {
  let product = 1;
  for (let i = 0; i < size; i++) product *= factor[i * size + i];
  return Math.sqrt(STEP_BALANCE * price) / product ** (1 / size);
}

export class EnvelopeChooser {
  private readonly vocoder: Vocoder;
  private readonly components: Components;
  private readonly prices: Prices;
  private readonly changeSearch: ChangeSearch;

  constructor(vocoder: Vocoder, components: Components, prices: Prices) {
    this.vocoder = vocoder;
    this.components = components;
    this.prices = prices;
    this.changeSearch = new ChangeSearch(components.size, prices);
  }

  /** Moves `memory` on to the end of the run. */
  quantise(run: Run, price: number, memory: Memory): CodedRun {
    const { components } = this;
    const { quantiser, size } = components;
    run.factors ??= run.lines.bowls.map(({ curvature }) => factorise(components.curvatureOf(curvature), size));
    const envelopes = [...run.envelopes];
    const values = new Int16Array(size);

    const codes = run.factors.map((factor, knot) => {
      const { voicing, pitchChange } = run.excitation[knot];
      const wanted = components.of(run.lines.bestFor(knot, envelopes));
      for (let i = 0; i < size; i++) wanted[i] -= components.memory[i] * memory.components[i];
      const { step, changes } = this.cheapest(wanted, factor, Contexts.step(memory.step, voicing), price);

      memory.step = step;
      memory.components = nextComponents(quantiser, memory.components, changes, quantiser.steps[step]);
      setEnvelope(values, this.vocoder, quantiser, memory.components);
      envelopes[knot] = new Float64Array(values);
      return { voicing, pitchChange, step, changes };
    });
    return { times: run.times, codes, envelopes };
  }

  private cheapest(
    wanted: Float64Array,
    factor: Float64Array,
    stepContext: number,
    price: number,
  ): Pick<KnotCode, 'step' | 'changes'> {
    const { steps } = this.components.quantiser;
    let best = { step: 0, changes: new Int8Array() as Int8Array, cost: Number.POSITIVE_INFINITY };
    for (const step of this.stepsWorthTrying(factor, price)) {
      const [{ changes, cost }] = this.changeSearch.search(wanted, factor, step, steps[step], price);
      const total = cost + price * this.prices.of((sink) => writeCount(sink, stepContext, step, STEP_SIZES - 1));
      if (total < best.cost) best = { step, changes, cost: total };
    }
    return best;
  }

  private stepsWorthTrying(factor: Float64Array, price: number): number[] {
    const { size, quantiser } = this.components;
    const ideal = idealStep(factor, size, price);
    const misfits = quantiser.steps.map((stepSize) => Math.abs(Math.log(stepSize / ideal)));
    return [...misfits.keys()].sort((a, b) => misfits[a] - misfits[b]).slice(0, STEPS_TRIED);
  }
}
