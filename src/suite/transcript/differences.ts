/** The ways in which a run can differ from its golden transcript, and the words for each. */
import type { Difference } from '../../audio/compare/difference.ts';
import { formatSeconds } from '../../simulation/outcome.ts';
import { nameOf, type TranscriptEntry } from '../../simulation/transcript/entry.ts';

/** Where a difference lies in the golden, or in the run. */
export interface Extent {
  /** The index of the phrase in its transcript. For a pause, that of the phrase after it. */
  entry: number;
  /** The samples of the WAV from `first` to just before `end`, and the seconds from power-up to `first`. */
  first: number;
  end: number;
  start: number;
}

/** Plain JSON, since `report.json` holds it. */
export interface PhraseDifference {
  kind: 'phrase' | 'missing' | 'added' | 'data' | 'cut' | 'pause' | 'sound';
  /** The phrase in the run, or else in the golden. */
  label: string | null;
  golden?: Extent;
  actual?: Extent;
}

export interface Described {
  difference: PhraseDifference;
  message: string;
  /** The same words in every case that differs for the same reason. */
  cause: string;
}

type Entry = TranscriptEntry;

function describe(kind: PhraseDifference['kind'], golden?: Entry, actual?: Entry): PhraseDifference {
  const extentOf = ({ index, first, end, start }: Entry): Extent => ({ entry: index, first, end, start });
  const { label } = (actual ?? golden) as Entry;
  return { kind, label, golden: golden && extentOf(golden), actual: actual && extentOf(actual) };
}

const at = ({ start }: Entry): string => `at ${start.toFixed(3)} s`;

function formatSpan(seconds: number): string {
  if (seconds >= 1) return formatSeconds(seconds);
  return `${(1000 * seconds).toFixed(seconds < 0.001 ? 2 : 0)} ms`;
}

function change(was: number, is: number): string {
  return `(${formatSeconds(was)}, now ${formatSeconds(is)})`;
}

export function otherPhrase(golden: Entry, actual: Entry): Described {
  const sameData = golden.data === actual.data ? ', with the same speech data' : '';
  const instead = `where the golden has ${nameOf(golden)}${sameData}`;
  return {
    difference: describe('phrase', golden, actual),
    message: `said ${nameOf(actual)} ${at(actual)}, ${instead}`,
    cause: `said ${nameOf(actual)} ${instead}`,
  };
}

export function missingPhrase(golden: Entry): Described {
  const cause = `${nameOf(golden)} is missing`;
  return { difference: describe('missing', golden), message: `${cause}, which the golden has ${at(golden)}`, cause };
}

export function addedPhrase(actual: Entry): Described {
  return {
    difference: describe('added', undefined, actual),
    message: `said ${nameOf(actual)} ${at(actual)}, which the golden lacks`,
    cause: `said ${nameOf(actual)}, which the golden lacks`,
  };
}

/** The cause leaves out the lengths, which a cut or the speed may change from case to case. */
export function newData(golden: Entry, actual: Entry): Described {
  const cause = `${nameOf(actual)} has new speech data`;
  const isWhole = [golden, actual].every(({ cut, playing }) => !cut && !playing);
  const lengths = isWhole ? ` ${change(golden.seconds, actual.seconds)}` : '';
  return { difference: describe('data', golden, actual), message: `${cause} ${at(actual)}${lengths}`, cause };
}

export function otherEnd(golden: Entry, actual: Entry): Described {
  const ending = ({ cut, playing }: Entry): string =>
    cut ? 'is cut off' : playing ? 'is still playing when the run ends' : 'plays to its end';
  const name = nameOf(actual);
  const lengths = change(golden.seconds, actual.seconds);
  const comparison = `${actual.seconds > golden.seconds ? 'longer' : 'shorter'} by ${formatSpan(Math.abs(actual.seconds - golden.seconds))}`;
  const what =
    ending(golden) === ending(actual)
      ? `${ending(actual)}, and is ${comparison}`
      : `${ending(actual)}, where in the golden it ${ending(golden)}`;
  return {
    difference: describe('cut', golden, actual),
    message: `${name} ${at(actual)} ${what} ${lengths}`,
    cause: `${name} ${what}`,
  };
}

export function otherStart(golden: Entry, actual: Entry): Described {
  const moved = actual.start - golden.start;
  const how = `${formatSpan(Math.abs(moved))} ${moved > 0 ? 'later' : 'earlier'}`;
  return {
    difference: describe('pause', golden, actual),
    message: `${nameOf(actual)} starts ${how} ${change(golden.start, actual.start)}`,
    cause: `the sound starts ${how}`,
  };
}

/** A silence of one side, which reaches from the entry before it, if any, to the entry after it. */
export interface Pause {
  before?: Entry;
  after: Entry;
  seconds: number;
}

/** `where` is such as `before two`. The samples take in the phrases on both sides, so that the pause can be heard. */
export function otherPause(golden: Pause, actual: Pause, where: string): Described {
  const longer = actual.seconds - golden.seconds;
  const how = `${longer > 0 ? 'longer' : 'shorter'} by ${formatSpan(Math.abs(longer))}`;
  const [was, is] = [golden, actual].map(({ before, after }) => ({
    ...after,
    first: (before ?? after).first,
    start: (before ?? after).start,
  }));
  return {
    difference: describe('pause', was, is),
    message: `the pause ${where} ${at(actual.after)} is ${how} ${change(golden.seconds, actual.seconds)}`,
    cause: `a pause is ${how}`,
  };
}

/** `start` is the time of the first sample that differs. */
export function otherSound(golden: Entry, actual: Entry, { kind, message }: Difference, start: number): Described {
  const how = message.slice(message.indexOf(': ') + 2);
  // These come from a setting, which acts on whatever phrase is played.
  const isGeneral = kind === 'gain' || kind === 'sample-rate' || kind === 'pdm';
  const sameData = actual.label === null ? '' : ' from the same speech data';
  return {
    difference: describe('sound', golden, actual),
    message: `${nameOf(actual)} sounds different${sameData}, from ${formatSeconds(start)}: ${how}`,
    cause: isGeneral ? `the sound differs: ${how.split(';')[0]}` : `${nameOf(actual)} sounds different: ${how}`,
  };
}

/** For what is known without comparing samples. */
export function otherPlaying(golden: Entry, actual: Entry, what: string): Described {
  const name = nameOf(actual);
  return {
    difference: describe('sound', golden, actual),
    message: `${name} ${at(actual)} ${what}`,
    cause: `${name} ${what}`,
  };
}
