/**
 * Bits do most good when one costs the same everywhere in a phrase. This finds the price that spends the budget: first
 * from a model, then from quick passes, and during the last pass from what is left.
 */
import { SUBFRAME_SAMPLES } from '../format.ts';
import type { FrameAnalysis } from './analysis.ts';
import type { Pricing } from './pass.ts';

/** Prices are worked with as log2. Below the least, errors lie some 40 dB under the mask: more bits would be wasted. */
const LEAST_LOG_PRICE = -14;
const GREATEST_LOG_PRICE = 16;
/** The model: a subframe takes MODEL_SLOPE bits for each doubling of its energy above MODEL_KNEE times the price. */
const MODEL_SLOPE = 0.28 * SUBFRAME_SAMPLES;
const MODEL_KNEE = 0.3 * SUBFRAME_SAMPLES;
/** Keeps the last pass from swinging wildly over the final frames. In bits for each doubling of the price. */
const DAMPING = 10;
/** Kept back, since the cost of the final frames is known only afterwards. */
const RESERVE_BITS = 12;

const limited = (logPrice: number): number => Math.min(Math.max(logPrice, LEAST_LOG_PRICE), GREATEST_LOG_PRICE);

function sumOverSubframes(frame: FrameAnalysis, price: number, term: (excess: number) => number): number {
  return frame.subframes.reduce((total, { energy }) => total + MODEL_SLOPE * term(energy / (MODEL_KNEE * price)), 0);
}

export function modelledBits(analyses: readonly FrameAnalysis[], price: number): number {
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

/** Steers a pass to `budget`, given the bits that each frame took in a rehearsal at `price`. */
export function steerToBudget(
  analyses: readonly FrameAnalysis[],
  rehearsed: readonly number[],
  price: number,
  budget: number,
): Pricing {
  const planned = sumsToEnd(rehearsed);
  const bitsPerDoubling = sumsToEnd(analyses.map((frame) => sumOverSubframes(frame, price, (x) => x / (1 + x))));
  return (frame, bitsSpent) => {
    const excess = planned[frame] - (budget - RESERVE_BITS - bitsSpent);
    return 2 ** limited(Math.log2(price) + excess / (bitsPerDoubling[frame] + DAMPING));
  };
}
