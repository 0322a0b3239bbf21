/** The integer decoder: the twin of firmware/talk/celp/. */
import { filterTaps, multiplyHigh, saturate } from '../dsp/fixed.ts';
import { RangeDecoder } from '../dsp/range-coder.ts';
import type { PhraseReader } from '../phrase/reader.ts';
import { decodeLsf, FIRST_LSF, subframePredictor } from './envelope.ts';
import { advanceExcitation, EXCITATION_SAMPLES, HISTORY_SAMPLES } from './excitation.ts';
import { EMPHASIS, FIRST_HEADER, FIRST_SUBFRAME, ORDER, SUBFRAME_SAMPLES, SUBFRAMES, type Tables } from './format.ts';
import { readHeader, readSubframe } from './stream.ts';

const NOISE_MULTIPLIER = 25173;
const NOISE_INCREMENT = 13849;

/** Adds noise to the excitation, gives it the envelope, and undoes the emphasis. */
class Synthesiser {
  private readonly memory = new Int16Array(ORDER);
  private noise = 0;
  private output = 0;

  next(excitation: number, noiseAmplitude: number, predictor: Int16Array): number {
    this.noise = ((this.noise * NOISE_MULTIPLIER + NOISE_INCREMENT) << 16) >> 16;
    const input = saturate(excitation + multiplyHigh(this.noise, noiseAmplitude));
    const emphasised = saturate(input + filterTaps(predictor, this.memory, 0));
    this.memory.copyWithin(0, 1);
    this.memory[ORDER - 1] = emphasised;
    this.output = saturate(2 * saturate(emphasised + multiplyHigh(this.output, EMPHASIS)));
    return this.output;
  }
}

export function decode(stream: PhraseReader, put: (sample: number) => void, tables: Tables): void {
  const decoder = new RangeDecoder(stream);
  const excitation = new Int16Array(EXCITATION_SAMPLES);
  const synthesiser = new Synthesiser();
  let header = FIRST_HEADER;
  let subframe = FIRST_SUBFRAME;
  let previousLsf: Int16Array = FIRST_LSF;
  let lsf = previousLsf;
  for (let position = 0; ; position = (position + 1) % SUBFRAMES) {
    const count = stream.takeSamples(SUBFRAME_SAMPLES);
    if (count === 0) return;
    if (position === 0) {
      header = readHeader(decoder, tables.trees, header);
      previousLsf = lsf;
      lsf = decodeLsf(previousLsf, header.stages, tables);
    }
    subframe = readSubframe(decoder, tables.trees, subframe);
    advanceExcitation(excitation, subframe, tables);
    const predictor = subframePredictor(previousLsf, lsf, position);
    const noiseAmplitude = tables.amplitudes[header.noiseLevel];
    for (let n = 0; n < count; n++) put(synthesiser.next(excitation[HISTORY_SAMPLES + n], noiseAmplitude, predictor));
  }
}
