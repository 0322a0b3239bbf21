/** Compares the silences of a run with those of its golden, and tells which changes follow from other speech. */
import { type Tolerance, toSamples } from '../../audio/compare/tolerance.ts';
import { recordingToPcm, secondsBetween } from '../../audio/dac-recording.ts';
import { type TranscriptEntry as Entry, nameOf } from '../../simulation/transcript/entry.ts';
import { type Described, otherPause, otherPlaying, otherStart, type Pause } from './differences.ts';
import { allowedStart, FREE_START, ROUNDING, SAME_MOMENT, TIMER_JITTER } from './margins.ts';
import { endOf, heldAfter, type TranscribedSound } from './transcribed-sound.ts';

/** How a pause differs, and whether that is tolerated. */
export interface PauseChange {
  described: Described;
  isTolerated: boolean;
}

/** By the index of a phrase in the golden: the pause before it in both, where it was not as in the golden. */
export type ChangedPauses = Map<number, [golden: Pause, actual: Pause] | undefined>;

/** What is known of the phrases before a pause, and of the one after it. */
export interface Context {
  /** How far a time may be off as a mere consequence of the phrases that have differed. */
  jitter: number;
  lastWasSame: boolean;
  /** What the data of the next phrase may have added. */
  decodingTime: number;
}

/** Far below a sample, and above the error of a sum. */
const NOTHING = 1e-9;

/** Goes through one side, and gathers the pauses since the last phrase that both sides have. */
class Cursor {
  private last: Entry | undefined;
  private pauses: Pause[] = [];

  constructor(readonly sound: TranscribedSound) {}

  advanceTo(after: Entry): Pause {
    const before = this.last;
    const seconds = before ? secondsBetween(this.sound.recording.spans, before.end, after.first) : after.start;
    const pause = { before, after, seconds };
    this.pauses.push(pause);
    this.last = after;
    return pause;
  }

  /** Where phrases are missing or added, any of the pauses around them may be what remains, or all of them. */
  takePauses(): Pause[] {
    const pauses = this.pauses.splice(0);
    const seconds = pauses.reduce((sum, pause) => sum + pause.seconds, 0);
    const whole = { before: pauses[0].before, after: pauses[pauses.length - 1].after, seconds };
    return pauses.length === 1 ? pauses : [whole, ...pauses];
  }
}

export class PauseComparison {
  readonly golden: Cursor;
  readonly actual: Cursor;
  /** Of the pauses before which no phrase had another length, so that there is no doubt about them. */
  readonly certain: ChangedPauses = new Map();
  private readonly sampleRate: number;
  private readonly bound: number;

  /** `control` gives `certain` of a run in which each phrase was made to last as long as the golden's. */
  constructor(
    golden: TranscribedSound,
    actual: TranscribedSound,
    private readonly tolerance: Tolerance | undefined,
    private readonly control: () => ChangedPauses | undefined,
  ) {
    this.golden = new Cursor(golden);
    this.actual = new Cursor(actual);
    this.sampleRate = recordingToPcm(golden.recording).sampleRate;
    this.bound = tolerance?.pause ?? 0;
  }

  /** The pause before the phrases to which both cursors have been advanced. */
  compare(context: Context): PauseChange[] {
    const [goldenPauses, actualPauses] = [this.golden.takePauses(), this.actual.takePauses()];
    const [was, is] = [goldenPauses[0], actualPauses[0]];
    const change = goldenPauses
      .flatMap((one) => actualPauses.map((other) => Math.abs(other.seconds - one.seconds)))
      .reduce((least, each) => Math.min(least, each));
    if (!was.before && !is.before && goldenPauses.length + actualPauses.length === 2) {
      return this.compareFirst(was, is, context);
    }
    const held = context.lastWasSame ? this.compareHeldLevel(was, is) : [];
    const differs = change > NOTHING && !this.follows(was, is, change, context);
    const { index } = was.after;
    if (context.jitter < TIMER_JITTER) this.certain.set(index, differs ? [was, is] : undefined);

    const control = context.jitter >= TIMER_JITTER && change > NOTHING ? this.control() : undefined;
    if (!control?.has(index)) return differs ? [...held, this.changeOf(was, is, change)] : held;
    const pauses = control.get(index);
    if (!pauses) return held;
    const ownChange = Math.abs(pauses[1].seconds - pauses[0].seconds);
    return [...held, this.changeOf(was, { ...is, seconds: pauses[1].seconds }, ownChange)];
  }

