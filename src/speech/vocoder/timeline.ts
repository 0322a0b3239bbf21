/** Plays knots slot by slot and period by period: the twin of firmware/talk/vocoder/timeline.asm. */
import { clamp } from '../../support/clamp.ts';
import { VOICE_UNITY, type Voice } from '../coder.ts';
import { exp2, nextNoise, OCTAVE, timesQ15 } from './arithmetic.ts';
import {
  type Format,
  flagIndex,
  knotSize,
  MAX_LOG_PERIOD,
  MIN_LOG_PERIOD,
  PERIOD_PARTS,
  pitchIndex,
  SLOT,
  type Synthesiser,
} from './format.ts';

/** The two knots that a slot lies between, and its position among the `slots` of that frame. */
export interface FramePosition {
  from: Int16Array;
  to: Int16Array;
  slot: number;
  slots: number;
}

const UNVOICED_SAMPLES = 32;
/** A fully aperiodic pulse comes up to a third of an octave early or late. */
const JITTER = 683;
/** A pulse is 2^9 times the root of its period in samples; `offset` is 2^10 over that root. */
const LOG_HEIGHT = 7.5 * OCTAVE;
const LOG_OFFSET = 11.5 * OCTAVE;
const LOG_EIGHT_TIMES_UNITY = 11 * OCTAVE;

/** The base-2 logarithm of a pitch factor: the greatest argument of `exp2` that does not pass it, to 1/128 octave. */
function logOfPitch(pitch: number): number {
  let logarithm = LOG_EIGHT_TIMES_UNITY - OCTAVE;
  for (let bit = 2 * OCTAVE; bit >= OCTAVE / 128; bit >>= 1) {
    if (exp2(logarithm + bit) <= 8 * pitch) logarithm += bit;
  }
  return logarithm - LOG_EIGHT_TIMES_UNITY;
}

export class Timeline {
  private readonly format: Format;
  private readonly put: (sample: number) => void;
  private readonly speed: number;
  private readonly pitchShift: number;
  private readonly knot: Int16Array;
  private synthesiser: Synthesiser | undefined;
  /** Samples of the recording since the slot began, in Q8. */
  private time = 0;
  private periodLeft = 0;
  private phase = 0;
  private noise = 0;

  constructor(format: Format, put: (sample: number) => void, { speed, pitch }: Voice) {
    this.format = format;
    this.put = put;
    this.speed = speed;
    this.pitchShift = logOfPitch(pitch);
    this.knot = new Int16Array(knotSize(format));
  }

  /** Silence for `count` samples of the recording. What follows it owes nothing to what went before. */
  pause(count: number): void {
    this.synthesiser = undefined;
    this.periodLeft = this.phase = this.noise = 0;
    for (; this.time < count * VOICE_UNITY; this.time += this.speed) this.put(0);
    this.time -= count * VOICE_UNITY;
  }

  /** Speech for `count` samples of the recording. */
  speak(count: number, position: FramePosition): void {
    this.synthesiser ??= this.format.createSynthesiser();
    for (; this.time < count * VOICE_UNITY; this.time += this.speed) {
      if (this.periodLeft === 0) this.startPeriod(position, this.synthesiser);
      this.periodLeft--;
      this.noise = nextNoise(this.noise);
      this.put(this.synthesiser.next(this.noise));
    }
    this.time -= count * VOICE_UNITY;
  }

  private startPeriod({ from, to, slot, slots }: FramePosition, synthesiser: Synthesiser): void {
    const { format, knot, phase } = this;
    const share = (slot * SLOT + (this.time >> 8)) * Math.floor(0x8000 / SLOT / slots);
    for (let i = 0; i < knot.length; i++) knot[i] = from[i] + timesQ15(to[i] - from[i], share);

    if (knot[flagIndex(format, 0)] < format.voicedFrom) {
      this.periodLeft = UNVOICED_SAMPLES;
      synthesiser.startPeriod({ knot, samples: UNVOICED_SAMPLES, height: 0, offset: 0, phase });
      return;
    }
    const logPeriod = clamp(knot[pitchIndex(format)] - this.pitchShift + this.jitter(), MIN_LOG_PERIOD, MAX_LOG_PERIOD);
    const parts = exp2(logPeriod) + phase;
    this.periodLeft = Math.floor(parts / PERIOD_PARTS);
    this.phase = parts % PERIOD_PARTS;
    const logRoot = logPeriod >> 1;
    const [height, offset] = [exp2(LOG_HEIGHT + logRoot), exp2(LOG_OFFSET - logRoot)];
    synthesiser.startPeriod({ knot, samples: this.periodLeft, height, offset, phase });
  }

  private jitter(): number {
    const { jitterFlag } = this.format;
    if (jitterFlag === undefined) return 0;
    return timesQ15(timesQ15(this.knot[flagIndex(this.format, jitterFlag)], JITTER), this.noise);
  }
}
