/** Makes the transcript of a run by watching the chip. It can be read at any moment, and changes no cycle. */
import { secondsBetween } from '../../audio/dac-recording.ts';
import { type Machine, TICKS_PER_SECOND } from '../../chip/index.ts';
import { countUpTo } from '../../support/sorted.ts';
import { canPlay, linkedPhrases } from '../../toolchain/linked-speech.ts';
import { findTalkLibrary } from '../../toolchain/talk-library.ts';
import type { Program } from '../program.ts';
import { DacClock } from './dac-clock.ts';
import { type ImposedLengths, type Said, saidOf, type TranscriptEntry } from './entry.ts';
import { PhraseIndex } from './phrase-index.ts';
import { type Reading, ReadProbe } from './read-probe.ts';
import { MIN_SILENCE_SECONDS, SoundFinder } from './sound-finder.ts';
import { type Playback, TalkProbe } from './talk-probe.ts';

type Untimed = Omit<TranscriptEntry, 'index' | 'start' | 'seconds'>;

/** Sound that begins later than this after a phrase was last read is not that phrase's. */
const MAX_DECODER_DELAY_SECONDS = 0.25;

const toMicroseconds = (seconds: number): number => Math.round(seconds * 1e6) / 1e6;

export class TranscriptRecorder {
  readonly phrases: PhraseIndex;
  private readonly clock: DacClock;
  private readonly talk: TalkProbe | undefined;
  private readonly reads: ReadProbe;
  private readonly sounds = new SoundFinder();

  constructor(
    private readonly machine: Machine,
    { firmware, dataRom, loadedPhrases = [] }: Program,
  ) {
    const { rom } = machine.state;
    const library = findTalkLibrary(firmware.rom);
    const isPlayer = firmware.symbols.has('player_speak_rest');
    this.phrases = new PhraseIndex({ rom, dataRom }, [...linkedPhrases(firmware), ...loadedPhrases]);
    this.clock = new DacClock(machine);
    this.talk = library && new TalkProbe(machine, library, this.phrases, this.clock, isPlayer);
    // What the library can play is taken to be for the library, which spares it the probes.
    const others = this.phrases.all.filter((phrase) => !library || !canPlay(this.phrases.roms, library, phrase));
    this.reads = new ReadProbe(machine, others, this.phrases, this.clock);
  }

  /** For a control run, which is the one use that changes what the chip does. False without the talk library. */
  impose(lengths: ImposedLengths): boolean {
    if (this.talk) this.talk.imposedLengths = lengths;
    return this.talk !== undefined;
  }

  /**
   * All that has been heard so far. The entries do not overlap, and outside them there is only silence.
   * A machine with a sink keeps no samples, so its transcript has only the phrases.
   */
  get entries(): TranscriptEntry[] {
    return this.entriesFrom(0);
  }

  /** What began at this run time or later. A listener who keeps asking is spared the work on all that came before. */
  saidFrom(seconds: number): Said[] {
    return this.entriesFrom(seconds)
      .filter(({ start }) => start >= seconds)
      .map(saidOf);
  }

  /** Leaves out the phrases that had given way to another by this run time. */
  private entriesFrom(seconds: number): TranscriptEntry[] {
    const { clock, sounds } = this;
    const { recording, samplesRecorded: length } = this.machine;
    const begun = [...(this.talk?.playbacks ?? []), ...this.reads.readings]
      .map((phrase) => ({ phrase, first: clock.sampleAt(phrase.start) }))
      .filter(({ first }) => first < length)
      .sort((a, b) => a.first - b.first);
    begun.splice(0, countUpTo(begun, seconds, ({ first }) => clock.secondsAt(first)) - 1);

    const entries: Untimed[] = [];
    const addOtherSounds = (end: number): void => {
      const others = sounds.between(entries.at(-1)?.end ?? 0, end);
      for (const stretch of others) entries.push({ label: null, cut: false, ...stretch });
    };
    for (const [index, { phrase, first }] of begun.entries()) {
      const limit = begun[index + 1]?.first ?? length;
      sounds.scanTo(recording, 'latest' in phrase ? limit : first);
      const entry = 'latest' in phrase ? this.entryOfReading(phrase, first, limit) : this.entryOf(phrase, first, limit);
      if (!entry || entry.end <= entry.first) continue;
      addOtherSounds(entry.first);
      entries.push(entry);
      sounds.skipTo(entry.end);
    }
    sounds.scanTo(recording, length);
    addOtherSounds(length);
    return entries.map((entry, index) =>
      Object.assign(entry, {
        index,
        start: toMicroseconds(clock.secondsAt(entry.first)),
        seconds: toMicroseconds(secondsBetween(recording.spans, entry.first, entry.end)),
      }),
    );
  }

  /** `limit` is the start of the next phrase, or the end of the recording. */
  private entryOf({ label, data, voice, start, end, glide, stopped }: Playback, first: number, limit: number): Untimed {
    const dacStopped = this.clock.endOf(start.burst);
    const heard = Math.min(limit, dacStopped);
    const last = end ? this.clock.sampleAt(end) : Infinity;
    if (last <= heard) return { label, data, voice, cut: false, first, end: Math.min(last + glide, heard) };
    const isPlaying = dacStopped === Infinity && limit === this.machine.samplesRecorded;
    const cut = Boolean(stopped) || !isPlaying;
    return { label, data, voice, cut, ...(isPlaying && { playing: true }), first, end: heard };
  }

  /** The phrase is the sound from its first read up to the first silence after its last. */
  private entryOfReading(reading: Reading, from: number, limit: number): Untimed | undefined {
    const { label, data, latest, latestSeconds, complete } = reading;
    const { clock, machine } = this;
    const whileRead = { first: from, end: Math.min(limit, clock.sampleAt(latest) + 1) };
    const [opening, ...rest] = machine.recording.samples.length > 0 ? this.sounds.between(from, limit) : [whileRead];
    if (!opening || clock.secondsAt(opening.first) > latestSeconds + MAX_DECODER_DELAY_SECONDS) return undefined;
    const { end } = rest.findLast(({ first }) => first <= clock.sampleAt(latest)) ?? opening;
    const quietSeconds = machine.time / TICKS_PER_SECOND - Math.max(clock.secondsAt(end - 1), latestSeconds);
    const isPlaying =
      machine.dacPosition !== undefined &&
      limit === machine.samplesRecorded &&
      !complete &&
      quietSeconds < MIN_SILENCE_SECONDS;
    return {
      label,
      data,
      cut: !complete && !isPlaying,
      ...(isPlaying && { playing: true }),
      first: opening.first,
      end,
    };
  }
}
