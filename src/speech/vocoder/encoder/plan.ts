/** Finds the price of a bit at which a passage just fits its budget. */
import { RangeEncoder } from '../../dsp/range-coder.ts';
import { clamp } from '../arithmetic.ts';
import { type KnotCode, openingCode } from '../fields.ts';
import { type CodedRun, EnvelopeChooser, type Memory } from './choose-envelopes.ts';
import { type Excitation, OPENING_EXCITATION } from './choose-excitation.ts';
import { type Passage, raiseGains } from './passage.ts';
import type { Run } from './run.ts';
import type { Tools } from './tools.ts';
import { sinkFor, writeRuns } from './write.ts';

/** A passage's runs before and after quantisation at one price. */
export interface Plan {
  price: number;
  runs: Run[];
  coded: CodedRun[];
  memory: Memory;
  bits: number;
}

interface Search {
  attempts: number;
  /** The share of the budget that may go unused. */
  tolerance: number;
  /** Bits fall roughly as this power of the price. */
  elasticity: number;
}

const FIRST_PRICE = 0.06;
const LOWEST_PRICE = 1e-5;
const HIGHEST_PRICE = 1e4;
/** While knots may still move, and once they are fixed. */
const DRAFT_SEARCH: Search = { attempts: 4, tolerance: 0.05, elasticity: 0.4 };
const FINAL_SEARCH: Search = { attempts: 6, tolerance: 0.015, elasticity: 0.25 };
const REFINEMENTS = 2;
/** Half a decibel, in octaves of gain; and how often quantisation is repeated to come that near the recording's level. */
const LEVEL_TOLERANCE = 0.083;
const LEVEL_RETRIES = 2;

export class Planner {
  private readonly tools: Tools;
  private excitation: Excitation = OPENING_EXCITATION;
  private lastCode: KnotCode = openingCode();
  private memory: Memory;

  constructor(tools: Tools) {
    this.tools = tools;
    this.memory = { step: this.lastCode.step, components: new Int16Array(tools.components.size) };
  }

  /** The best coding of a passage in `budget` bits; silence if there are too few for anything else. */
  plan(passage: Passage, budget: number): Plan {
    const draftAt = (price: number): Plan => this.quantiser(passage, passage.draft(price, this.excitation))(price);
    let price = FIRST_PRICE;
    for (let aim = budget; aim >= 1 && price < HIGHEST_PRICE; aim = Math.floor(0.8 * aim)) {
      const drafts = searchPrice(draftAt, price, aim, DRAFT_SEARCH);
      const draft = drafts[drafts.length - 1];
      const plan = this.finish(passage, draft, budget);
      if (plan !== undefined) return plan;
      price = draft.price;
    }
    return this.quantiser(passage, [])(price);
  }

  /** Sends a plan, and makes its last knot the one that the next passage follows. */
  commit(passage: Passage, { coded, memory }: Plan, encoder: RangeEncoder): void {
    this.lastCode = this.write(passage, coded, encoder);
    this.excitation = coded.at(-1)?.excitation.at(-1) ?? this.excitation;
    this.memory = memory;
  }

  /** With the knots' times and excitation fixed, so that what is heard in closed loop is what will be played. */
  private finish(passage: Passage, draft: Plan, budget: number): Plan | undefined {
    let { runs, price } = draft;
    for (let round = 0; round < REFINEMENTS; round++) runs = passage.refine(runs);

    let shortfall = passage.shortfall(runs);
    let best: { plan: Plan; miss: number } | undefined;
    for (let retry = 0; retry <= LEVEL_RETRIES; retry++) {
      raiseGains(runs, shortfall.near);
      const plans = searchPrice(this.quantiser(passage, runs), price, budget, FINAL_SEARCH);
      const [plan] = plans.filter(({ bits }) => bits <= budget).sort((a, b) => a.price - b.price);
      if (plan === undefined) break;
      shortfall = passage.shortfall(plan.coded);
      const miss = Math.abs(shortfall.overall);
      if (best === undefined || miss < best.miss) best = { plan, miss };
      if (miss < LEVEL_TOLERANCE) break;
      price = plan.price;
    }
    return best?.plan;
  }

  /** A function that quantises the runs at any price, and measures the result. */
  private quantiser(passage: Passage, runs: Run[]): (price: number) => Plan {
    const choosers = runs.map((run) => new EnvelopeChooser(run, passage.targets, this.tools));
    return (price) => {
      const memory = { ...this.memory };
      const coded = choosers.map((chooser) => chooser.quantise(price, memory));
      const encoder = new RangeEncoder();
      this.write(passage, coded, encoder);
      return { price, runs, coded, memory, bits: encoder.bitLength };
    };
  }

  private write(passage: Passage, coded: CodedRun[], encoder: RangeEncoder): KnotCode {
    const { fitter, components } = this.tools;
    return writeRuns(sinkFor(encoder, components.quantiser.odds), fitter.vocoder, coded, passage.slots, this.lastCode);
  }
}

/** Tries prices until one gives just under `budget` bits. Returns every attempt, in order. */
function searchPrice(planAt: (price: number) => Plan, firstPrice: number, budget: number, search: Search): Plan[] {
  const { attempts, tolerance, elasticity } = search;
  const plans: Plan[] = [];
  let [tooLow, highEnough] = [0, Number.POSITIVE_INFINITY];
  for (let price = firstPrice; plans.length < attempts; ) {
    const plan = planAt(price);
    plans.push(plan);
    if (plan.bits <= budget && plan.bits >= (1 - tolerance) * budget) break;
    if (plan.bits > budget) tooLow = price;
    else highEnough = price;
    const guess = clamp(
      price * (plan.bits / ((1 - tolerance / 2) * budget)) ** (1 / elasticity),
      LOWEST_PRICE,
      HIGHEST_PRICE,
    );
    if (guess === price) break;
    price = guess > tooLow && guess < highEnough ? guess : Math.sqrt(tooLow * highEnough);
  }
  return plans;
}
