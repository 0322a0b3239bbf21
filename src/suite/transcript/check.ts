/** Judges a run against a golden that has a transcript. */
import type { Comparison } from '../../audio/compare/difference.ts';
import { compareWithGolden, type Golden } from '../../audio/compare/golden.ts';
import type { Tolerance } from '../../audio/compare/tolerance.ts';
import type { TranscriptEntry } from '../../simulation/transcript/entry.ts';
import type { CaseFailure } from '../results.ts';
import { alignPhrases, isSamePhrase } from './align.ts';
import {
  addedPhrase,
  type Described,
  missingPhrase,
  newData,
  otherEnd,
  otherPhrase,
  otherStart,
} from './differences.ts';
import { allowedStart, FREE_START } from './margins.ts';
import { compareByPhrase, type Differences } from './phrase-comparison.ts';
import { accountsFor, recordingOf, type TranscribedSound } from './transcribed-sound.ts';

export interface TranscriptCheck {
  failures: CaseFailure[];
  /** What the tolerance let pass, if nothing failed. */
  tolerated?: string;
}

/** New data and pauses are often meant, and touch many cases at once, so the other differences come first. */
function toFailures(differences: readonly Described[]): CaseFailure[] {
  const rank = ({ difference: { kind } }: Described): number => Number(kind === 'data' || kind === 'pause');
  return differences.toSorted((a, b) => rank(a) - rank(b)).map((described) => ({ kind: 'audio', ...described }));
}

const summarise = (list: readonly Described[]): string => list.map(({ message }) => message).join('; ');

export function checkTranscribed(
  actual: TranscribedSound,
  golden: Golden,
  goldenEntries: readonly TranscriptEntry[],
  tolerance?: Tolerance,
): TranscriptCheck {
  const whole = compareWithGolden(actual.recording, golden, tolerance);
  if (whole.passed) {
    const start = allowedStart(tolerance, golden.wav.sampleRate);
    const { failing, tolerated } = compareTranscripts(goldenEntries, actual.entries, whole, start);
    const remarks = [summarise(tolerated), whole.difference?.message].filter(Boolean).join('; ');
    return { failures: toFailures(failing), tolerated: (failing.length === 0 && remarks) || undefined };
  }

  const inSamples: CaseFailure = { kind: 'audio', message: whole.difference?.message ?? '' };
  const recording = recordingOf(golden);
  if (recording.spans.length === 0 || !accountsFor(goldenEntries, recording.samples)) {
    return {
      failures: [inSamples, { kind: 'golden', message: 'its golden transcript is not that of its golden WAV' }],
    };
  }
  const { failing, tolerated } = compareByPhrase({ recording, entries: goldenEntries }, actual, tolerance);
  const failures = toFailures(failing);
  // The parts were compared with pulses made from the golden WAV, so the golden digest must be that WAV's.
  const { difference: mismatch } = compareWithGolden(recording, golden);
  if (mismatch && failures.length > 0) {
    failures.push({
      kind: 'golden',
      message: `its golden PDM digest is not that of its golden WAV, from sample ${mismatch.sample}`,
    });
  }
  if (failures.length > 0) return { failures };
  const pauseExplains =
    tolerance?.pause !== undefined && !mismatch && tolerated.some(({ difference }) => difference.kind !== 'sound');
  return pauseExplains ? { failures, tolerated: summarise(tolerated) } : { failures: [inSamples] };
}

/** The samples have passed, which leaves what only a transcript knows: the labels, the data and the time. */
function compareTranscripts(
  golden: readonly TranscriptEntry[],
  actual: readonly TranscriptEntry[],
  { difference: toleratedInSamples }: Comparison,
  allowed: number,
): Differences {
  // Tolerated noise may part an unnamed sound in two.
  const [was, is] = [golden, actual].map((all) => all.filter(({ label }) => label !== null || !toleratedInSamples));
  const found: Differences = { failing: [], tolerated: [] };
  const { failing, tolerated } = found;
  let moved = 0;
  const compareStarts = (one: TranscriptEntry, other: TranscriptEntry): void => {
    const further = Math.abs(other.start - one.start - moved);
    moved = other.start - one.start;
    if (further > FREE_START) (further > allowed ? failing : tolerated).push(otherStart(one, other));
  };
  if (golden[0] && actual[0]) compareStarts(golden[0], actual[0]);
  for (const { golden: one, actual: other } of alignPhrases(was, is)) {
    if (!one || !other) {
      failing.push(one ? missingPhrase(one) : addedPhrase(other as TranscriptEntry));
      continue;
    }
    compareStarts(one, other);
    if (!isSamePhrase(one, other)) failing.push(otherPhrase(one, other));
    else if (one.data !== other.data) (toleratedInSamples ? tolerated : failing).push(newData(one, other));
    const lasts = toleratedInSamples || Math.abs(other.seconds - one.seconds) <= FREE_START;
    if (one.cut !== other.cut || !lasts) failing.push(otherEnd(one, other));
  }
  return found;
}
