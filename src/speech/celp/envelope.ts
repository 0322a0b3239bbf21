/** The spectral envelope as the decoder has it: LSFs in Q14, and a predictor for each subframe. */
import { multiplyHigh } from '../dsp/fixed.ts';
import { LSF_PI, lsfToPredictor, spaceLsf } from '../dsp/fixed-lsf.ts';
import { ORDER, SUBFRAMES, type Tables } from './format.ts';

/** The share of each LSF that the next frame's prediction keeps. Q16. */
export const LSF_MEMORY = 49152;
const LSF_GAP = 96;

/** Before the first frame: a flat spectrum. */
export const FIRST_LSF = Int16Array.from({ length: ORDER }, (_, i) => (i + 1) * Math.floor(LSF_PI / (ORDER + 1)));

export function predictLsf(previous: Int16Array, { lsfOffsets }: Pick<Tables, 'lsfOffsets'>): Int16Array {
  return previous.map((frequency, i) => multiplyHigh(frequency, LSF_MEMORY) + lsfOffsets[i]);
}

export function decodeLsf(previous: Int16Array, stages: readonly number[], tables: Tables): Int16Array {
  if (stages.length === 0) return previous;
  const lsf = predictLsf(previous, tables);
  stages.forEach((vector, stage) => {
    for (let i = 0; i < ORDER; i++) lsf[i] += tables.lsfStages[stage][vector * ORDER + i];
  });
  spaceLsf(lsf, LSF_GAP);
  return lsf;
}

/** The LSFs move in equal steps from the last frame's, and reach this frame's in its last subframe. */
export function subframePredictor(previous: Int16Array, current: Int16Array, subframe: number): Int16Array {
  const remaining = Math.floor(0x10000 / SUBFRAMES) * (SUBFRAMES - 1 - subframe);
  return lsfToPredictor(current.map((frequency, i) => frequency + multiplyHigh(previous[i] - frequency, remaining)));
}
