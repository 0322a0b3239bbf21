/** The encoder of MELP and LPC. A recording is coded passage by passage; what one leaves unspent goes to the next. */
import type { Coder, EncodeJob } from '../../coder.ts';
import { splitIntoPassages } from '../../dsp/passages.ts';
import { RangeEncoder } from '../../dsp/range-coder.ts';
import type { BitWriter } from '../../phrase/bits.ts';
import { SLOT } from '../format.ts';
import type { Vocoder } from '../vocoder.ts';
import { createContext, type EncoderContext } from './context.ts';
import { Fitter } from './fit.ts';
import { highPass } from './high-pass.ts';
import { Passage } from './passage.ts';
import { Planner } from './plan.ts';

/** A passage is measured by itself, and may take this many bits more when it follows another. */
const SPARE_BITS = 2;

/** The encoder keeps its contexts, since making one takes as long as coding a short word. */
export function encoderFor(vocoder: Vocoder): Coder['encode'] {
  const contexts = new Map<string, EncoderContext>();
  return (job, stream) => {
    // With no bits to spend, the first quantiser and a pause make an empty stream.
    const choice = job.bitBudget <= 0 ? 0 : vocoder.quantiserFor((job.bitrate * SLOT) / job.sampleRate);
    const key = `${job.sampleRate} ${choice}`;
    const context = contexts.get(key) ?? createContext(new Fitter(vocoder, job.sampleRate), vocoder.quantisers[choice]);
    contexts.set(key, context);
    encodeStream(job, stream, context, choice);
  };
}

function encodeStream(job: EncodeJob, stream: BitWriter, context: EncoderContext, choice: number): void {
  const { samples, sampleRate, bitBudget, onProgress } = job;
  const planner = new Planner(context);
  const encoder = new RangeEncoder();
  encoder.plain(Math.log2(context.fitter.vocoder.quantisers.length), choice);
  for (const { start, end } of splitIntoPassages(samples, SLOT)) {
    const passage = new Passage(highPass(samples.subarray(start, end), sampleRate), context);
    const budget = Math.floor((bitBudget * end) / samples.length) - encoder.bitLength - SPARE_BITS;
    planner.commit(passage, planner.plan(passage, budget), encoder);
    onProgress(end / samples.length);
  }
  encoder.finish(stream);
}
