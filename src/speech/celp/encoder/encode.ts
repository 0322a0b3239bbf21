/** The CELP encoder: variable rate, within a budget for the whole phrase. */
import type { EncodeJob } from '../../coder.ts';
import type { BitWriter } from '../../phrase/bits.ts';
import type { Frame, Tables } from '../format.ts';
import { analyse } from './analysis.ts';
import { cutToBudget, rangeCoded } from './budget.ts';
import { type CodedFrame, encodePass, type RateControl } from './pass.ts';
import { rateControlFor, runFirstPass } from './rate-control.ts';
import type { Effort } from './subframe-search.ts';

const QUICK: Effort = { paths: 1, lags: 1, trials: 1 };
const THOROUGH: Effort = { paths: 3, lags: 2, trials: 5 };

/** About how much of the work is done at the start and the end of each pass. */
const QUICK_PROGRESS = [0.1, 0.3];
const THOROUGH_PROGRESS = [0.3, 1];
/** A thorough pass that overshoots is tried once more, aiming lower by the excess and this much. */
const RETRY_MARGIN_BITS = 32;

export function chooseFrames({ samples, sampleRate, bitBudget, onProgress }: EncodeJob, tables: Tables): Frame[] {
  const analyses = analyse(samples, sampleRate);
  let done = 0;
  // A repeated pass leaves the progress where it is.
  const pass = (effort: Effort, [start, end]: readonly number[], rateControl: RateControl): CodedFrame[] =>
    encodePass(analyses, tables, effort, (frame, bitsSpent) => {
      done = Math.max(done, start + ((end - start) * frame) / analyses.length);
      onProgress(done);
      return rateControl(frame, bitsSpent);
    });

  const quickPass = (lambda: number): number[] => pass(QUICK, QUICK_PROGRESS, () => lambda).map(({ bits }) => bits);
  const firstPass = runFirstPass(analyses, bitBudget, quickPass);
  const thoroughPass = (goal: number): Frame[] =>
    pass(THOROUGH, THOROUGH_PROGRESS, rateControlFor(analyses, firstPass, goal));

  const frames = thoroughPass(bitBudget);
  const excess = rangeCoded(frames, tables).bitLength - bitBudget;
  return excess <= 0 ? frames : cutToBudget(thoroughPass(bitBudget - excess - RETRY_MARGIN_BITS), bitBudget, tables);
}

export function encode(job: EncodeJob, stream: BitWriter, tables: Tables): void {
  rangeCoded(chooseFrames(job, tables), tables).finish(stream);
}
