/** Gives each note a voice. The decoder starts a note from silence, so a voice's last note must be over by then. */
import { carrierPeak, RELEASES, TICK_SAMPLES, VOICES } from './format.ts';

/** Times are in ticks. */
export interface TimedNote {
  start: number;
  gate: number;
  release: number;
  voice?: number;
}

/** A note that has sounded for less than this keeps its voice, and the new one is left out. */
const MIN_GATE_TICKS = 12;

/** How long each release takes from the highest level to none. */
const RELEASE_TICKS = RELEASES.map((retention) => {
  let ticks = 0;
  for (let level = carrierPeak(31); level >= TICK_SAMPLES; ticks++) level = Math.floor((level * retention) / 65536);
  return ticks;
});

export function endOf({ start, gate, release }: TimedNote): number {
  return start + gate + RELEASE_TICKS[release];
}

/** Hastens the note's release, and if that is not enough lets it go early. True if that takes more than a tick from it. */
function endBy(note: TimedNote, tick: number): boolean {
  while (note.release > 0 && endOf(note) > tick) note.release--;
  const excess = Math.max(0, endOf(note) - tick);
  note.gate -= excess;
  return excess > 1;
}

/** Sets `voice` on the notes that get one, which come by their starts and then by importance. Gives the count cut short. */
export function allocateVoices(notes: readonly TimedNote[]): number {
  const voices: TimedNote[] = [];
  let cutShort = 0;
  for (const note of notes) {
    // A silent voice is best, then the one that was let go first, then the one that has been held longest.
    const cost = (other: TimedNote): number => {
      if (endOf(other) <= note.start) return -2e9;
      if (other.start + other.gate <= note.start) return other.start + other.gate - 1e9;
      return note.start - other.start > MIN_GATE_TICKS ? other.start : Number.POSITIVE_INFINITY;
    };
    const costs = voices.length < VOICES ? [...voices.map(cost), -1.5e9] : voices.map(cost);
    const least = Math.min(...costs);
    if (least === Number.POSITIVE_INFINITY) continue;
    note.voice = costs.indexOf(least);
    if (voices[note.voice] && endBy(voices[note.voice], note.start)) cutShort++;
    voices[note.voice] = note;
  }
  return cutShort;
}
