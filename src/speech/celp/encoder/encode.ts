/** The CELP encoder: variable rate, within a budget for the whole phrase. */
import type { EncodeJob } from '../../coder.ts';
import type { BitWriter } from '../../phrase/bits.ts';
import type { Frame, Tables } from '../format.ts';
import { analyse } from './analysis.ts';
import { cutToBudget, rangeCoded } from './budget.ts';
import { type CodedFrame, encodePass, type Pricing } from './pass.ts';
import { rehearse, steerToBudget } from './rate-control.ts';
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
  const pass = (effort: Effort, [start, end]: readonly number[], pricing: Pricing): CodedFrame[] =>
    encodePass(analyses, tables, effort, (frame, bitsSpent) => {
      done = Math.max(done, start + ((end - start) * frame) / analyses.length);
      onProgress(done);
      return pricing(frame, bitsSpent);
    });

  const quickPass = (price: number): number[] => pass(QUICK, QUICK_PROGRESS, () => price).map(({ bits }) => bits);
  const rehearsal = rehearse(analyses, bitBudget, quickPass);
  const thoroughPass = (goal: number): Frame[] =>
    pass(THOROUGH, THOROUGH_PROGRESS, steerToBudget(analyses, rehearsal, goal));

  const frames = thoroughPass(bitBudget);
  const excess = rangeCoded(frames, tables).bitLength - bitBudget;
  return excess <= 0 ? frames : cutToBudget(thoroughPass(bitBudget - excess - RETRY_MARGIN_BITS), bitBudget, tables);
}

export function encode(job: EncodeJob, stream: BitWriter, tables: Tables): void {
  rangeCoded(chooseFrames(job, tables), tables).finish(stream);
}
