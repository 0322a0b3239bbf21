/**
 * Compares a run whose sound differs with its golden, phrase by phrase and pause by pause. Every sample lies in one
 * or the other, so no difference can hide behind another.
 */
import type { Comparison } from '../../audio/compare/difference.ts';
import { compareWithGolden } from '../../audio/compare/golden.ts';
import { type Tolerance, toSamples } from '../../audio/compare/tolerance.ts';
import { recordingToPcm, secondsBetween } from '../../audio/dac-recording.ts';
import { pdmBlocks } from '../../audio/pdm/digest.ts';
import type { TranscriptEntry as Entry, ImposedLengths } from '../../simulation/transcript/entry.ts';
import type { Stretch } from '../../simulation/transcript/sound-finder.ts';
import { alignPhrases, isSamePhrase, type Pairing } from './align.ts';
import {
  addedPhrase,
  type Described,
  missingPhrase,
  newData,
  otherEnd,
  otherPhrase,
  otherPlaying,
  otherSound,
} from './differences.ts';
import { DECODING_TIME, FADE, ROUNDING, SAME_MOMENT, TIMER_JITTER } from './margins.ts';
import { type ChangedPauses, PauseComparison } from './pause-comparison.ts';
import { partOf, settingAt, type TranscribedSound } from './transcribed-sound.ts';

/** Between the two rates of speech. The DAC's rate over this, to a power of two, is the over-sampling factor. */
const TYPICAL_RATE = 9000;
/** How much longer than it was heard a phrase is made, whose end the golden does not know. */
const UNHEARD_PERIODS = 1 << 16;

export interface Differences {
  failing: Described[];
  tolerated: Described[];
}

export function compareByPhrase(
  golden: TranscribedSound,
  actual: TranscribedSound,
  tolerance?: Tolerance,
): Differences {
  return new PhraseComparison(golden, actual, tolerance);
}

const periodsOf = ({ first, end }: Stretch): number => end - first;
const endTime = ({ start, seconds }: Entry): number => start + seconds;

/** The lengths that would make each phrase with other data last as long as the golden's. */
function goldenLengths(pairings: readonly Pairing[]): ImposedLengths {
  const lengths: ImposedLengths = new Map();
  for (const { golden, actual } of pairings) {
    if (!actual?.label) continue;
    const list = lengths.get(actual.label) ?? [];
    const isOther = golden && golden.data !== actual.data;
    list.push(isOther ? periodsOf(golden) + (golden.cut || golden.playing ? UNHEARD_PERIODS : 0) : undefined);
    lengths.set(actual.label, list);
  }
  return lengths;
}

class PhraseComparison implements Differences {
  readonly failing: Described[] = [];
  readonly tolerated: Described[] = [];
  private readonly pairings: Pairing[];
  private readonly pauses: PauseComparison;
  private readonly sampleRate: number;
  private control?: { pauses: ChangedPauses | undefined };
  /** How far a time may be off as a mere consequence of the phrases that have differed so far. */
  private jitter = 0;
  private lastWasSame = true;

  constructor(
    private readonly golden: TranscribedSound,
    private readonly actual: TranscribedSound,
    private readonly tolerance?: Tolerance,
  ) {
    this.pairings = alignPhrases(golden.entries, actual.entries);
    this.pauses = new PauseComparison(golden, actual, tolerance, () => this.controlPauses());
    this.sampleRate = recordingToPcm(golden.recording).sampleRate;
    for (const { golden: was, actual: is } of this.pairings) {
      const gaps = [was && this.pauses.golden.advanceTo(was), is && this.pauses.actual.advanceTo(is)];
      const isJoined = gaps.some((pause) => pause?.seconds === 0);
      if (was && is) this.comparePair(was, is, isJoined);
      else this.noteOtherSpeech(was ? missingPhrase(was) : addedPhrase(is as Entry), true);
    }
    const last = this.pauses.compareLast({ jitter: this.jitter, lastWasSame: this.lastWasSame });
    for (const { described, isTolerated } of last) this.note(described, isTolerated);
  }

  /** What follows from new lengths is found by experiment: a pause that differs without them too has another cause. */
  private controlPauses(): ChangedPauses | undefined {
    if (!this.control) {
      const rerun = this.actual.rerun?.(goldenLengths(this.pairings));
      this.control = { pauses: rerun && new PhraseComparison(this.golden, rerun).pauses.certain };
    }
    return this.control.pauses;
  }

  private note(described: Described, isTolerated = false): void {
    (isTolerated ? this.tolerated : this.failing).push(described);
  }

  private noteOtherSpeech(described: Described, changesLength: boolean, isTolerated = false): void {
    this.note(described, isTolerated);
    const { golden, actual } = described.difference;
    const decoding = Math.min(DECODING_TIME, Math.abs((actual?.start ?? 0) - (golden?.start ?? 0)));
    this.jitter = Math.max(this.jitter, changesLength ? TIMER_JITTER : SAME_MOMENT + decoding);
    this.lastWasSame = false;
  }

