/** Chooses each frame's LSF vectors, and how many stages the frame is worth. */
import { COEFFICIENT_BITS } from '../../dsp/fixed.ts';
import { isStable } from '../../dsp/linear-prediction.ts';
import { extendPaths, type VqCandidate } from '../../dsp/vq.ts';
import { decodeLsf, FIRST_LSF, predictLsf, subframePredictor } from '../envelope.ts';
import { FRAME_SAMPLES, ORDER, SUBFRAMES, type Tables } from '../format.ts';
import type { FrameAnalysis } from './analysis.ts';
import type { BitCosts } from './costs.ts';

/** The bits of excitation that a unit of weighted LSF error wastes in a frame that is coded in detail. */
const BITS_PER_ERROR = 140;
/** The error of a frame counts half at this energy per sample, in units of lambda. */
const HALF_WORTH_ENERGY = 0.5;
/** A resonant filter that is held through silence can keep up a limit cycle, so it is worth flattening. */
const SILENCE_WORTH = 0.1;
/** After a stage that removes less error than this, no further one will pay for its bits. */
const LEAST_STAGE_BITS = 3;
const SURVIVORS = 4;

export interface Envelope {
  stages: readonly number[];
  lsf: Int16Array;
  /** A(z) for each subframe, exactly as the decoder will round it. */
  polynomials: Float64Array[];
  bits: number;
}

export const FIRST_ENVELOPE: Envelope = { stages: [], lsf: FIRST_LSF, polynomials: [], bits: 0 };

function toPolynomial(predictor: Int16Array): Float64Array {
  const polynomial = new Float64Array(ORDER + 1).fill(1);
  for (let k = 1; k <= ORDER; k++) polynomial[k] = -predictor[ORDER - k] / (1 << COEFFICIENT_BITS);
  return polynomial;
}

/** Weights that give an LSF error in bits. The envelope matters less where little else is sent. */
export function weightsInBits(frame: FrameAnalysis, lambda: number): Float64Array {
  const worth = frame.energy / (frame.energy + HALF_WORTH_ENERGY * FRAME_SAMPLES * lambda);
  return frame.lsfWeights.map((weight) => weight * Math.max(worth, SILENCE_WORTH * frame.silence) * BITS_PER_ERROR);
}

export function searchEnvelope(
  frame: FrameAnalysis,
  previous: Envelope,
  lambda: number,
  tables: Tables,
  costs: BitCosts,
): Envelope {
  const weights = weightsInBits(frame, lambda);
  const prediction = predictLsf(previous.lsf, tables);
  const target = frame.lsf.map((frequency, i) => frequency - prediction[i]);
  const heldError = frame.lsf.reduce((sum, frequency, i) => sum + weights[i] * (frequency - previous.lsf[i]) ** 2, 0);
  const candidates = [{ indices: [] as number[], error: heldError }];
  let paths: VqCandidate[] = [{ indices: [], residual: target, error: Infinity }];
  for (const codebook of tables.lsfStages) {
    const errorBefore = paths[0].error;
    paths = extendPaths(paths, weights, codebook, SURVIVORS);
    candidates.push(...paths);
    if (errorBefore - paths[0].error < LEAST_STAGE_BITS) break;
  }
  const countBits = costs.symbols.stageCount[previous.stages.length];
  const ranked = candidates.map(({ indices, error }) => {
    const bits = indices.reduce(
      (sum, at, stage) => sum + costs.symbols.stageVector[stage][at],
      countBits[indices.length],
    );
    return { stages: indices, bits, total: error + bits };
  });
  // Rounding can unsettle a very sharp filter. Holding the envelope, which is among the candidates, never does.
  for (const { stages, bits } of ranked.sort((a, b) => a.total - b.total)) {
    const lsf = decodeLsf(previous.lsf, stages, tables);
    const polynomials = Array.from({ length: SUBFRAMES }, (_, k) =>
      toPolynomial(subframePredictor(previous.lsf, lsf, k)),
    );
    if (polynomials.every(isStable)) return { stages, lsf, polynomials, bits };
  }
  throw new Error('the held envelope is unstable');
}
