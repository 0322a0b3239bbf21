/** The integer decoder: the twin of firmware/talk/celp/. */
import { filterTaps, multiplyHigh, saturate } from '../dsp/fixed.ts';
import { RangeDecoder } from '../dsp/range-coder.ts';
import type { PhraseReader } from '../phrase/reader.ts';
import { decodeLsf, FIRST_LSF, subframePredictor } from './envelope.ts';
import { advanceExcitation, EXCITATION_SAMPLES, HISTORY_SAMPLES } from './excitation.ts';
import {
  EMPHASIS,
  FIRST_HEADER,
  FIRST_SUBFRAME,
  type FrameHeader,
  ORDER,
  SUBFRAME_SAMPLES,
  SUBFRAMES,
  type Subframe,
  type Tables,
} from './format.ts';
import { readHeader, readSubframe } from './stream.ts';

const NOISE_MULTIPLIER = 25173;
const NOISE_INCREMENT = 13849;

/** Turns the fields of the stream into samples. */
export class Synthesiser {
  private readonly tables: Tables;
  private readonly excitation = new Int16Array(EXCITATION_SAMPLES);
  private readonly memory = new Int16Array(ORDER);
  private previousLsf: Int16Array = FIRST_LSF;
  private lsf: Int16Array = FIRST_LSF;
  private noiseAmplitude = 0;
  private noise = 0;
  private output = 0;

  constructor(tables: Tables) {
    this.tables = tables;
  }

  startFrame({ stages, noiseLevel }: FrameHeader): void {
    this.previousLsf = this.lsf;
    this.lsf = decodeLsf(this.previousLsf, stages, this.tables);
    this.noiseAmplitude = this.tables.amplitudes[noiseLevel];
  }

  /** Plays the first `count` samples of the subframe at `position` in its frame. */
  play(subframe: Subframe, position: number, count: number, put: (sample: number) => void): void {
    advanceExcitation(this.excitation, subframe, this.tables);
    const predictor = subframePredictor(this.previousLsf, this.lsf, position);
    for (let n = 0; n < count; n++) put(this.next(this.excitation[HISTORY_SAMPLES + n], predictor));
  }

  /** Adds noise to the excitation, gives it the envelope, and undoes the emphasis. */
  private next(excitation: number, predictor: Int16Array): number {
    this.noise = ((this.noise * NOISE_MULTIPLIER + NOISE_INCREMENT) << 16) >> 16;
    const input = saturate(excitation + multiplyHigh(this.noise, this.noiseAmplitude));
    const emphasised = saturate(input + filterTaps(predictor, this.memory, 0));
    this.memory.copyWithin(0, 1);
    this.memory[ORDER - 1] = emphasised;
    this.output = saturate(2 * saturate(emphasised + multiplyHigh(this.output, EMPHASIS)));
    return this.output;
  }
}

export function decode(stream: PhraseReader, put: (sample: number) => void, tables: Tables): void {
  const decoder = new RangeDecoder(stream);
  const synthesiser = new Synthesiser(tables);
  let header = FIRST_HEADER;
  let subframe = FIRST_SUBFRAME;
  for (let position = 0; ; position = (position + 1) % SUBFRAMES) {
    const count = stream.takeSamples(SUBFRAME_SAMPLES);
    if (count === 0) return;
    if (position === 0) {
      header = readHeader(decoder, tables.trees, header);
      synthesiser.startFrame(header);
    }
    subframe = readSubframe(decoder, tables.trees, subframe);
    synthesiser.play(subframe, position, count, put);
  }
}
