/** The encoder of MELP and LPC: finds the price of a bit at which each passage just fits its share of the budget. */
import type { EncodeJob } from '../coder.ts';
import { RangeEncoder } from '../dsp/range-coder.ts';
import type { BitWriter } from '../phrase/bits.ts';
import { type CodedRun, EnvelopeChooser, type Memory, type Run } from './choose-envelopes.ts';
import { type Excitation, OPENING_EXCITATION } from './choose-excitation.ts';
import { Components } from './components.ts';
import { type KnotCode, openingCode } from './fields.ts';
import { Fitter } from './fit.ts';
import { type Quantiser, SLOT } from './format.ts';
import { Passage, type Tools } from './passage.ts';
import { highPass, splitIntoPassages } from './prepare.ts';
import { Prices } from './prices.ts';
import type { Vocoder } from './spectrum-model.ts';
import { sinkFor, writeRuns } from './write.ts';

/** A passage's runs before and after quantisation at one price. */
export interface Attempt {
  price: number;
  runs: Run[];
  coded: CodedRun[];
  memory: Memory;
  bits: number;
}

const FIRST_PRICE = 0.02;
const LOWEST_PRICE = 1e-5;
const HIGHEST_PRICE = 1e4;
/** Bits fall roughly as this power of the price: while knots may still move, and once they are fixed. */
const DRAFT_ELASTICITY = 0.4;
const FINAL_ELASTICITY = 0.25;
const DRAFT_SEARCH = { attempts: 4, tolerance: 0.03 };
const FINAL_SEARCH = { attempts: 7, tolerance: 0.01 };
const REFINEMENTS = 2;
/** Passages are measured one by one, and the range coder may take this much more for them together. */
const SPARE_BITS = 2;

export class PassageEncoder {
  readonly tools: Tools;
  private readonly chooser: EnvelopeChooser;
  private excitation: Excitation = OPENING_EXCITATION;
  private memory: Memory;
  private lastCode: KnotCode = openingCode();

  constructor(fitter: Fitter, quantiser: Quantiser) {
    const components = new Components(quantiser);
    const prices = new Prices(quantiser.odds);
    this.tools = { fitter, components, prices };
    this.chooser = new EnvelopeChooser(fitter.vocoder, components, prices);
    this.memory = { step: this.lastCode.step, components: new Int16Array(components.size) };
  }

  /** The best coding of a passage in `budget` bits; silence if there are too few for anything else. */
  plan(passage: Passage, budget: number): Attempt {
    const draftAt = (price: number): Attempt => this.attempt(passage, passage.draft(price, this.excitation), price);
    let price = FIRST_PRICE;
    for (let aim = budget; aim >= 1; aim = Math.floor(aim / 2)) {
      const drafts = searchPrice(draftAt, price, aim, DRAFT_ELASTICITY, DRAFT_SEARCH);
      let { runs } = drafts[drafts.length - 1];
      price = drafts[drafts.length - 1].price;
      for (let round = 0; round < REFINEMENTS; round++) runs = passage.refine(runs);
      const finals = searchPrice(
        (at) => this.attempt(passage, runs, at),
        price,
        budget,
        FINAL_ELASTICITY,
        FINAL_SEARCH,
      );
      const [best] = finals.filter(({ bits }) => bits <= budget).sort((a, b) => a.price - b.price);
      if (best !== undefined) return best;
    }
    return this.attempt(passage, [], price);
  }

  /** Sends a plan, and makes its last knot the one that the next passage follows. */
  commit(passage: Passage, { runs, coded, memory }: Attempt, encoder: RangeEncoder): void {
    this.lastCode = this.write(passage, coded, encoder);
    this.excitation = runs.at(-1)?.excitation.at(-1) ?? this.excitation;
    this.memory = memory;
  }

  private attempt(passage: Passage, runs: Run[], price: number): Attempt {
    const memory = { ...this.memory };
    const coded = runs.map((run) => this.chooser.quantise(run, price, memory));
    const encoder = new RangeEncoder();
    this.write(passage, coded, encoder);
    return { price, runs, coded, memory, bits: encoder.bitLength };
  }

  private write(passage: Passage, coded: CodedRun[], encoder: RangeEncoder): KnotCode {
    const { fitter, components } = this.tools;
    const sink = sinkFor(encoder, components.quantiser.odds);
    return writeRuns(sink, fitter.vocoder, coded, passage.targets.length - 1, this.lastCode);
  }
}

/** Tries prices until one gives just under `budget` bits. Returns every attempt, in order. */
function searchPrice(
  attemptAt: (price: number) => Attempt,
  firstPrice: number,
  budget: number,
  elasticity: number,
  { attempts, tolerance }: { attempts: number; tolerance: number },
): Attempt[] {
  const made: Attempt[] = [];
  let [tooLow, highEnough] = [0, Number.POSITIVE_INFINITY];
  for (let price = firstPrice; made.length < attempts; ) {
    made.push(attemptAt(price));
    const { bits } = made[made.length - 1];
    if (bits <= budget && bits >= (1 - tolerance) * budget) break;
    if (bits > budget) tooLow = price;
    else highEnough = price;
    const guess = price * (bits / ((1 - tolerance / 2) * budget)) ** (1 / elasticity);
    const next = guess > tooLow && guess < highEnough ? guess : Math.sqrt(tooLow * highEnough);
    const bounded = Math.min(Math.max(next || 0, LOWEST_PRICE), HIGHEST_PRICE);
    if (bounded === price) break;
    price = bounded;
  }
  return made;
}

export function encodeStream(vocoder: Vocoder, job: EncodeJob, stream: BitWriter): void {
  const { samples, sampleRate, bitrate, bitBudget, onProgress } = job;
  const choice = vocoder.quantiserFor((bitrate * SLOT) / sampleRate);
  const passageEncoder = new PassageEncoder(new Fitter(vocoder, sampleRate), vocoder.quantisers[choice]);
  const encoder = new RangeEncoder();
  encoder.plain(Math.log2(vocoder.quantisers.length), choice);

  for (const { start, end } of splitIntoPassages(samples)) {
    const passage = new Passage(highPass(samples.subarray(start, end), sampleRate), sampleRate, passageEncoder.tools);
    const budget = Math.floor((bitBudget * end) / samples.length) - encoder.bitLength - SPARE_BITS;
    passageEncoder.commit(passage, passageEncoder.plan(passage, budget), encoder);
    onProgress(end / samples.length);
  }
  encoder.finish(stream);
}
