/**
 * Bits do most good when one costs the same everywhere in a phrase. This finds the price that spends the budget: first
 * from a model, then from quick passes, and during the last pass from what is left.
 */
import { SUBFRAME_SAMPLES } from '../format.ts';
import type { FrameAnalysis } from './analysis.ts';
import type { Pricing } from './pass.ts';

/** Prices are worked with as log2. Below the least, errors lie so far under the mask that bits would be wasted. */
const LEAST_LOG_PRICE = -14;
const GREATEST_LOG_PRICE = 16;
/** The model: a subframe takes MODEL_SLOPE bits for each doubling of its energy above MODEL_KNEE times the price. */
const MODEL_SLOPE = 0.5 * SUBFRAME_SAMPLES;
const MODEL_KNEE = 3 * SUBFRAME_SAMPLES;
const MAX_REHEARSALS = 5;
/** A rehearsal that misses the budget by less than this factor is a good enough plan. */
const REHEARSAL_TOLERANCE = 1.25;
/** Imagined bits after the end, half of which go with a doubling of the price. They calm the final frames. */
const DAMPING_BITS = 40;
/** Kept back, since the cost of the last loud frames is known only afterwards. A short phrase keeps only a share. */
const RESERVE_BITS = 36;
const RESERVE_SHARE = 0.04;
/** A frame with nothing but noise takes about this much at any price. Of the rest, half at most goes with a doubling. */
const FIXED_FRAME_BITS = 5;

const limited = (logPrice: number): number => Math.min(Math.max(logPrice, LEAST_LOG_PRICE), GREATEST_LOG_PRICE);

function sumOverSubframes(frame: FrameAnalysis, price: number, term: (excess: number) => number): number {
  return frame.subframes.reduce((total, { energy }) => total + MODEL_SLOPE * term(energy / (MODEL_KNEE * price)), 0);
}

function modelledBits(analyses: readonly FrameAnalysis[], price: number): number {
  return analyses.reduce((total, frame) => total + sumOverSubframes(frame, price, (x) => Math.log2(1 + x)), 0);
}

/** The price at which the model spends `bits`. */
export function modelledPrice(analyses: readonly FrameAnalysis[], bits: number): number {
  let low = LEAST_LOG_PRICE;
  let high = GREATEST_LOG_PRICE;
  while (high - low > 0.01) {
    const middle = (low + high) / 2;
    if (modelledBits(analyses, 2 ** middle) > bits) low = middle;
    else high = middle;
  }
  return 2 ** low;
}

/** For each index, the sum of the values from there on. */
function sumsToEnd(values: readonly number[]): Float64Array {
  const sums = Float64Array.from(values);
  for (let i = sums.length - 2; i >= 0; i--) sums[i] += sums[i + 1];
  return sums;
}

/** A pass at one price. */
export interface Rehearsal {
  price: number;
  frameBits: readonly number[];
  /** The logarithm of what it took over the budget. */
  miss: number;
}

/** Steady sound can go from no pulses to many over a small change of price, which the model does not foresee. */
function priceBetween(over: Rehearsal, under: Rehearsal): number {
  const share = Math.min(Math.max(over.miss / (over.miss - under.miss), 0.25), 0.75);
  return over.price * (under.price / over.price) ** share;
}

/** Tries prices until one comes near the budget, and returns the nearest. `pass` gives the bits of each frame. */
export function rehearse(
  analyses: readonly FrameAnalysis[],
  budget: number,
  pass: (price: number) => number[],
): Rehearsal {
  const tried: Rehearsal[] = [];
  let price = modelledPrice(analyses, budget);
  while (tried.length < MAX_REHEARSALS && price !== tried.at(-1)?.price) {
    const frameBits = pass(price);
    const miss = Math.log(frameBits.reduce((sum, bits) => sum + bits, DAMPING_BITS) / (budget + DAMPING_BITS));
    tried.push({ price, frameBits, miss });
    if (Math.abs(miss) < Math.log(REHEARSAL_TOLERANCE)) break;
    const over = tried.findLast((rehearsal) => rehearsal.miss > 0);
    const under = tried.findLast((rehearsal) => rehearsal.miss < 0);
    price =
      over && under
        ? priceBetween(over, under)
        : modelledPrice(analyses, modelledBits(analyses, price) / Math.exp(miss));
  }
  return tried.reduce((best, rehearsal) => (Math.abs(rehearsal.miss) < Math.abs(best.miss) ? rehearsal : best));
}

/** Prices each frame so that it and those after it would spend just what is left of `budget`. */
export function steerToBudget(
  analyses: readonly FrameAnalysis[],
  { price, frameBits }: Rehearsal,
  budget: number,
): Pricing {
  const slopes = analyses.map((frame, index) => {
    const modelled = sumOverSubframes(frame, price, (x) => x / (1 + x));
    return Math.min(modelled, Math.max(0, frameBits[index] - FIXED_FRAME_BITS) / 2);
  });
  const plannedFrom = sumsToEnd([...frameBits, DAMPING_BITS]);
  const slopeFrom = sumsToEnd([...slopes, DAMPING_BITS / 2]);
  const goal = budget + DAMPING_BITS - Math.min(RESERVE_BITS, RESERVE_SHARE * budget);
  return (frame, bitsSpent) => {
    // The bits to come are taken to follow a power of the price.
    const planned = plannedFrom[frame];
    const doublings = (planned / slopeFrom[frame]) * Math.log(planned / Math.max(goal - bitsSpent, 1));
    return 2 ** limited(Math.log2(price) + doublings);
  };
}
