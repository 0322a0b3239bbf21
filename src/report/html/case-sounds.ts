/** The sounds of a failed case: golden, actual and their difference, to play and to see. */
import { classifyDifference } from '../../audio/compare/classify.ts';
import { subtract } from '../../audio/compare/subtract.ts';
import { MAX_SAMPLE_RATE } from '../../audio/resample.ts';
import { amplify, type Pcm, peakOf, secondsOf, toPcm } from '../../audio/sound.ts';
import { readPcm } from '../../audio/wav/read.ts';
import type { CaseResult } from '../../suite/results.ts';
import type { Extent, PhraseDifference } from '../../suite/transcript/differences.ts';
import { InputError } from '../../support/errors.ts';
import { audioSwitcher, type Track } from './audio-switcher.ts';
import { type Content, type Html, html } from './markup.ts';
import { closeUp } from './plots.ts';

/** Of a longer sound the page holds an excerpt: at 8 kHz, from one to ten seconds as its room allows. */
const MIN_EXCERPT_SAMPLES = 8000;
const MAX_EXCERPT_SAMPLES = 80_000;
/** About what three sounds and their pictures take in the page. */
const BYTES_PER_SAMPLE = 14;
/** The share of an excerpt that comes before the first difference. */
const LEAD_IN = 0.1;
/** Browsers play nothing slower. */
const MIN_SAMPLE_RATE = 3000;
const AUDIBLE_PEAK = 0.25;

function load(name: string, file: string | undefined, problems: string[]): Track | undefined {
  if (file === undefined) return undefined;
  try {
    const sound = readPcm(file);
    if (sound.sampleRate >= MIN_SAMPLE_RATE && sound.sampleRate <= MAX_SAMPLE_RATE)
      return { name, sound, pinned: true };
    problems.push(`${file}: a browser cannot play its rate of ${sound.sampleRate} Hz`);
  } catch (error) {
    // A merged report may name files that stayed on another machine.
    if (!(error instanceof InputError)) throw error;
    problems.push(error.message);
  }
  return undefined;
}

function excerpt({ samples, sampleRate }: Pcm, offset: number, seconds: number): Pcm {
  const start = Math.round(offset * sampleRate);
  const part = samples.subarray(start, start + Math.round(seconds * sampleRate));
  return { samples: part.length > 0 ? part : new Int16Array(1), sampleRate };
}

async function differenceTrack(golden: Pcm, actual: Pcm): Promise<Track> {
  const difference = await subtract(actual, golden);
  const peak = peakOf(difference.samples);
  // Whole steps of 6 dB bring a faint difference up to where it can be heard and seen.
  const doublings = peak === 0 ? 0 : Math.max(0, Math.floor(Math.log2(AUDIBLE_PEAK / peak)));
  const caption = peak === 0 ? 'none' : doublings > 0 && `amplified by ${6 * doublings} dB`;
  return { name: 'Difference', caption, sound: toPcm(amplify(difference, 2 ** doublings)), pinned: true };
}

/** The WAV files of a failed case, which give a player for the whole of it or for one difference. */
export class CaseSounds {
  readonly notes: Html[];
  private readonly golden: Track | undefined;
  private readonly actual: Track | undefined;

  constructor({ goldenWav, actualWav }: CaseResult) {
    const problems: string[] = [];
    this.golden = load('Golden', goldenWav, problems);
    this.actual = load('Actual', actualWav, problems);
    this.notes = problems.map((problem) => html`<p class="note">${problem}</p>`);
  }

  whole(player: Player): Promise<Content> {
    return compareTracks(this.golden, this.actual, player, { start: 0, showsSamples: true });
  }

  /** Only the same data has samples that can be set against each other. */
  ofDifference({ kind, golden, actual }: PhraseDifference, player: Player): Promise<Content> {
    const part = (track: Track | undefined, range: Extent | undefined): Track | undefined =>
      track &&
      range && { ...track, sound: { ...track.sound, samples: track.sound.samples.subarray(range.first, range.end) } };
    const { start = 0 } = actual ?? golden ?? {};
    const view = { start, showsSamples: kind === 'sound', showsEnd: kind === 'cut' || kind === 'pause' };
    return compareTracks(part(this.golden, golden), part(this.actual, actual), player, view);
  }
}

export interface Player {
  id: string;
  name: string;
  /** Its share of the page, in bytes. */
  room: number;
}

interface View {
  /** What the clock shows at the first sample. */
  start: number;
  /** With their difference as a third track, and a close-up. */
  showsSamples: boolean;
  /** An excerpt is taken from the end rather than the beginning. */
  showsEnd?: boolean;
}

async function compareTracks(
  golden: Track | undefined,
  actual: Track | undefined,
  { id, name, room }: Player,
  { start, showsSamples, showsEnd }: View,
): Promise<Content> {
  const wholes = [golden, actual].filter((track) => track !== undefined);
  if (wholes.length === 0) return undefined;

  const difference = showsSamples && golden && actual ? classifyDifference(golden.sound, actual.sound) : undefined;
  const lengths = wholes.map(({ sound }) => secondsOf(sound));
  const total = Math.max(...lengths);
  const excerptSamples = Math.max(MIN_EXCERPT_SAMPLES, Math.min(MAX_EXCERPT_SAMPLES, room / BYTES_PER_SAMPLE));
  const seconds = Math.min(total, excerptSamples / Math.max(...wholes.map(({ sound }) => sound.sampleRate)));
  const focus = showsEnd ? Math.min(...lengths) - seconds / 2 : (difference?.seconds ?? 0) - LEAD_IN * seconds;
  const offset = Math.max(0, Math.min(total - seconds, focus));
  const tracks = wholes.map((track): Track => ({ ...track, sound: excerpt(track.sound, offset, seconds) }));
  if (showsSamples && golden && actual) tracks.push(await differenceTrack(tracks[0].sound, tracks[1].sound));

  const heading = seconds < total && html`<span class="note">An excerpt of ${total.toFixed(1)} s of sound</span>`;
  const mark = difference && start + difference.seconds;
  return html`
    ${audioSwitcher({ id, name, heading, tracks, chosen: wholes.length - 1, offset: start + offset, mark })}
    ${golden && actual && difference && difference.kind !== 'sample-rate' && closeUp(golden.sound.samples, actual.sound.samples, difference.sample)}`;
}
