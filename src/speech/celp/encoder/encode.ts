/** The CELP encoder: variable rate, within a budget for the whole phrase. */
import type { EncodeJob } from '../../coder.ts';
import type { BitWriter } from '../../phrase/bits.ts';
import type { Frame, Tables } from '../format.ts';
import { analyse } from './analysis.ts';
import { cutToBudget, rangeCoded } from './budget.ts';
import { encodePass } from './pass.ts';
import { rehearse, steerToBudget } from './rate-control.ts';
import type { Effort } from './subframe-search.ts';

const QUICK: Effort = { paths: 1, lags: 1, trials: 1 };
const THOROUGH: Effort = { paths: 3, lags: 2, trials: 5 };

/** About how much of the time goes before the thorough pass. */
const REHEARSAL_SHARE = 0.4;
/** A thorough pass that overshoots is tried once more, aiming lower by the excess and this much. */
const RETRY_MARGIN_BITS = 32;

export function chooseFrames({ samples, sampleRate, bitBudget, onProgress }: EncodeJob, tables: Tables): Frame[] {
  const analyses = analyse(samples, sampleRate);
  const rehearsal = rehearse(analyses, bitBudget, (price) =>
    encodePass(analyses, tables, QUICK, () => price).map((frame) => frame.bits),
  );
  const pricing = steerToBudget(analyses, rehearsal, bitBudget);
  const frames = encodePass(analyses, tables, THOROUGH, (frame, bitsSpent) => {
    onProgress(REHEARSAL_SHARE + ((1 - REHEARSAL_SHARE) * frame) / analyses.length);
    return pricing(frame, bitsSpent);
  });
  const excess = rangeCoded(frames, tables).bitLength - bitBudget;
  if (excess <= 0) return frames;
  const thriftier = steerToBudget(analyses, rehearsal, bitBudget - excess - RETRY_MARGIN_BITS);
  return cutToBudget(encodePass(analyses, tables, THOROUGH, thriftier), bitBudget, tables);
}

export function encode(job: EncodeJob, stream: BitWriter, tables: Tables): void {
  rangeCoded(chooseFrames(job, tables), tables).finish(stream);
}
