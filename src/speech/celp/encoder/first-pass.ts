/** The first pass codes a passage quickly, to learn what its frames cost and what their bands lose. */
import type { SampleRange } from '../../dsp/passages.ts';
import { Synthesiser } from '../decoder.ts';
import { FRAME_SAMPLES, type Frame, SUBFRAME_SAMPLES, type Tables } from '../format.ts';
import { Analyser, type FrameAnalysis, withoutDc } from './analysis.ts';
import { boostMask, boostsFor, equaliserFor } from './compensation.ts';
import { maskOf } from './masking.ts';
import { encodePass } from './pass.ts';
import { type FirstPass, runFirstPass } from './rate-control.ts';
import { type Effort, SubframeSearch } from './subframe-search.ts';

const QUICK: Effort = { paths: 1, lags: 1, trials: 1 };
/** Taken in on either side of a passage, so that no window or filter meets an edge where the phrase has none. */
const MARGIN_SAMPLES = 4 * FRAME_SAMPLES;

/** What the final pass over a passage starts from. */
export interface Plan {
  analyses: FrameAnalysis[];
  firstPass: FirstPass;
}

export class Planner {
  private readonly sampleRate: number;
  private readonly search: SubframeSearch;
  private readonly analyser: Analyser;
  private readonly equalise: ReturnType<typeof equaliserFor>;

  constructor(sampleRate: number, tables: Tables) {
    this.sampleRate = sampleRate;
    this.search = new SubframeSearch(tables, QUICK);
    this.analyser = new Analyser(sampleRate);
    this.equalise = equaliserFor(this.analyser.bands);
  }

  plan(samples: Int16Array, { start, end }: SampleRange, budget: number): Plan {
    const { analyser, sampleRate, search } = this;
    const before = Math.min(start, MARGIN_SAMPLES);
    const speech = withoutDc(samples.subarray(start - before, end + MARGIN_SAMPLES), sampleRate);
    const powers = analyser.bands.powers(speech);
    const mask = maskOf(powers, sampleRate);
    const plain = analyser.frames(speech, mask);
    const quickPass = (lambda: number) => encodePass(plain, search, () => lambda).frames;
    const firstPass = runFirstPass(plain, (budget * speech.length) / (end - start), quickPass);

    const boosts = boostsFor(powers, analyser.bands.powers(this.play(firstPass.frames, speech.length)));
    const analyses = analyser.frames(this.equalise(speech, boosts), boostMask(mask, boosts));
    const own = [before / FRAME_SAMPLES, Math.ceil((before + end - start) / FRAME_SAMPLES)];
    return { analyses: analyses.slice(...own), firstPass: { ...firstPass, frames: firstPass.frames.slice(...own) } };
  }

  /** At the coder's half scale. */
  private play(frames: readonly Frame[], length: number): Float32Array {
    const synthesiser = new Synthesiser(this.search.tables);
    const output = new Float32Array(length);
    let at = 0;
    const put = (sample: number): void => {
      output[at++] = sample / 2;
    };
    for (const frame of frames) {
      synthesiser.startFrame(frame);
      for (const [position, subframe] of frame.subframes.entries()) {
        synthesiser.play(subframe, position, Math.min(SUBFRAME_SAMPLES, length - at), put);
      }
    }
    return output;
  }
}