  /** The silence in which the recording ends. It may keep its length, or last to the same moment. */
  compareLast({ jitter, lastWasSame }: Omit<Context, 'decodingTime'>): PauseChange[] {
    const [was, is] = [this.golden, this.actual].map((cursor) => cursor.advanceTo(endOf(cursor.sound)));
    if (was.before?.playing || is.before?.playing || was.before?.cut !== is.before?.cut) return [];
    const held = lastWasSame ? this.compareHeldLevel(was, is) : [];
    const change = Math.abs(is.seconds - was.seconds);
    const endsAtSameMoment = Math.abs(is.after.start - was.after.start) <= Math.max(SAME_MOMENT, jitter);
    if (change <= (lastWasSame ? NOTHING : SAME_MOMENT) || endsAtSameMoment) return held;
    const isTolerated = Math.round(change * this.sampleRate) <= toSamples(this.tolerance?.length, this.sampleRate);
    return [...held, { described: otherPause(was, is, 'that ends the sound'), isTolerated }];
  }

  private changeOf(was: Pause, is: Pause, change: number): PauseChange {
    return {
      described: otherPause(was, is, `before ${nameOf(is.after)}`),
      isTolerated: change <= this.bound + NOTHING,
    };
  }

  private compareFirst({ after: was }: Pause, { after: is }: Pause, { decodingTime }: Context): PauseChange[] {
    const { sampleRate, tolerance, bound } = this;
    const moved = Math.abs(is.start - was.start);
    // Where the DAC already runs, the silence is in the WAV, and no part of it is free.
    const samples = Math.abs(is.first - was.first);
    if (moved <= FREE_START + ROUNDING && samples <= sampleRate * decodingTime) return [];
    const allowedSamples = Math.max(toSamples(tolerance?.shift, sampleRate), sampleRate * bound);
    const described =
      moved > ROUNDING
        ? otherStart(was, is)
        : otherPlaying(was, is, `comes after ${is.first} samples of silence instead of ${was.first}`);
    return [{ described, isTolerated: moved <= allowedStart(tolerance, sampleRate) && samples <= allowedSamples }];
  }

  /** After speech of another length a phrase may keep its pause, or keep its start, as one does that answers a key. */
  private follows(was: Pause, is: Pause, change: number, { jitter, decodingTime }: Context): boolean {
    // Joined phrases stay joined, and a pause too short to hold a wait has no jitter.
    if ((was.seconds === 0) !== (is.seconds === 0)) return false;
    const waits = Math.max(was.seconds, is.seconds) >= TIMER_JITTER;
    const slack = Math.max(decodingTime, waits ? jitter : Math.min(jitter, SAME_MOMENT));
    const keepsStart = Math.abs(is.after.start - was.after.start) <= Math.max(slack, this.bound);
    return change <= slack || (jitter >= TIMER_JITTER && waits && keepsStart);
  }

  /** A firmware may leave the DAC at its last level, and then a pause is not all zeros. */
  private compareHeldLevel(was: Pause, is: Pause): PauseChange[] {
    if (!was.before || !is.before) return [];
    const goldenHeld = heldAfter(this.golden.sound.recording, was.before, was.after.first);
    const actualHeld = heldAfter(this.actual.sound.recording, is.before, is.after.first);
    const longer = is.after.first - is.before.end - (was.after.first - was.before.end);
    if (Math.abs(actualHeld - goldenHeld) <= Math.abs(longer)) return [];
    const what = `leaves the DAC at its last level for ${actualHeld} samples instead of ${goldenHeld}`;
    return [{ described: otherPlaying(was.before, is.before, what), isTolerated: false }];
  }
}
