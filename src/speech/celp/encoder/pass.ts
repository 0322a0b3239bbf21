/** One pass of the encoder over a run of frames. */
import { RangeEncoder } from '../../dsp/range-coder.ts';
import { FIRST_HEADER, type Frame, type FrameHeader } from '../format.ts';
import { FrameWriter } from '../stream.ts';
import type { FrameAnalysis } from './analysis.ts';
import { type Envelope, FIRST_ENVELOPE, searchEnvelope } from './envelope-search.ts';
import { chooseNoiseLevel } from './noise.ts';
import { type CodedSubframe, FIRST_PATH, type Path, type SubframeSearch } from './subframe-search.ts';

/** Gives lambda for a frame, knowing what the frames before it have taken. */
export type RateControl = (frame: number, bitsSpent: number) => number;

export interface CodedFrame extends Frame {
  bits: number;
}

/** Where a pass leaves the decoder, for the next to go on from. */
export interface PassState {
  path: Path;
  envelope: Envelope;
  header: FrameHeader;
}

export const FIRST_STATE: PassState = { path: FIRST_PATH, envelope: FIRST_ENVELOPE, header: FIRST_HEADER };

/** Fixes the best path's oldest subframes, and drops the paths that disagree. */
function decide(paths: readonly Path[], count: number): { subframes: CodedSubframe[]; paths: Path[] } {
  const subframes = paths[0].undecided.slice(0, count);
  const agreeing = paths.filter(({ undecided }) => undecided[count - 1] === subframes[count - 1]);
  return { subframes, paths: agreeing.map((path) => ({ ...path, undecided: path.undecided.slice(count) })) };
}

export function encodePass(
  analyses: readonly FrameAnalysis[],
  search: SubframeSearch,
  rateControl: RateControl,
  start = FIRST_STATE,
): { frames: CodedFrame[]; end: PassState } {
  const { tables, costs } = search;
  const meter = new RangeEncoder();
  const writer = new FrameWriter(meter, tables.trees, start.header, start.path.last);
  const frames: CodedFrame[] = [];
  let paths = [start.path];

  const commitFrame = ({ stages }: Envelope): void => {
    const analysed = analyses[frames.length].subframes;
    const decision = decide(paths, analysed.length);
    const { subframes } = decision;
    const noiseLevel = chooseNoiseLevel(subframes, analysed, (frames.at(-1) ?? start.header).noiseLevel, tables, costs);
    const frame = { stages, noiseLevel, subframes };
    const before = meter.bitLength;
    writer.write(frame);
    frames.push({ ...frame, bits: meter.bitLength - before });
    paths = decision.paths;
  };

  // A frame is settled once the frame after it has been searched.
  let open = { ...start.envelope, bits: 0 };
  analyses.forEach((analysis, index) => {
    const openBits = paths[0].undecided.reduce((total, { bits }) => total + bits, open.bits);
    const lambda = rateControl(index, meter.bitLength + openBits);
    const envelope = searchEnvelope(analysis, open, lambda, tables, costs);
    analysis.subframes.forEach((subframe, position) => {
      paths = search.extend(paths, subframe, envelope.polynomials[position], lambda);
    });
    if (index > 0) commitFrame(open);
    open = envelope;
  });
  if (analyses.length > 0) commitFrame(open);
  return { frames, end: { path: structuredClone(paths[0]), envelope: open, header: frames.at(-1) ?? start.header } };
}
