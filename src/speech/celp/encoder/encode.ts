/** The CELP encoder: variable rate, within a budget for the whole phrase. */
import type { EncodeJob } from '../../coder.ts';
import { RangeEncoder } from '../../dsp/range-coder.ts';
import type { BitWriter } from '../../phrase/bits.ts';
import { FIRST_HEADER, FIRST_SUBFRAME, type Frame, SUBFRAMES, type Tables } from '../format.ts';
import { FrameWriter } from '../stream.ts';
import { analyse, type FrameAnalysis } from './analysis.ts';
import { encodePass } from './pass.ts';
import { modelledBits, modelledPrice, steerToBudget } from './rate-control.ts';
import type { Effort } from './subframe-search.ts';

const PATHS = 4;
const NLAGS = 3;
const TRIALS = 8;
const QUICK: Effort = { paths: 1, lags: 1, trials: 1 };
const THOROUGH: Effort = { paths: PATHS, lags: NLAGS, trials: TRIALS };

const MAX_REHEARSALS = 3;
/** A rehearsal whose price is within this factor of the one it points to is a good enough plan. */
const PRICE_TOLERANCE = 1.6;
/** About how much of the time goes before the last pass. */
const REHEARSAL_SHARE = 0.3;

/** Quick passes at a fixed price, until one comes near the budget. */
function rehearse(
  analyses: readonly FrameAnalysis[],
  budget: number,
  tables: Tables,
): { price: number; bits: number[] } {
  let price = modelledPrice(analyses, budget);
  for (let count = 1; ; count++) {
    const bits = encodePass(analyses, tables, QUICK, () => price).map((frame) => frame.bits);
    const total = bits.reduce((sum, frameBits) => sum + frameBits, 1);
    const better = modelledPrice(analyses, (modelledBits(analyses, price) * budget) / total);
    if (count === MAX_REHEARSALS || Math.max(better / price, price / better) < PRICE_TOLERANCE) return { price, bits };
    price = better;
  }
}

/** The frames with their last `count` subframes emptied. A frame that is left with none keeps the header before it. */
function withEmptyEnd(frames: readonly Frame[], count: number): Frame[] {
  const kept = frames.reduce((total, { subframes }) => total + subframes.length, 0) - count;
  let { noiseLevel } = FIRST_HEADER;
  return frames.map((frame, index) => {
    const subframes = frame.subframes.map((subframe, at) =>
      index * SUBFRAMES + at < kept ? subframe : FIRST_SUBFRAME,
    );
    if (index * SUBFRAMES >= kept) return { stages: [], noiseLevel, subframes };
    noiseLevel = frame.noiseLevel;
    return { ...frame, subframes };
  });
}

export function chooseFrames({ samples, sampleRate, bitBudget, onProgress }: EncodeJob, tables: Tables): Frame[] {
  const analyses = analyse(samples, sampleRate);
  const { price, bits } = rehearse(analyses, bitBudget, tables);
  const pricing = steerToBudget(analyses, bits, price, bitBudget);
  return encodePass(analyses, tables, THOROUGH, (frame, bitsSpent) => {
    onProgress(REHEARSAL_SHARE + ((1 - REHEARSAL_SHARE) * frame) / analyses.length);
    return pricing(frame, bitsSpent);
  });
}

export function encode(job: EncodeJob, stream: BitWriter, tables: Tables): void {
  const frames = chooseFrames(job, tables);
  // The steering may overshoot by a few bits; then the very end gives way.
  for (let emptied = 0; ; emptied += 1 + (emptied >> 2)) {
    const encoder = new RangeEncoder();
    const writer = new FrameWriter(encoder, tables.trees);
    for (const frame of withEmptyEnd(frames, emptied)) writer.write(frame);
    if (encoder.bitLength > job.bitBudget && emptied < frames.length * SUBFRAMES) continue;
    encoder.finish(stream);
    return;
  }
}
