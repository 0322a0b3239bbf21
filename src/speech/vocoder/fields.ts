/** The fields of a vocoder stream as binary decisions, and which probability each decision takes. */
import { EVEN_ODDS, type RangeDecoder } from '../dsp/range-coder.ts';
import { envelopeSize, type Format, MAX_FRAME_SLOTS, STEP_SIZES } from './format.ts';

/** What is sent of a knot. */
export interface KnotCode {
  /** Bit n is flag n. Without bit 0 it is 0. */
  voicing: number;
  /** In steps; 0 if the knot is unvoiced. */
  pitchChange: number;
  /** An index of the quantiser's `steps`. */
  step: number;
  /** In steps, for each component of the envelope. */
  changes: Int8Array;
}

export const MAX_PITCH_CHANGE = 127;
export const MAX_CHANGE = 31;

/** A count is sent as that many zeros and a one. The first four decisions have odds of their own; the rest share the fourth. */
export const COUNT_ODDS = 4;
export const ACTIVITY_LEVELS = 3;
const MAX_FLAGS = 6;
/** Pitch moves further in a frame of this many slots. */
const LONG_FRAME = 4;

const FLAG = 0;
const PAUSE = FLAG + 4 * MAX_FLAGS;
const GOES_ON = PAUSE + 1;
const LENGTH = GOES_ON + STEP_SIZES;
const STEP = LENGTH + STEP_SIZES * COUNT_ODDS;
const PITCH = STEP + 2 * STEP_SIZES * COUNT_ODDS;
const CHANGE = PITCH + 3 * COUNT_ODDS;

/** Where a field's odds start in a quantiser's table. `last` is the knot before. */
export const Contexts = {
  pause: PAUSE,
  goesOn: (last: KnotCode): number => GOES_ON + last.step,
  length: (last: KnotCode): number => LENGTH + last.step * COUNT_ODDS,
  step: (lastStep: number, voicing: number): number => STEP + (2 * lastStep + (voicing & 1)) * COUNT_ODDS,
  pitch(lastVoicing: number, slots: number): number {
    if (lastVoicing === 0) return PITCH;
    return PITCH + (slots < LONG_FRAME ? 1 : 2) * COUNT_ODDS;
  },
  /** By the same flag of the last knot, and the flag below in this one. */
  flag: (flag: number, lastVoicing: number, voicing: number): number =>
    FLAG + 4 * flag + 2 * ((lastVoicing >> flag) & 1) + (((voicing << 1) >> flag) & 1),
  change: (component: number, step: number, activity: number): number =>
    CHANGE + ((component * STEP_SIZES + step) * ACTIVITY_LEVELS + activityLevel(activity)) * COUNT_ODDS,
};

/** Odds are bytes, so that two fit in a word of ROM. */
export const probabilityOf = (odds: number): number => odds << 8;

export const oddsCount = (format: Format): number => Contexts.change(envelopeSize(format), 0, 0);

/** Activity is a fading sum of the sizes of a knot's changes so far: large ones foretell more of them. */
export const nextActivity = (activity: number, change: number): number =>
  activity - (activity >> 2) + 4 * Math.abs(change);

function activityLevel(activity: number): number {
  if (activity < 10) return 0;
  return activity < 22 ? 1 : 2;
}

export const openingCode = (): KnotCode => ({ voicing: 0, pitchChange: 0, step: 0, changes: new Int8Array() });

/** Takes the decisions of a stream: to encode them, to cost them or to count them. */
export interface DecisionSink {
  decide(context: number, bit: number): void;
  sign(bit: number): void;
}

export function writeCount(sink: DecisionSink, context: number, count: number, limit: number): void {
  for (let n = 0; n <= count && n < limit; n++) sink.decide(context + Math.min(n, COUNT_ODDS - 1), n === count ? 1 : 0);
}

export function writeSigned(sink: DecisionSink, context: number, value: number, limit: number): void {
  writeCount(sink, context, Math.abs(value), limit);
  if (value !== 0) sink.sign(value < 0 ? 1 : 0);
}

export function writeVoicing(sink: DecisionSink, flags: number, voicing: number, lastVoicing: number): void {
  const sent = voicing === 0 ? 1 : flags;
  for (let flag = 0; flag < sent; flag++) sink.decide(Contexts.flag(flag, lastVoicing, voicing), (voicing >> flag) & 1);
}

/** Writes a knot that comes `slots` after the last; 0 slots for the first of a run, whose length is not sent. */
export function writeKnot(sink: DecisionSink, format: Format, code: KnotCode, last: KnotCode, slots: number): void {
  if (slots > 0) writeCount(sink, Contexts.length(last), slots - 1, MAX_FRAME_SLOTS - 1);
  writeVoicing(sink, format.flags, code.voicing, last.voicing);
  if (code.voicing !== 0) writeSigned(sink, Contexts.pitch(last.voicing, slots), code.pitchChange, MAX_PITCH_CHANGE);
  writeCount(sink, Contexts.step(last.step, code.voicing), code.step, STEP_SIZES - 1);
  let activity = 0;
  for (const [component, change] of code.changes.entries()) {
    writeSigned(sink, Contexts.change(component, code.step, activity), change, MAX_CHANGE);
    activity = nextActivity(activity, change);
  }
}

/** The twin of firmware/talk/vocoder/fields.asm. */
export class FieldReader {
  private readonly decoder: RangeDecoder;
  private readonly format: Format;
  private readonly odds: readonly number[];
  private last = openingCode();

  constructor(decoder: RangeDecoder, format: Format, odds: readonly number[]) {
    this.decoder = decoder;
    this.format = format;
    this.odds = odds;
  }

  pauses(): boolean {
    return this.decide(Contexts.pause) === 0;
  }

  goesOn(): boolean {
    return this.decide(Contexts.goesOn(this.last)) === 0;
  }

  frameSlots(): number {
    return 1 + this.count(Contexts.length(this.last), MAX_FRAME_SLOTS - 1);
  }

  knot(slots: number): KnotCode {
    const { format, last } = this;
    let voicing = this.decide(Contexts.flag(0, last.voicing, 0));
    let pitchChange = 0;
    if (voicing !== 0) {
      for (let flag = 1; flag < format.flags; flag++) {
        voicing |= this.decide(Contexts.flag(flag, last.voicing, voicing)) << flag;
      }
      pitchChange = this.signed(Contexts.pitch(last.voicing, slots), MAX_PITCH_CHANGE);
    }
    const step = this.count(Contexts.step(last.step, voicing), STEP_SIZES - 1);
    const changes = new Int8Array(envelopeSize(format));
    let activity = 0;
    for (let component = 0; component < changes.length; component++) {
      changes[component] = this.signed(Contexts.change(component, step, activity), MAX_CHANGE);
      activity = nextActivity(activity, changes[component]);
    }
    this.last = { voicing, pitchChange, step, changes };
    return this.last;
  }

  private decide(context: number): number {
    return this.decoder.decision(probabilityOf(this.odds[context]));
  }

  private count(context: number, limit: number): number {
    let count = 0;
    while (count < limit && this.decide(context + Math.min(count, COUNT_ODDS - 1)) === 0) count++;
    return count;
  }

  private signed(context: number, limit: number): number {
    const size = this.count(context, limit);
    return size !== 0 && this.decoder.decision(EVEN_ODDS) === 1 ? -size : size;
  }
}
