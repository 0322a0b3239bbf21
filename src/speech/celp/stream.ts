/** The fields of a frame, to and from the range coder. */
import { CERTAIN, type RangeDecoder, type SymbolSink } from '../dsp/range-coder.ts';
import {
  FINE_LAG_BITS,
  FIRST_HEADER,
  FIRST_SUBFRAME,
  type Frame,
  type FrameHeader,
  LAG_STEPS,
  LAGS,
  LEVELS,
  PULSE_COUNTS,
  SUBFRAME_SAMPLES,
  type Subframe,
  type Trees,
} from './format.ts';

/** The lag step that announces a whole lag, and the one that keeps the lag. */
export const LAG_ESCAPE = 0;
const SAME_LAG = LAG_STEPS / 2;

export function lagStep(lag: number, previousLag: number): number {
  const step = lag - previousLag + SAME_LAG;
  return step > 0 && step < LAG_STEPS ? step : LAG_ESCAPE;
}

export function levelStep(level: number, previousLevel: number): number {
  return (level - previousLevel) & (LEVELS - 1);
}

/** Q16, rounded down. The chip has no divider, and looks this up. */
export function reciprocal(value: number): number {
  return Math.floor(CERTAIN / value);
}

/**
 * The probability of one more pulse on this sample, with `pulses` left for it and `later` other samples. It makes every
 * way to spread the pulses equally likely.
 */
function pulseProbability(pulses: number, later: number): number {
  return pulses * reciprocal(pulses + later);
}

function readPulses(decoder: RangeDecoder, count: number): Int8Array {
  const pulses = new Int8Array(SUBFRAME_SAMPLES);
  for (let n = 0, left = count; left > 0; n++) {
    const later = SUBFRAME_SAMPLES - 1 - n;
    for (; left > 0 && (later === 0 || decoder.decision(pulseProbability(left, later)) === 0); left--) pulses[n]++;
    if (pulses[n] !== 0 && decoder.plain(1)) pulses[n] = -pulses[n];
  }
  return pulses;
}

function writePulses(sink: SymbolSink, pulses: Int8Array, count: number): void {
  for (let n = 0, left = count; left > 0; n++) {
    const later = SUBFRAME_SAMPLES - 1 - n;
    for (let here = Math.abs(pulses[n]); here > 0; here--, left--) {
      if (later > 0) sink.decision(pulseProbability(left, later), 0);
    }
    if (left > 0) sink.decision(pulseProbability(left, later), 1);
    if (pulses[n] !== 0) sink.plain(1, pulses[n] < 0 ? 1 : 0);
  }
}

export function readHeader(decoder: RangeDecoder, trees: Trees, previous: FrameHeader): FrameHeader {
  const count = decoder.symbol(trees.stageCount[previous.stages.length]);
  const stages = trees.stageVector.slice(0, count).map((tree) => decoder.symbol(tree));
  return { stages, noiseLevel: (previous.noiseLevel + decoder.symbol(trees.noiseStep[0])) % LEVELS };
}

function readLag(decoder: RangeDecoder, trees: Trees, previous: Subframe): number {
  const step = decoder.symbol(trees.lagStep[previous.pitchGain]);
  if (step !== LAG_ESCAPE) return (previous.lag + step - SAME_LAG) & (LAGS - 1);
  return (decoder.symbol(trees.coarseLag[0]) << FINE_LAG_BITS) + decoder.plain(FINE_LAG_BITS);
}

export function readSubframe(decoder: RangeDecoder, trees: Trees, previous: Subframe): Subframe {
  const pitchGain = decoder.symbol(trees.pitchGain[previous.pitchGain]);
  const lag = pitchGain > 0 ? readLag(decoder, trees, previous) : previous.lag;
  const band = pitchGain > 0 ? decoder.symbol(trees.band[pitchGain]) : 0;
  const density = decoder.symbol(trees.density[previous.density]);
  const step = density > 0 ? decoder.symbol(trees.levelStep[density]) : 0;
  const level = (previous.level + step) % LEVELS;
  return { pitchGain, lag, band, density, level, pulses: readPulses(decoder, PULSE_COUNTS[density]) };
}

/** Writes frames one after another, each in the context of the one before. */
export class FrameWriter {
  private readonly sink: SymbolSink;
  private readonly trees: Trees;
  private header: FrameHeader;
  private subframe: Subframe;

  constructor(sink: SymbolSink, trees: Trees, header = FIRST_HEADER, subframe = FIRST_SUBFRAME) {
    this.sink = sink;
    this.trees = trees;
    this.header = header;
    this.subframe = subframe;
  }

  write(frame: Frame): void {
    const { sink, trees, header: previous } = this;
    sink.symbol(trees.stageCount[previous.stages.length], frame.stages.length);
    for (const [stage, vector] of frame.stages.entries()) sink.symbol(trees.stageVector[stage], vector);
    sink.symbol(trees.noiseStep[0], levelStep(frame.noiseLevel, previous.noiseLevel));
    this.header = frame;
    for (const subframe of frame.subframes) this.writeSubframe(subframe);
  }

  private writeSubframe(subframe: Subframe): void {
    const { sink, trees, subframe: previous } = this;
    const { pitchGain, lag, band, density, level, pulses } = subframe;
    sink.symbol(trees.pitchGain[previous.pitchGain], pitchGain);
    if (pitchGain > 0) {
      this.writeLag(lag);
      sink.symbol(trees.band[pitchGain], band);
    }
    sink.symbol(trees.density[previous.density], density);
    if (density > 0) sink.symbol(trees.levelStep[density], levelStep(level, previous.level));
    writePulses(sink, pulses, PULSE_COUNTS[density]);
    this.subframe = subframe;
  }

  private writeLag(lag: number): void {
    const { sink, trees, subframe: previous } = this;
    const step = lagStep(lag, previous.lag);
    sink.symbol(trees.lagStep[previous.pitchGain], step);
    if (step !== LAG_ESCAPE) return;
    sink.symbol(trees.coarseLag[0], lag >> FINE_LAG_BITS);
    sink.plain(FINE_LAG_BITS, lag % (1 << FINE_LAG_BITS));
  }
}
