/** The last resort that makes the ceiling a guarantee: the end of the phrase gives way. */
import { RangeEncoder } from '../../dsp/range-coder.ts';
import { FIRST_HEADER, FIRST_SUBFRAME, type Frame, SUBFRAMES, type Tables } from '../format.ts';
import { FrameWriter } from '../stream.ts';
import { FIRST_STATE } from './pass.ts';

/** Writes frames after the stream `before`, which ended in `state` and is left as it is. */
export function rangeCoded(
  frames: readonly Frame[],
  tables: Tables,
  before = new RangeEncoder(),
  state = FIRST_STATE,
): RangeEncoder {
  const encoder = before.fork();
  const writer = new FrameWriter(encoder, tables.trees, state.header, state.path.last);
  for (const frame of frames) writer.write(frame);
  return encoder;
}

/** Empties every subframe after the first `kept`. A frame that is left with none also loses its noise. */
function withEmptyEnd(frames: readonly Frame[], kept: number): Frame[] {
  return frames.map((frame, index) => {
    const keptHere = kept - index * SUBFRAMES;
    const subframes = frame.subframes.map((subframe, position) => (position < keptHere ? subframe : FIRST_SUBFRAME));
    return { ...(keptHere > 0 ? frame : FIRST_HEADER), subframes };
  });
}

/** Keeps as many subframes as fit. With none, the stream is a few zeros, which need not be written. */
export function cutToFit(frames: Frame[], fits: (frames: Frame[]) => boolean): Frame[] {
  if (fits(frames)) return frames;
  let enough = 0;
  let tooMany = frames.length * SUBFRAMES;
  while (tooMany - enough > 1) {
    const kept = (enough + tooMany) >> 1;
    if (fits(withEmptyEnd(frames, kept))) enough = kept;
    else tooMany = kept;
  }
  return withEmptyEnd(frames, enough);
}
