/**
 * Compares a run whose sound differs with its golden, phrase by phrase and pause by pause. Every sample lies in one
 * or the other, so no difference can hide behind another.
 */
import type { Comparison } from '../../audio/compare/difference.ts';
import { compareWithGolden } from '../../audio/compare/golden.ts';
import { type Tolerance, toSamples } from '../../audio/compare/tolerance.ts';
import { recordingToPcm, secondsBetween } from '../../audio/dac-recording.ts';
import { pdmBlocks } from '../../audio/pdm/digest.ts';
import { type TranscriptEntry as Entry, nameOf } from '../../simulation/transcript/entry.ts';
import { alignPhrases, isSamePhrase } from './align.ts';
import {
  addedPhrase,
  type Described,
  missingPhrase,
  newData,
  otherEnd,
  otherPause,
  otherPhrase,
  otherPlaying,
  otherSound,
  otherStart,
  type Pause,
} from './differences.ts';
import { endOf, heldAfter, partOf, settingAt, type TranscribedSound } from './transcribed-sound.ts';

/** All in seconds. The WAV does not hold the time before its first sample, so that may change by this much. */
export const FREE_START = 0.02;
/** After a phrase of another length, a firmware's timer or polling loop is met at another point of its period. */
const TIMER_JITTER = 0.02;
/** What new data can add to the pause before it, while the decoder fills the buffer. */
const DECODING_TIME = 0.005;
/** Moments this close are the same moment, met at another point of a DAC period. */
const SAME_MOMENT = 0.001;
/** The end of a stopped phrase, which fades, and so is not the same as those samples of a longer one. */
const FADE = 0.01;
/** The rounding of a time in the golden. */
export const ROUNDING = 0.0001;
/** Between the two rates of speech. The DAC's rate over this, to a power of two, is the over-sampling factor. */
const TYPICAL_RATE = 9000;

export interface Findings {
  differences: Described[];
  tolerated: Described[];
}

export function compareByPhrase(golden: TranscribedSound, actual: TranscribedSound, tolerance?: Tolerance): Findings {
  return new PhraseComparison(golden, actual, tolerance);
}

/** How far the start of the first sound may move. */
export function allowedStart(tolerance: Tolerance | undefined, sampleRate: number): number {
  return Math.max(FREE_START + toSamples(tolerance?.shift, sampleRate) / sampleRate, tolerance?.pause ?? 0) + ROUNDING;
}

const endTime = ({ start, seconds }: Entry): number => start + seconds;

/** Goes through one side, and gathers the pauses since the last phrase that both sides have. */
class Cursor {
  last: Entry | undefined;
  pauses: Pause[] = [];

  constructor(readonly sound: TranscribedSound) {}

  advanceTo(after: Entry): void {
    const before = this.last;
    const seconds = before ? secondsBetween(this.sound.recording.spans, before.end, after.first) : after.start;
    this.pauses.push({ before, after, seconds });
    this.last = after;
  }

  /** Where phrases are missing or added, any of the pauses around them may be what remains, or all of them. */
  takePauses(): Pause[] {
    const { pauses } = this;
    this.pauses = [];
    const seconds = pauses.reduce((sum, pause) => sum + pause.seconds, 0);
    const whole = { before: pauses[0].before, after: pauses[pauses.length - 1].after, seconds };
    return pauses.length === 1 ? pauses : [whole, ...pauses];
  }
}

class PhraseComparison implements Findings {
  readonly differences: Described[] = [];
  readonly tolerated: Described[] = [];
  private readonly golden: Cursor;
  private readonly actual: Cursor;
  private readonly sampleRate: number;
  /** How far a time may be off as a mere consequence of the phrases that have differed so far. */
  private jitter = 0;
  private lastWasSame = true;

  constructor(
    golden: TranscribedSound,
    actual: TranscribedSound,
    private readonly tolerance?: Tolerance,
  ) {
    this.golden = new Cursor(golden);
    this.actual = new Cursor(actual);
    this.sampleRate = recordingToPcm(golden.recording).sampleRate;
    for (const { golden: was, actual: is } of alignPhrases(golden.entries, actual.entries)) {
      if (was) this.golden.advanceTo(was);
      if (is) this.actual.advanceTo(is);
      if (was && is) this.comparePair(was, is);
      else this.noteOtherSpeech(was ? missingPhrase(was) : addedPhrase(is as Entry), true);
    }
    this.compareLastPause();
  }

  private noteOtherSpeech(difference: Described, changesLength: boolean, list = this.differences): void {
    list.push(difference);
    this.jitter = Math.max(this.jitter, changesLength ? TIMER_JITTER : SAME_MOMENT);
    this.lastWasSame = false;
  }

