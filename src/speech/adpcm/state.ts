/** The decoder's arithmetic, which the encoder runs too. It mirrors firmware/talk/adpcm/adpcm.asm. */
import { saturate } from '../dsp/fixed.ts';
import { CODE_BITS } from './profile.ts';

/** The first samples leave out the lowest bit of their codes, which pays for the header and the padding. */
export const OPENING_SAMPLES = 96;
export const OPENING_BITS = CODE_BITS - 1;

export const SIGN_BIT = 8;
/** By a code's magnitude: the difference from the prediction, in steps (Q13). */
export const LEVELS = [1024, 3113, 5407, 7864, 10732, 14746, 21463, 31949];
/** By a code's magnitude: the share by which the step then grows (Q15). */
const GROWTHS = [-918, -918, -492, 0, 2294, 5571, 16384, 29491];

const TAPS = 4;
const MIN_STEP = 18;
const MAX_STEP = 16000;
const FIRST_WEIGHT = 7373;
/** Q15: how much of a level goes into each weight, and how much of a weight is forgotten, at each sample. */
const LEARNING_RATE = 512;
const LEAK = 16;

function multiplyQ15(a: number, b: number): number {
  return (a * b + 0x4000) >> 15;
}

export class AdpcmState {
  /** Q13. */
  private readonly weights = Int16Array.of(FIRST_WEIGHT, 0, 0, 0);
  /** The last samples, newest first. */
  private readonly history = new Int16Array(TAPS);
  step = MIN_STEP;
  /** A quarter of the next sample, as the weights foresee it. */
  prediction = 0;

  /**
   * The sample that a code would give, before it is clipped. An encoder that let the clipping hide its errors would
   * teach the predictor to run away on a clipped recording.
   */
  sampleFor(code: number): number {
    return 4 * saturate(this.prediction + multiplyQ15(this.step, levelOf(code)));
  }

  /** Becomes the state that follows `before` (which may be this one) and a code. Returns the sample. */
  advance(before: AdpcmState, code: number): number {
    const sample = saturate(before.sampleFor(code));
    const nudge = multiplyQ15(levelOf(code), LEARNING_RATE);
    const step = before.step + multiplyQ15(before.step, GROWTHS[code & ~SIGN_BIT]);
    this.step = Math.max(MIN_STEP, Math.min(MAX_STEP, step));
    this.prediction = 0;
    for (let tap = 0, newer = sample; tap < TAPS; tap++) {
      const older = before.history[tap];
      const kept = before.weights[tap] - multiplyQ15(before.weights[tap], LEAK);
      this.weights[tap] = saturate(older < 0 ? kept - nudge : kept + nudge);
      this.history[tap] = newer;
      this.prediction = saturate(this.prediction + wrap(multiplyQ15(this.weights[tap], newer)));
      newer = older;
    }
    return sample;
  }
}

/** The multiplier does not saturate: −1 times −1 is −1. */
function wrap(product: number): number {
  return (product << 16) >> 16;
}

function levelOf(code: number): number {
  return code & SIGN_BIT ? -LEVELS[code - SIGN_BIT] : LEVELS[code];
}
