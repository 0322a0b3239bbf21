/** Designs and trains the tables of the CELP coder. */
import { Analyser, type FrameAnalysis, withoutDc } from '../../src/speech/celp/encoder/analysis.ts';
import { BitCosts } from '../../src/speech/celp/encoder/costs.ts';
import { FIRST_ENVELOPE, searchEnvelope, weightsInBits } from '../../src/speech/celp/encoder/envelope-search.ts';
import { maskOf } from '../../src/speech/celp/encoder/masking.ts';
import { encodePass } from '../../src/speech/celp/encoder/pass.ts';
import { modelledLambda } from '../../src/speech/celp/encoder/rate-control.ts';
import { SubframeSearch } from '../../src/speech/celp/encoder/subframe-search.ts';
import { LSF_MEMORY, predictLsf } from '../../src/speech/celp/envelope.ts';
import {
  LAG_PHASES,
  LEVELS,
  mapTrees,
  PITCH_TAPS,
  STAGE_SIZES,
  type Tables,
  TREE_SIZES,
} from '../../src/speech/celp/format.ts';
import { FrameWriter } from '../../src/speech/celp/stream.ts';
import { type SymbolSink, type Tree, trainTree } from '../../src/speech/dsp/range-coder.ts';
import { addVector, refitStage, type TrainingVector, trainCodebook, trainStages } from './vq.ts';

/** The edge of each pass band of the pitch filter, as a share of half the sample rate. */
const PITCH_CUTOFFS = [1, 0.4];
const LEVEL_OCTAVES = 0.45;
const LEAST_AMPLITUDE = 2;

const STAGE_PASSES = 6;
const TREE_PASSES = 5;
/** One phrase in so many is coded in full on each pass that trains the trees. */
const TREE_STRIDE = 3;
const TRAINING_EFFORT = { paths: 1, lags: 2, trials: 3 };

export interface TrainingPhrase {
  frames: FrameAnalysis[];
  lambda: number;
}

export function preparePhrase(samples: Int16Array, sampleRate: number, bitrate: number): TrainingPhrase {
  const analyser = new Analyser(sampleRate);
  const speech = withoutDc(samples, sampleRate);
  const frames = analyser.frames(speech, maskOf(analyser.bands.powers(speech), sampleRate));
  return { frames, lambda: modelledLambda(frames, (bitrate * samples.length) / sampleRate) };
}

/** A windowed sinc that delays by a fraction of a sample, with a gain of 1 at low frequencies. */
function pitchFilter(cutoff: number, phase: number): Int16Array {
  const taps = Array.from({ length: PITCH_TAPS }, (_, tap) => {
    const time = tap - PITCH_TAPS / 2 + phase / LAG_PHASES;
    const sinc = time === 0 ? cutoff : Math.sin(Math.PI * cutoff * time) / (Math.PI * time);
    return sinc * Math.cos((Math.PI * time) / (PITCH_TAPS + 1)) ** 2;
  });
  const gain = taps.reduce((sum, tap) => sum + tap, 0);
  return Int16Array.from(taps, (tap) => Math.round((0x7fff * tap) / gain));
}

/** Level 0 is so faint that its noise rounds to nothing. */
function amplitude(level: number): number {
  return level === 0 ? 1 : Math.round(LEAST_AMPLITUDE * 2 ** (LEVEL_OCTAVES * (level - 1)));
}

const toWords = (values: Float64Array): Int16Array => Int16Array.from(values, Math.round);

/** Trees at even odds, and codebooks for a predictor that knows the last frame's LSFs exactly. */
function firstTables(phrases: readonly TrainingPhrase[]): Tables {
  const residuals = phrases.flatMap(({ frames, lambda }) =>
    frames.slice(1).map((frame, before) => ({
      target: frame.lsf.map((frequency, i) => frequency - (LSF_MEMORY / 0x10000) * frames[before].lsf[i]),
      weights: weightsInBits(frame, lambda),
    })),
  );
  const mean = trainCodebook(residuals, 1);
  const centred = residuals.map(({ target, weights }) => ({ target: target.map((x, i) => x - mean[i]), weights }));
  const phases = Array.from({ length: LAG_PHASES }, (_, phase) => phase);
  return {
    lsfOffsets: toWords(mean),
    lsfStages: trainStages(centred, STAGE_SIZES).map(toWords),
    pitchFilters: PITCH_CUTOFFS.flatMap((cutoff) => phases.map((phase) => pitchFilter(cutoff, phase))),
    amplitudes: Int16Array.from({ length: LEVELS }, (_, level) => amplitude(level)),
    trees: mapTrees(TREE_SIZES, (size) => trainTree(new Uint32Array(size))),
  };
}

/** Codes every envelope as the encoder would, then moves each vector to the centre of what it was chosen for. */
function refineStages(phrases: readonly TrainingPhrase[], tables: Tables): Tables {
  const costs = new BitCosts(tables);
  const coded: { residual: TrainingVector; stages: readonly number[] }[] = [];
  for (const { frames, lambda } of phrases) {
    let envelope = FIRST_ENVELOPE;
    for (const frame of frames) {
      const prediction = predictLsf(envelope.lsf, tables);
      envelope = searchEnvelope(frame, envelope, lambda, tables, costs);
      const target = frame.lsf.map((frequency, i) => frequency - prediction[i]);
      for (const [stage, vector] of envelope.stages.entries()) addVector(target, tables.lsfStages[stage], vector, -1);
      coded.push({ residual: { target, weights: weightsInBits(frame, lambda) }, stages: envelope.stages });
    }
  }
  const lsfStages = tables.lsfStages.map((words, stage) => {
    const users = coded.filter(({ stages }) => stages.length > stage);
    const residuals = users.map(({ residual }) => residual);
    const cells = users.map(({ stages }) => stages[stage]);
    const codebook = Float64Array.from(words);
    refitStage(codebook, residuals, cells);
    return toWords(codebook);
  });
  return { ...tables, lsfStages };
}

/** Codes the phrases, and fits every tree to the symbols that were sent through it. */
function refineTrees(phrases: readonly TrainingPhrase[], tables: Tables): Tables {
  const counts = new Map<Tree, Uint32Array>();
  const countsOf = mapTrees(
    tables.trees,
    (tree) => counts.set(tree, new Uint32Array(tree.length)).get(tree) as Uint32Array,
  );
  const counter: SymbolSink = {
    symbol: (tree, value) => (counts.get(tree) as Uint32Array)[value]++,
    decision: () => {},
    plain: () => {},
  };
  const search = new SubframeSearch(tables, TRAINING_EFFORT);
  for (const { frames, lambda } of phrases) {
    const writer = new FrameWriter(counter, tables.trees);
    for (const frame of encodePass(frames, search, () => lambda).frames) writer.write(frame);
  }
  return { ...tables, trees: mapTrees(countsOf, trainTree) };
}

export function trainTables(phrases: readonly TrainingPhrase[]): Tables {
  let tables = firstTables(phrases);
  for (let pass = 0; pass < STAGE_PASSES; pass++) tables = refineStages(phrases, tables);
  for (let pass = 0; pass < TREE_PASSES; pass++) {
    tables = refineTrees(
      phrases.filter((_, index) => index % TREE_STRIDE === pass % TREE_STRIDE),
      tables,
    );
  }
  return tables;
}
