/** Rate control: finds the lambda (the error that one bit is worth) at which a passage just fits its budget. */
import { clamp } from '../../../support/clamp.ts';
import { RangeEncoder } from '../../dsp/range-coder.ts';
import { type KnotCode, openingCode } from '../fields.ts';
import { type CodedRun, EnvelopeChooser, type PredictorState } from './choose-envelopes.ts';
import { type Excitation, OPENING_EXCITATION } from './choose-excitation.ts';
import type { EncoderContext } from './context.ts';
import { type Level, type Passage, raiseGains } from './passage.ts';
import type { Run } from './run.ts';
import { sinkFor, writeRuns } from './write.ts';

/** A passage's runs before and after quantisation at one lambda. */
export interface Plan {
  lambda: number;
  runs: Run[];
  coded: CodedRun[];
  memory: PredictorState;
  bits: number;
}

interface Search {
  attempts: number;
  /** The share of the budget that may go unused. */
  tolerance: number;
  /** Bits fall roughly as this power of lambda. */
  elasticity: number;
}

const FIRST_LAMBDA = 0.06;
/** Below this, more knots mend less than the rounding of the finest step spoils, and a steady voice shimmers. */
const LOWEST_LAMBDA = 2e-3;
const HIGHEST_LAMBDA = 1e4;
/** While knots may still move, and once they are fixed. */
const DRAFT_SEARCH: Search = { attempts: 4, tolerance: 0.05, elasticity: 0.4 };
const FINAL_SEARCH: Search = { attempts: 6, tolerance: 0.015, elasticity: 0.25 };
const REFINEMENTS = 2;
/** Half a decibel, in octaves of gain; and how often quantisation is repeated to come that near the recording's level. */
const LEVEL_TOLERANCE = 0.083;
const LEVEL_RETRIES = 2;
/** In octaves of gain. */
const LIMITER_MARGIN = 0.07;
const LIMITER_ROUNDS = 10;

export class Planner {
  private readonly context: EncoderContext;
  private excitation: Excitation = OPENING_EXCITATION;
  private lastCode: KnotCode = openingCode();
  private memory: PredictorState;

  constructor(context: EncoderContext) {
    this.context = context;
    this.memory = { step: this.lastCode.step, components: new Int16Array(context.components.size) };
  }

  /** The best coding of a passage in `budget` bits; silence if there are too few for anything else. */
  plan(passage: Passage, budget: number): Plan {
    const draftAt = (lambda: number): Plan => this.quantiser(passage, passage.draft(lambda, this.excitation))(lambda);
    let lambda = FIRST_LAMBDA;
    for (let aim = budget; aim >= 1 && lambda < HIGHEST_LAMBDA; aim = Math.floor(0.8 * aim)) {
      const drafts = searchLambda(draftAt, lambda, aim, DRAFT_SEARCH);
      const draft = drafts[drafts.length - 1];
      const plan = this.finish(passage, draft, budget);
      if (plan !== undefined) return plan;
      lambda = draft.lambda;
    }
    return this.quantiser(passage, [])(lambda);
  }

  /** Sends a plan, and makes its last knot the one that the next passage follows. */
  commit(passage: Passage, { coded, memory }: Plan, encoder: RangeEncoder): void {
    this.lastCode = this.write(passage, coded, encoder);
    this.excitation = coded.at(-1)?.excitation.at(-1) ?? this.excitation;
    this.memory = memory;
  }

  /** With the knots' times and excitation fixed, so that what is measured in closed loop is what will be played. */
  private finish(passage: Passage, draft: Plan, budget: number): Plan | undefined {
    let { runs, lambda } = draft;
    for (let round = 0; round < REFINEMENTS; round++) runs = passage.refine(runs);

    let level = passage.measureLevel(runs);
    let best: { plan: Plan; level: Level } | undefined;
    for (let retry = 0; retry <= LEVEL_RETRIES; retry++) {
      raiseGains(runs, level.shortfallNear);
      const plan = this.fitBudget(passage, runs, lambda, budget);
      if (plan === undefined) break;
      level = passage.measureLevel(plan.coded);
      const miss = Math.abs(level.shortfall);
      if (best === undefined || miss < Math.abs(best.level.shortfall)) best = { plan, level };
      if (miss < LEVEL_TOLERANCE) break;
      lambda = plan.lambda;
    }
    return best?.level.clips ? this.limit(passage, best.plan, budget) : best?.plan;
  }

  /** Turns down the knots that clip. Each quantisation moves the peaks anew, so the margin grows from round to round. */
  private limit(passage: Passage, first: Plan, budget: number): Plan {
    let plan = first;
    for (let round = 1; round <= LIMITER_ROUNDS; round++) {
      const overshoots = passage.overshoots(plan.coded);
      if (overshoots.size === 0) break;
      raiseGains(plan.runs, (instant) => {
        const overshoot = overshoots.get(instant);
        return overshoot === undefined ? 0 : -(overshoot + round * LIMITER_MARGIN);
      });
      plan = this.fitBudget(passage, plan.runs, plan.lambda, budget) ?? plan;
    }
    return plan;
  }

  private fitBudget(passage: Passage, runs: Run[], lambda: number, budget: number): Plan | undefined {
    const plans = searchLambda(this.quantiser(passage, runs), lambda, budget, FINAL_SEARCH);
    return plans.filter(({ bits }) => bits <= budget).sort((a, b) => a.lambda - b.lambda)[0];
  }

  /** A function that quantises the runs at any lambda, and measures the result. */
  private quantiser(passage: Passage, runs: Run[]): (lambda: number) => Plan {
    const choosers = runs.map((run) => new EnvelopeChooser(run, passage.targets, this.context));
    return (lambda) => {
      const memory = { ...this.memory };
      const coded = choosers.map((chooser) => chooser.quantise(lambda, memory));
      const encoder = new RangeEncoder();
      this.write(passage, coded, encoder);
      return { lambda, runs, coded, memory, bits: encoder.bitLength };
    };
  }

  private write(passage: Passage, coded: CodedRun[], encoder: RangeEncoder): KnotCode {
    const { fitter, components } = this.context;
    return writeRuns(sinkFor(encoder, components.quantiser.odds), fitter.vocoder, coded, passage.slots, this.lastCode);
  }
}

/** Tries lambdas until one gives just under `budget` bits. Returns every attempt, in order. */
function searchLambda(planAt: (lambda: number) => Plan, firstLambda: number, budget: number, search: Search): Plan[] {
  const { attempts, tolerance, elasticity } = search;
  const plans: Plan[] = [];
  let [tooLow, highEnough] = [0, Number.POSITIVE_INFINITY];
  for (let lambda = firstLambda; plans.length < attempts; ) {
    const plan = planAt(lambda);
    plans.push(plan);
    if (plan.bits <= budget && plan.bits >= (1 - tolerance) * budget) break;
    if (plan.bits > budget) tooLow = lambda;
    else highEnough = lambda;
    const guess = clamp(
      lambda * (plan.bits / ((1 - tolerance / 2) * budget)) ** (1 / elasticity),
      LOWEST_LAMBDA,
      HIGHEST_LAMBDA,
    );
    if (guess === lambda) break;
    lambda = guess > tooLow && guess < highEnough ? guess : Math.sqrt(tooLow * highEnough);
  }
  return plans;
}
