/**
 * Bits do most good when one costs the same everywhere in a phrase. This finds the lambda that spends the budget: first
 * from a model, then from quick passes, and during the last pass from what is left.
 */
import { sum } from '../../../audio/spectrum.ts';
import { SUBFRAME_SAMPLES } from '../format.ts';
import type { FrameAnalysis } from './analysis.ts';
import type { CodedFrame, RateControl } from './pass.ts';

/** Lambda is worked with as log2. Below the least, errors lie so far under the mask that bits would be wasted. */
const LEAST_LOG_LAMBDA = -14;
const GREATEST_LOG_LAMBDA = 16;
/** The model: a subframe takes MODEL_SLOPE bits for each doubling of its energy above MODEL_KNEE times lambda. */
const MODEL_SLOPE = 0.5 * SUBFRAME_SAMPLES;
const MODEL_KNEE = 3 * SUBFRAME_SAMPLES;
const MAX_FIRST_PASSES = 5;
/** A first pass that misses the budget by less than this factor is a good enough plan. */
const FIRST_PASS_TOLERANCE = 1.25;
/** Virtual bits after the end, half of which go with a doubling of lambda. They damp the final frames. */
const DAMPING_BITS = 40;
/** Kept back, since the cost of the last loud frames is known only afterwards. A short phrase keeps only a share. */
const RESERVE_BITS = 36;
const RESERVE_SHARE = 0.04;
/** A frame with nothing but noise takes about this much at any lambda. Of the rest, half at most goes with a doubling. */
const FIXED_FRAME_BITS = 5;

const limited = (logLambda: number): number => Math.min(Math.max(logLambda, LEAST_LOG_LAMBDA), GREATEST_LOG_LAMBDA);

function sumOverSubframes(frame: FrameAnalysis, lambda: number, term: (excess: number) => number): number {
  return frame.subframes.reduce((total, { energy }) => total + MODEL_SLOPE * term(energy / (MODEL_KNEE * lambda)), 0);
}

function modelledBits(analyses: readonly FrameAnalysis[], lambda: number): number {
  return analyses.reduce((total, frame) => total + sumOverSubframes(frame, lambda, (x) => Math.log2(1 + x)), 0);
}

/** The lambda at which the model spends `bits`. */
export function modelledLambda(analyses: readonly FrameAnalysis[], bits: number): number {
  let low = LEAST_LOG_LAMBDA;
  let high = GREATEST_LOG_LAMBDA;
  while (high - low > 0.01) {
    const middle = (low + high) / 2;
    if (modelledBits(analyses, 2 ** middle) > bits) low = middle;
    else high = middle;
  }
  return 2 ** low;
}

/** For each index, the sum of the values from there on. */
export function sumsToEnd(values: readonly number[]): Float64Array {
  const sums = Float64Array.from(values);
  for (let i = sums.length - 2; i >= 0; i--) sums[i] += sums[i + 1];
  return sums;
}

/** A quick pass at one lambda. */
export interface FirstPass {
  lambda: number;
  frames: CodedFrame[];
  /** The logarithm of what it took over the budget. */
  miss: number;
}

/** Steady sound can go from no pulses to many over a small change of lambda, which the model does not foresee. */
function priceBetween(over: FirstPass, under: FirstPass): number {
  const share = Math.min(Math.max(over.miss / (over.miss - under.miss), 0.25), 0.75);
  return over.lambda * (under.lambda / over.lambda) ** share;
}

/** Tries lambdas until one comes near the budget, and returns the nearest. */
export function runFirstPass(
  analyses: readonly FrameAnalysis[],
  budget: number,
  pass: (lambda: number) => CodedFrame[],
): FirstPass {
  const tried: FirstPass[] = [];
  let lambda = modelledLambda(analyses, budget);
  while (tried.length < MAX_FIRST_PASSES && lambda !== tried.at(-1)?.lambda) {
    const frames = pass(lambda);
    const miss = Math.log((sum(frames.map(({ bits }) => bits)) + DAMPING_BITS) / (budget + DAMPING_BITS));
    tried.push({ lambda, frames, miss });
    if (Math.abs(miss) < Math.log(FIRST_PASS_TOLERANCE)) break;
    const over = tried.findLast((firstPass) => firstPass.miss > 0);
    const under = tried.findLast((firstPass) => firstPass.miss < 0);
    lambda =
      over && under
        ? priceBetween(over, under)
        : modelledLambda(analyses, modelledBits(analyses, lambda) / Math.exp(miss));
  }
  return tried.reduce((best, firstPass) => (Math.abs(firstPass.miss) < Math.abs(best.miss) ? firstPass : best));
}

/** Sets each frame's lambda so that it and those after it would spend just what is left of `budget`. */
export function rateControlFor(
  analyses: readonly FrameAnalysis[],
  { lambda, frames }: FirstPass,
  budget: number,
): RateControl {
  const frameBits = frames.map(({ bits }) => bits);
  const slopes = analyses.map((frame, index) => {
    const modelled = sumOverSubframes(frame, lambda, (x) => x / (1 + x));
    return Math.min(modelled, Math.max(0, frameBits[index] - FIXED_FRAME_BITS) / 2);
  });
  const plannedFrom = sumsToEnd([...frameBits, DAMPING_BITS]);
  const slopeFrom = sumsToEnd([...slopes, DAMPING_BITS / 2]);
  const goal = budget + DAMPING_BITS - Math.min(RESERVE_BITS, RESERVE_SHARE * budget);
  return (frame, bitsSpent) => {
    // The bits to come are taken to follow a power of lambda.
    const planned = plannedFrom[frame];
    const doublings = (planned / slopeFrom[frame]) * Math.log(planned / Math.max(goal - bitsSpent, 1));
    return 2 ** limited(Math.log2(lambda) + doublings);
  };
}
