/** From a Standard MIDI file to a phrase. */

import { InputError } from '../../support/errors.ts';
import { plural } from '../../support/plural.ts';
import { NATURAL_VOICE, type SampleRate } from '../coder.ts';
import { BitWriter } from '../phrase/bits.ts';
import { MAX_PHRASE_SAMPLES, packPhrase } from '../phrase/header.ts';
import { PhraseReader } from '../phrase/reader.ts';
import { allocateVoices, endOf, type TimedNote } from './allocate.ts';
import { fm } from './decoder.ts';
import { COUNT_WIDTHS, GAIN_BITS, INSTRUMENTS, NOTE_FIELDS, type NoteFields, TICK_SAMPLES, VOICES } from './format.ts';
import { type MidiNote, readMidi } from './midi.ts';
import { depthOf, timbreOf } from './timbre.ts';

export interface TuneOptions {
  sampleRate: SampleRate;
  /** In dB, from the usual peak of −6 dBFS. */
  gain?: number;
  /** Starts with the first note. */
  trim?: boolean;
}

export interface EncodedTune {
  words: Uint16Array;
  /** What was left out or changed, a sentence for each kind. */
  remarks: string[];
}

type Note = TimedNote & Omit<NoteFields, 'voice'>;

/** Pitch and tempo follow the rate that the PLL really gives. */
const TRUE_RATES: Record<SampleRate, number> = { 8000: 8000, 10000: 9984 };
/** Below A0 a phase step is too coarse for the pitch, and above G#7 a note nears half the sample rate. */
const [LOWEST_PITCH, HIGHEST_PITCH] = [21, 104];
const MAX_COUNT = 60_000;
const USUAL_PEAK = 16_384;
const MAX_PEAK = 32_000;
const UNIT_GAIN = 4096;

function intoRange(pitch: number): number {
  if (pitch < LOWEST_PITCH) return intoRange(pitch + 12);
  return pitch > HIGHEST_PITCH ? intoRange(pitch - 12) : pitch;
}

function toNote(note: MidiNote, rate: number, origin: number, loudest: number): Note {
  const toTick = (seconds: number): number => Math.round(((seconds - origin) * rate) / TICK_SAMPLES);
  const frequency = (440 * 2 ** ((intoRange(note.pitch) - 69) / 12)) / rate;
  const step = Math.round(frequency * 65536);
  const octave = Math.floor(Math.log2(step / 128));
  const timbre = timbreOf(note.program);
  const start = toTick(note.start);
  return {
    start,
    gate: Math.min(Math.max(toTick(note.end) - start, 1), MAX_COUNT),
    instrument: Object.keys(INSTRUMENTS).indexOf(timbre.instrument),
    octave,
    fraction: Math.min(Math.round((4 * step) / 2 ** octave) - 512, 511),
    depth: depthOf(timbre, note.velocity, frequency),
    level: Math.max(1, Math.round(((2 ** NOTE_FIELDS.level - 1) * note.loudness) / loudest)),
    release: timbre.release,
  };
}

function writeStream(notes: readonly Note[], ticks: number, gain: number): Uint16Array {
  const stream = new BitWriter();
  const writeCount = (count: number): void => {
    const choice = COUNT_WIDTHS.findIndex((width) => count < 2 ** width);
    if (choice < 0) throw new InputError('no note starts for over three minutes; split the tune there');
    stream.write(choice, 2);
    stream.write(count, COUNT_WIDTHS[choice]);
  };
  stream.write(gain, GAIN_BITS);
  let now = 0;
  for (const note of notes) {
    writeCount(note.start - now);
    for (const [name, width] of Object.entries(NOTE_FIELDS)) stream.write(Reflect.get(note, name), width);
    writeCount(note.gate);
    now = note.start;
  }
  writeCount(ticks - now);
  return stream.toWords();
}

/** The gain that brings the tune's highest sample to `peak`, found by playing it. */
function gainFor(peak: number, stream: Uint16Array, length: { samples: number; sampleRate: SampleRate }): number {
  let highest = 1;
  const measure = (sample: number): void => {
    highest = Math.max(highest, Math.abs(sample));
  };
  fm.decode(new PhraseReader(stream, length), measure, NATURAL_VOICE);
  return Math.min(Math.floor((UNIT_GAIN * peak) / (highest + 8)), 2 ** GAIN_BITS - 1);
}

/** Among notes that start together, the tune's top line matters most, then its bass, then the louder ones. */
function byImportance(notes: Note[]): Note[] {
  const pitchOf = ({ octave, fraction }: Note): number => 512 * octave + fraction;
  const ranked = notes.toSorted((a, b) => a.start - b.start || pitchOf(b) - pitchOf(a));
  const isOuter = ranked.map(
    ({ start }, index) => ranked[index - 1]?.start !== start || ranked[index + 1]?.start !== start,
  );
  return ranked
    .map((note, index) => ({ note, weight: isOuter[index] ? 64 : note.level }))
    .sort((a, b) => a.note.start - b.note.start || b.weight - a.weight)
    .map(({ note }) => note);
}

export function encodeTune(midi: Uint8Array, { sampleRate, gain = 0, trim }: TuneOptions): EncodedTune {
  const { notes: source, drumNotes, shapedNotes } = readMidi(midi);
  if (source.length === 0)
    throw new InputError(`it has no notes${drumNotes > 0 ? ' but drums, which fm does not play' : ''}`);
  const loudest = source.reduce((most, { loudness }) => Math.max(most, loudness), 0);
  const origin = trim ? source[0].start : 0;
  const wanted = byImportance(source.map((note) => toNote(note, TRUE_RATES[sampleRate], origin, loudest)));
  const cutShort = allocateVoices(wanted);
  const notes = wanted.filter(({ voice }) => voice !== undefined);

  const ticks = notes.reduce((last, note) => Math.max(last, endOf(note)), 0);
  const length = { samples: ticks * TICK_SAMPLES, sampleRate };
  if (length.samples > MAX_PHRASE_SAMPLES) {
    throw new InputError(
      `the tune lasts over ${Math.floor(MAX_PHRASE_SAMPLES / sampleRate / 60)} minutes, which is the limit`,
    );
  }
  const peak = USUAL_PEAK * 10 ** (gain / 20);
  const tuneGain = gainFor(Math.min(peak, MAX_PEAK), writeStream(notes, ticks, UNIT_GAIN), length);

  const counts: [number, string][] = [
    [drumNotes, 'of drums left out, since fm has none'],
    [wanted.length - notes.length, `left out, since only ${VOICES} can sound at once`],
    [cutShort, `cut short, since only ${VOICES} can sound at once`],
    [source.filter(({ pitch }) => intoRange(pitch) !== pitch).length, 'moved by octaves into the range A0 to G#7'],
    [shapedNotes, 'played without the pitch bend or change of volume that comes after the start'],
  ];
  const remarks = counts.flatMap(([count, fate]) => (count > 0 ? `${plural(count, 'note')} ${fate}` : []));
  if (peak > MAX_PEAK) remarks.push(`a gain of ${gain} dB would clip, so the tune is just under full scale`);
  return { words: packPhrase({ coder: 'fm', ...length }, writeStream(notes, ticks, tuneGain)), remarks };
}
