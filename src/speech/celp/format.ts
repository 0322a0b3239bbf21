/** The sizes and fields of the CELP stream (docs/reference/coders.md). They are the same at every rate. */
import type { Tree } from '../dsp/range-coder.ts';

export const SUBFRAME_SAMPLES = 48;
export const SUBFRAMES = 4;
export const FRAME_SAMPLES = SUBFRAMES * SUBFRAME_SAMPLES;

export const ORDER = 12;
/** The vectors in each stage of the LSF quantiser. A frame uses the first few stages, or none. */
export const STAGE_SIZES = [64, 32, 32, 32, 16, 16, 16];

/** Speech is coded at half scale, through 1 - EMPHASIS z^-1. Q15. */
export const EMPHASIS = 16384;

/** A lag index counts thirds of a sample from MIN_LAG. */
export const MIN_LAG = 17;
export const LAG_PHASES = 3;
export const LAGS = 512;
/** A lag is sent as a step of up to 15 from the last, or else whole: a coarse symbol and these plain bits. */
export const FINE_LAG_BITS = 5;
export const LAG_STEPS = 32;

export const PITCH_TAPS = 8;
/** The pitch filter's pass bands, from the widest. */
export const PITCH_BANDS = 2;
/** Q13. Index 0 turns the pitch filter off. */
export const PITCH_GAINS = [0, 2867, 4506, 5898, 7127, 8274, 9830, 12698];

/** The pulses of a subframe for each density. */
export const PULSE_COUNTS = [0, 1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 18, 22, 27, 33, 40];
export const MAX_PULSES = PULSE_COUNTS[PULSE_COUNTS.length - 1];
/** The steps of the amplitude scale that pulses and noise share. */
export const LEVELS = 32;

export interface Subframe {
  /** An index into PITCH_GAINS. At 0, `band` is unused and `lag` repeats the last subframe's. */
  pitchGain: number;
  lag: number;
  band: number;
  /** An index into PULSE_COUNTS. At 0, `level` repeats the last subframe's. */
  density: number;
  level: number;
  /** The signed number of pulses on each sample. */
  pulses: Int8Array;
}

export interface FrameHeader {
  /** A vector for each stage in use. With none, the envelope stays as it is. */
  stages: readonly number[];
  noiseLevel: number;
}

export interface Frame extends FrameHeader {
  /** Fewer than SUBFRAMES only at the end of a phrase. */
  subframes: Subframe[];
}

/** What the first frame and subframe take as their predecessors. */
export const FIRST_HEADER: FrameHeader = { stages: [], noiseLevel: 0 };
export const FIRST_SUBFRAME: Subframe = {
  pitchGain: 0,
  lag: 0,
  band: 0,
  density: 0,
  level: 0,
  pulses: new Int8Array(SUBFRAME_SAMPLES),
};

/** For each kind of symbol, the size of its tree in each context. */
export const TREE_SIZES = {
  stageCount: Array(STAGE_SIZES.length + 1).fill(STAGE_SIZES.length + 1),
  stageVector: STAGE_SIZES,
  noiseStep: [LEVELS],
  pitchGain: PITCH_GAINS.map(() => PITCH_GAINS.length),
  lagStep: PITCH_GAINS.map(() => LAG_STEPS),
  coarseLag: [LAGS >> FINE_LAG_BITS],
  band: PITCH_GAINS.map(() => PITCH_BANDS),
  density: PULSE_COUNTS.map(() => PULSE_COUNTS.length),
  levelStep: PULSE_COUNTS.map(() => LEVELS),
} satisfies Record<string, number[]>;

export type SymbolKind = keyof typeof TREE_SIZES;
export type Trees<T = Tree> = Record<SymbolKind, T[]>;

export function mapTrees<From, To>(trees: Trees<From>, convert: (tree: From) => To): Trees<To> {
  const entries = Object.entries(trees).map(([kind, list]) => [kind, list.map((tree) => convert(tree))]);
  return Object.fromEntries(entries);
}

/** Everything that scripts/train/celp.ts computes. */
export interface Tables {
  /** What the prediction of each LSF adds to its share of the last frame's. */
  lsfOffsets: Int16Array;
  lsfStages: Int16Array[];
  /** Q15, oldest sample first: one filter for each band and, within it, each phase. */
  pitchFilters: Int16Array[];
  amplitudes: Int16Array;
  trees: Trees;
}
