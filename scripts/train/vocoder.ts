/** Trains a quantiser for MELP or LPC by encoding speech with it, over and over. */

import { LSF_PI } from '../../src/speech/dsp/fixed-lsf.ts';
import { flatLsf } from '../../src/speech/dsp/lsf.ts';
import { OCTAVE } from '../../src/speech/vocoder/arithmetic.ts';
import { EnvelopeChooser } from '../../src/speech/vocoder/encoder/choose-envelopes.ts';
import { createContext, type EncoderContext } from '../../src/speech/vocoder/encoder/context.ts';
import { Fitter } from '../../src/speech/vocoder/encoder/fit.ts';
import { highPass } from '../../src/speech/vocoder/encoder/high-pass.ts';
import { Passage } from '../../src/speech/vocoder/encoder/passage.ts';
import { type Plan, Planner } from '../../src/speech/vocoder/encoder/plan.ts';
import { writeRuns } from '../../src/speech/vocoder/encoder/write.ts';
import { type DecisionSink, oddsCount, openingCode } from '../../src/speech/vocoder/fields.ts';
import { envelopeSize, type Quantiser } from '../../src/speech/vocoder/format.ts';
import type { Vocoder } from '../../src/speech/vocoder/vocoder.ts';
import { clamp } from '../../src/support/clamp.ts';
import { type Clip, trainingSpeech } from '../corpus.ts';
import { type Example, trainBasis } from './vocoder-basis.ts';

export interface QuantiserDesign {
  bitrate: number;
  pitchStep: number;
}

/** A plan, with what it takes to quantise it again. */
interface TrainingPlan extends Plan, Pick<Passage, 'slots' | 'targets'> {}

const SAMPLE_RATE = 8000;
/** The seconds of speech for each round: the first gives only a starting point. */
const ROUNDS = [40, 300];
const ODDS_PASSES = 4;
const FIRST_ODDS = 144;
/** No decision is taken for granted, since other speakers will have other habits. */
const LEAST_ODDS = 4;

export async function trainQuantiser(vocoder: Vocoder, { bitrate, pitchStep }: QuantiserDesign): Promise<Quantiser> {
  const fitter = new Fitter(vocoder, SAMPLE_RATE);
  const first = untrained(vocoder, pitchStep);
  let quantiser = first;
  for (const seconds of ROUNDS) {
    const plans = planAll(createContext(fitter, quantiser), await trainingSpeech({ seconds }), bitrate);
    quantiser = trainBasis(first, plans.flatMap(examplesOf));
    for (let pass = 0; pass < ODDS_PASSES; pass++) quantiser.odds = trainOdds(createContext(fitter, quantiser), plans);
  }
  return quantiser;
}

/** Sends each value of the envelope by itself. */
function untrained(vocoder: Vocoder, pitchStep: number): Quantiser {
  const size = envelopeSize(vocoder);
  const diagonal = (index: number): number => (index === 0 ? 0x7fff : 0x2000);
  return {
    steps: [400, 700, 1200, 2000],
    pitchStep,
    memory: new Array(size).fill(0x6800),
    mean: [8 * OCTAVE, ...flatLsf(vocoder.order).map((angle) => Math.round((angle * LSF_PI) / Math.PI))],
    basis: Array.from({ length: size * size }, (_, index) => (index % (size + 1) === 0 ? diagonal(index) : 0)),
    odds: new Array(oddsCount(vocoder)).fill(FIRST_ODDS),
  };
}

function planAll(context: EncoderContext, clips: Clip[], bitrate: number): TrainingPlan[] {
  return clips.map(({ samples }) => {
    const passage = new Passage(highPass(samples, SAMPLE_RATE), context);
    const plan = new Planner(context).plan(passage, (bitrate * samples.length) / SAMPLE_RATE);
    return { ...plan, slots: passage.slots, targets: passage.targets };
  });
}

function examplesOf({ runs, lambda }: Plan): Example[] {
  return runs.flatMap(({ envelopes, system }) =>
    envelopes.slice(1).map((envelope, knot) => {
      return { envelope, before: envelopes[knot], curvature: system.curvatures[knot + 1], lambda };
    }),
  );
}

/** Quantises the plans anew, and counts how each decision went. */
function trainOdds(context: EncoderContext, plans: TrainingPlan[]): number[] {
  const { fitter, components } = context;
  const counts = components.quantiser.odds.map(() => [0, 0]);
  const counter: DecisionSink = { decide: (context, bit) => counts[context][bit]++, sign: () => {} };
  for (const { runs, lambda, slots, targets } of plans) {
    const memory = { step: 0, components: new Int16Array(components.size) };
    const coded = runs.map((run) => new EnvelopeChooser(run, targets, context).quantise(lambda, memory));
    writeRuns(counter, fitter.vocoder, coded, slots, openingCode());
  }
  return counts.map(([zeros, ones]) =>
    clamp(Math.round((256 * (zeros + 1)) / (zeros + ones + 2)), LEAST_ODDS, 256 - LEAST_ODDS),
  );
}