  private comparePair(was: Entry, is: Entry, isJoined: boolean): void {
    const { jitter, lastWasSame } = this;
    const isSame = isSamePhrase(was, is) && was.data === is.data;
    const changes = this.pauses.compare({ jitter, lastWasSame, decodingTime: isSame ? 0 : DECODING_TIME });
    for (const { described, isTolerated } of changes) this.note(described, isTolerated);
    this.lastWasSame = true;

    const changesLength = Math.abs(was.seconds - is.seconds) > SAME_MOMENT;
    if (!isSamePhrase(was, is)) this.noteOtherSpeech(otherPhrase(was, is), changesLength);
    else if (!isSame) this.compareNewData(was, is, changesLength);
    else this.compareSameData(was, is, isJoined && !lastWasSame ? this.glideInto(is) : 0);
  }

  /** The periods in which over-sampling glides into a phrase from the last sample of the one that it is joined to. */
  private glideInto({ first }: Entry): number {
    const { sampleRate } = settingAt(this.actual.recording, first);
    return 2 ** Math.max(0, Math.round(Math.log2(sampleRate / TYPICAL_RATE))) - 1;
  }

  /** The samples cannot be compared, so all else that is known of the phrase is. */
  private compareNewData(was: Entry, is: Entry, changesLength: boolean): void {
    if (was.cut !== is.cut) this.note(otherEnd(was, is));
    else if (is.cut) this.compareCuts(was, is, DECODING_TIME);
    const comparison = this.tolerance && this.compareSamples(was, is);
    this.noteOtherSpeech(newData(was, is), changesLength, comparison?.passed && comparison.difference !== undefined);
    const settings = ({ recording }: TranscribedSound, { first, voice }: Entry): string =>
      [`${settingAt(recording, first).bits} bits`, voice ?? []].flat().join(' and ');
    const [before, now] = [settings(this.golden, was), settings(this.actual, is)];
    if (before !== now) this.note(otherPlaying(was, is, `is played with ${now}, instead of ${before}`));
  }

  private compareSameData(was: Entry, is: Entry, glide: number): void {
    const isWhole = [was, is].every(({ cut, playing }) => !cut && !playing);
    const endsAlike = isWhole || (was.cut === is.cut && periodsOf(was) === periodsOf(is));
    if (!endsAlike) this.compareEnds(was, is);
    const fade = was.cut || is.cut ? Math.ceil(FADE * this.sampleRate) : 0;
    const shared = Math.min(periodsOf(was), periodsOf(is)) - fade;
    const [goldenPart, actualPart] = [was, is].map(({ first, end }) => ({
      first: first + glide,
      end: endsAlike ? end : first + shared,
    }));
    if (periodsOf(goldenPart) <= 0 || periodsOf(actualPart) <= 0) return;
    const { passed, difference } = this.compareSamples(goldenPart, actualPart);
    if (!difference) return;
    const offset = secondsBetween(this.actual.recording.spans, is.first, actualPart.first + difference.sample);
    this.note(otherSound(was, is, difference, is.start + offset), passed);
    this.lastWasSame = false;
  }

  private compareSamples(was: Stretch, is: Stretch): Comparison {
    const golden = partOf(this.golden.recording, was.first, was.end);
    const actual = partOf(this.actual.recording, is.first, is.end);
    return compareWithGolden(actual, { wav: recordingToPcm(golden), pdm: pdmBlocks(golden) }, this.tolerance);
  }

  /** The two have the same data, and at least one of them is not whole. */
  private compareEnds(was: Entry, is: Entry): void {
    if (was.cut && is.cut) {
      this.compareCuts(was, is, 0);
      return;
    }
    // The run hears less of a last phrase that began later.
    const [shorter, longer] = was.seconds < is.seconds ? [was, is] : [is, was];
    const surplus = endTime(longer) - endTime(shorter);
    const endsWithRun = shorter.playing && (longer.playing ? Math.abs(surplus) : surplus) <= SAME_MOMENT;
    if (was.cut || is.cut || !endsWithRun) this.noteOtherSpeech(otherEnd(was, is), true);
  }

  /** A cut comes a fixed time into the phrase, or at a fixed moment, wherever the phrase then is. */
  private compareCuts(was: Entry, is: Entry, decodingTime: number): void {
    const longer = Math.abs(is.seconds - was.seconds);
    const moved = Math.min(longer, Math.abs(endTime(is) - endTime(was)));
    const slack = Math.max(this.jitter, decodingTime);
    if (slack > 0 && moved <= slack + ROUNDING) return;
    const allowed = toSamples(this.tolerance?.length, this.sampleRate);
    this.note(otherEnd(was, is), Math.abs(periodsOf(is) - periodsOf(was)) <= allowed);
  }
}
