/** The CELP encoder: variable rate, within a budget for the whole phrase. */
import { energyOf, peakOf } from '../../../audio/sound.ts';
import type { Coder, EncodeJob } from '../../coder.ts';
import { splitIntoPassages } from '../../dsp/passages.ts';
import { RangeEncoder } from '../../dsp/range-coder.ts';
import { FRAME_SAMPLES, type Frame, type Tables } from '../format.ts';
import { cutToFit, rangeCoded } from './budget.ts';
import { Planner } from './first-pass.ts';
import { encodePass, FIRST_STATE, type RateControl } from './pass.ts';
import { rateControlFor, sumsToEnd } from './rate-control.ts';
import { type Effort, SubframeSearch } from './subframe-search.ts';

const THOROUGH: Effort = { paths: 3, lags: 2, trials: 5 };
/** About how much of a passage's work is done before its final pass. */
const PLANNING_SHARE = 0.4;
/** A last passage that overshoots is tried once more, aiming lower by the excess and this much. */
const RETRY_MARGIN_BITS = 32;
/** A frame 40 dB below the loudest is a pause, and is taken to need this share of the bits of another. */
const PAUSE_ENERGY = 1e-4;
const PAUSE_NEED = 0.15;

/** For each frame, the bits that it and all after it need, in frames of speech. */
function needsToEnd(samples: Int16Array): Float64Array {
  const energies = Float64Array.from({ length: Math.ceil(samples.length / FRAME_SAMPLES) }, (_, frame) =>
    energyOf(samples.subarray(frame * FRAME_SAMPLES, (frame + 1) * FRAME_SAMPLES)),
  );
  const threshold = PAUSE_ENERGY * peakOf(energies);
  return sumsToEnd([...energies.map((energy) => (energy > threshold ? 1 : PAUSE_NEED)), 0]);
}

function encodePassages(
  { samples, bitBudget, onProgress }: EncodeJob,
  planner: Planner,
  search: SubframeSearch,
): RangeEncoder {
  const needs = needsToEnd(samples);
  const needFrom = (sample: number): number => needs[Math.ceil(sample / FRAME_SAMPLES)];
  let [encoder, state, done] = [new RangeEncoder(), FIRST_STATE, 0];
  const followedBy = (frames: Frame[]): RangeEncoder => rangeCoded(frames, search.tables, encoder, state);

  for (const passage of splitIntoPassages(samples, FRAME_SAMPLES)) {
    const { start, end } = passage;
    const budget = Math.max(bitBudget - encoder.bitLength, 0) * (1 - needFrom(end) / needFrom(start));
    const { analyses, firstPass } = planner.plan(samples, passage, budget);
    const finalPass = (goal: number) => {
      const lambdaFor = rateControlFor(analyses, firstPass, goal);
      const rateControl: RateControl = (frame, bitsSpent) => {
        const share = PLANNING_SHARE + ((1 - PLANNING_SHARE) * frame) / analyses.length;
        // A repeated pass leaves the progress where it is.
        done = Math.max(done, (start + share * (end - start)) / samples.length);
        onProgress(done);
        return lambdaFor(frame, bitsSpent);
      };
      return encodePass(analyses, search, rateControl, state);
    };

    const pass = finalPass(budget);
    let longer = followedBy(pass.frames);
    // An earlier passage's excess comes off the budget of those after it.
    const excess = end < samples.length ? 0 : longer.bitLength - bitBudget;
    if (excess > 0) {
      const { frames } = finalPass(budget - excess - RETRY_MARGIN_BITS);
      longer = followedBy(cutToFit(frames, (candidate) => followedBy(candidate).bitLength <= bitBudget));
    }
    [encoder, state] = [longer, pass.end];
  }
  return encoder;
}

/** The encoder keeps its filters and tables of costs from one phrase to the next. */
export function encoderFor(tables: Tables): Coder['encode'] {
  const search = new SubframeSearch(tables, THOROUGH);
  const planners = new Map<number, Planner>();
  return (job, stream) => {
    const planner = planners.get(job.sampleRate) ?? new Planner(job.sampleRate, tables);
    planners.set(job.sampleRate, planner);
    encodePassages(job, planner, search).finish(stream);
  };
}