  private comparePair(was: Entry, is: Entry): void {
    const [goldenPauses, actualPauses] = [this.golden.takePauses(), this.actual.takePauses()];
    const isSame = isSamePhrase(was, is) && was.data === is.data;
    const changesLength = Math.abs(was.seconds - is.seconds) > ROUNDING;
    this.comparePause(goldenPauses, actualPauses, isSame ? 0 : DECODING_TIME);
    // Over-sampling glides into a phrase from the last sample of the one that it is joined to.
    const joinsOther = !this.lastWasSame && [...goldenPauses, ...actualPauses].some(({ seconds }) => seconds === 0);
    const factor =
      2 ** Math.round(Math.log2(settingAt(this.actual.sound.recording, is.first).sampleRate / TYPICAL_RATE));
    this.lastWasSame = true;

    if (!isSamePhrase(was, is)) this.noteOtherSpeech(otherPhrase(was, is), changesLength);
    else if (!isSame) this.compareNewData(was, is, changesLength);
    else this.compareSameData(was, is, joinsOther ? Math.max(0, factor - 1) : 0);
  }

  /** The samples cannot be compared, so all else that is known of the phrase is. */
  private compareNewData(was: Entry, is: Entry, changesLength: boolean): void {
    const comparison = this.tolerance && this.compareSamples(was, is);
    const isTolerated = comparison?.passed && comparison.difference;
    this.noteOtherSpeech(newData(was, is), changesLength, isTolerated ? this.tolerated : this.differences);
    if (was.cut !== is.cut || (is.cut && !this.isCutAlike(was, is))) this.differences.push(otherEnd(was, is));
    const [before, now] = [this.golden, this.actual].map(({ sound, last }) => {
      const { first, voice } = last as Entry;
      return [`${settingAt(sound.recording, first).bits} bits`, voice ?? []].flat().join(' and ');
    });
    if (before !== now) this.differences.push(otherPlaying(was, is, `is played with ${now}, instead of ${before}`));
  }

  private compareSameData(was: Entry, is: Entry, glide: number): void {
    const shared = Math.min(was.end - was.first, is.end - is.first);
    const isPartial = [was, is].some(({ cut, playing }) => cut || playing);
    const endsAlike = was.cut === is.cut && was.end - was.first === is.end - is.first;
    let [goldenEnd, actualEnd] = [was.end, is.end];
    if (isPartial && !endsAlike) {
      this.compareEnds(was, is);
      const fade = was.cut || is.cut ? Math.ceil(FADE * this.sampleRate) : 0;
      [goldenEnd, actualEnd] = [was, is].map(({ first }) => first + shared - fade);
    }
    const goldenPart = { first: was.first + glide, end: goldenEnd };
    const actualPart = { first: is.first + glide, end: actualEnd };
    if (goldenPart.end <= goldenPart.first || actualPart.end <= actualPart.first) return;
    const { passed, difference } = this.compareSamples(goldenPart, actualPart);
    if (!difference) return;
    const offset = secondsBetween(this.actual.sound.recording.spans, is.first, actualPart.first + difference.sample);
    const described = otherSound(was, is, difference, is.start + offset);
    (passed ? this.tolerated : this.differences).push(described);
    this.lastWasSame = false;
  }

  private compareSamples(was: Pick<Entry, 'first' | 'end'>, is: Pick<Entry, 'first' | 'end'>): Comparison {
    const golden = partOf(this.golden.sound.recording, was.first, was.end);
    const actual = partOf(this.actual.sound.recording, is.first, is.end);
    return compareWithGolden(actual, { wav: recordingToPcm(golden), pdm: pdmBlocks(golden) }, this.tolerance);
  }

  /** The two have the same data, and at least one of them is not whole. */
  private compareEnds(was: Entry, is: Entry): void {
    const [shorter, longer] = was.seconds < is.seconds ? [was, is] : [is, was];
    const lost = longer.seconds - shorter.seconds;
    const beganLater = shorter.start - longer.start;
    const unexplained = longer.playing ? Math.abs(lost - beganLater) : lost - beganLater;
    if (shorter.playing && !shorter.cut && !longer.cut && unexplained <= SAME_MOMENT) return;
    if (!was.cut || !is.cut || !this.isCutAlike(was, is)) this.noteOtherSpeech(otherEnd(was, is), true);
    else if (this.jitter === 0) this.tolerated.push(otherEnd(was, is));
  }

  /** A cut comes at a fixed moment, or a fixed time into the phrase, and may move as the start of a phrase may. */
  private isCutAlike(was: Entry, is: Entry): boolean {
    const slack = Math.max(this.jitter, this.tolerance?.pause ?? 0);
    const moved = Math.min(Math.abs(is.seconds - was.seconds), Math.abs(endTime(is) - endTime(was)));
    return slack > 0 && moved <= slack + ROUNDING;
  }

  private comparePause(goldenPauses: Pause[], actualPauses: Pause[], decodingTime: number): void {
    const [was, is] = [goldenPauses[0], actualPauses[0]];
    const change = Math.min(
      ...goldenPauses.flatMap((one) => actualPauses.map((other) => Math.abs(other.seconds - one.seconds))),
    );
    const isFirst = !was.before && !is.before && goldenPauses.length + actualPauses.length === 2;
    if (isFirst) {
      this.compareFirstPause(was, is, decodingTime);
      return;
    }
    if (this.lastWasSame) this.compareHeldLevel(was, is);
    if (change < 1e-9 || this.followsFromEarlier(was, is, change, decodingTime)) return;
    const isTolerated = change <= (this.tolerance?.pause ?? 0) + 1e-9;
    (isTolerated ? this.tolerated : this.differences).push(otherPause(was, is, `before ${nameOf(is.after)}`));
  }

  private compareFirstPause(was: Pause, is: Pause, decodingTime: number): void {
    const { sampleRate, tolerance } = this;
    const moved = Math.abs(is.seconds - was.seconds);
    // Where the DAC already runs, the silence is in the WAV, and no part of it is free.
    const samples = Math.abs(is.after.first - was.after.first);
    const allowedSamples = Math.max(
      toSamples(tolerance?.shift, sampleRate),
      sampleRate * Math.max(decodingTime, tolerance?.pause ?? 0),
    );
    const [start, pause] = [
      otherStart(was.after, is.after),
      otherPlaying(
        was.after,
        is.after,
        `comes after ${is.after.first} samples of silence instead of ${was.after.first}`,
      ),
    ];
    if (moved > allowedStart(tolerance, sampleRate)) this.differences.push(start);
    else if (samples > allowedSamples) this.differences.push(moved > ROUNDING ? start : pause);
    else if (moved > FREE_START + ROUNDING || samples > 0) this.tolerated.push(start);
  }

  /** After other speech a phrase may keep its pause, or keep its start, as one does that answers a key. */
  private followsFromEarlier(was: Pause, is: Pause, change: number, decodingTime: number): boolean {
    // Joined phrases stay joined, and a pause too short to hold a wait has no jitter.
    if ((was.seconds === 0) !== (is.seconds === 0)) return false;
    const waits = Math.max(was.seconds, is.seconds) >= TIMER_JITTER;
    const slack = Math.max(decodingTime, waits ? this.jitter : Math.min(this.jitter, SAME_MOMENT));
    const keepsStart = Math.abs(is.after.start - was.after.start) <= Math.max(slack, this.tolerance?.pause ?? 0);
    return change <= slack || (this.jitter > 0 && waits && keepsStart);
  }

  /** A firmware may leave the DAC at its last level, and then a pause is not all zeros. */
  private compareHeldLevel(was: Pause, is: Pause): void {
    if (!was.before || !is.before) return;
    const goldenHeld = heldAfter(this.golden.sound.recording, was.before, was.after.first);
    const actualHeld = heldAfter(this.actual.sound.recording, is.before, is.after.first);
    const longer = is.after.first - is.before.end - (was.after.first - was.before.end);
    if (Math.abs(actualHeld - goldenHeld) <= Math.abs(longer)) return;
    const what = `leaves the DAC at its last level for ${actualHeld} samples instead of ${goldenHeld}`;
    this.differences.push(otherPlaying(was.before, is.before, what));
  }

  /** The silence in which the recording ends. It may keep its length, or last to the same moment. */
  private compareLastPause(): void {
    const [was, is] = [this.golden, this.actual].map((cursor) => {
      cursor.advanceTo(endOf(cursor.sound));
      return cursor.pauses[cursor.pauses.length - 1];
    });
    if (was.before?.playing || is.before?.playing || was.before?.cut !== is.before?.cut) return;
    if (this.lastWasSame) this.compareHeldLevel(was, is);
    const samples = Math.round(Math.abs(is.seconds - was.seconds) * this.sampleRate);
    const slack = this.lastWasSame ? 0 : SAME_MOMENT * this.sampleRate;
    if (samples <= slack || Math.abs(is.after.start - was.after.start) <= Math.max(SAME_MOMENT, this.jitter)) return;
    const isTolerated = samples <= toSamples(this.tolerance?.length, this.sampleRate);
    (isTolerated ? this.tolerated : this.differences).push(otherPause(was, is, 'that ends the sound'));
  }
}
