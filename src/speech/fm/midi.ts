/** From a Standard MIDI file to its notes, in seconds. */
import { type MidiData, type MidiEvent, parseMidi } from 'midi-file';
import { InputError } from '../../support/errors.ts';

export interface MidiNote {
  start: number;
  end: number;
  /** In semitones, with 69 for A at 440 Hz. A pitch bend adds a fraction. */
  pitch: number;
  /** From 0 to 1. */
  velocity: number;
  /** The velocity, times the channel's volume and expression. */
  loudness: number;
  /** The General MIDI program, from 0. */
  program: number;
}

export interface MidiTune {
  /** By their starts. */
  notes: MidiNote[];
  drumNotes: number;
  /** Those whose pitch or volume was to change while they sounded. */
  shapedNotes: number;
}

const DRUM_CHANNEL = 9;
const BEND_SEMITONES = 2;
const CONTROLLER = { volume: 7, expression: 11, pedal: 64, allSoundOff: 120, reset: 121, allNotesOff: 123 };

function damaged(cause: string): InputError {
  return new InputError(`the MIDI file is damaged: ${cause}`);
}

/** The header and the tracks. The parser would refuse the other chunks, which a reader must skip, and accept a cut one. */
function knownChunks(bytes: Uint8Array): Uint8Array {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (file.toString('latin1', 0, 4) !== 'MThd')
    throw new InputError('it is not a Standard MIDI file, which starts with "MThd"');
  if (file.length < 14 || file.readUInt32BE(4) < 6) throw damaged('its header is cut short');
  const tracks = file.readUInt16BE(10);
  const chunks: Uint8Array[] = [];
  for (let start = 0, end = 0; chunks.length <= tracks; start = end) {
    end = start + 8 + (start + 8 <= file.length ? file.readUInt32BE(start + 4) : 0);
    if (end > file.length) throw damaged(`it is cut short in track ${Math.max(1, chunks.length)} of ${tracks}`);
    if (start === 0 || file.toString('latin1', start, start + 4) === 'MTrk') chunks.push(file.subarray(start, end));
  }
  return Buffer.concat(chunks);
}

function parse(bytes: Uint8Array): MidiData {
  const chunks = knownChunks(bytes);
  try {
    return parseMidi(chunks);
  } catch (error) {
    throw damaged(`an event cannot be read (${error instanceof Error ? error.message : error})`);
  }
}

/** The parser gives whatever bytes it meets, or none at the end of a track. */
function checkData(event: MidiEvent, track: number): void {
  const data = Object.entries(event).filter(([name]) =>
    /^(?:noteNumber|velocity|programNumber|controllerType)$/.test(name),
  );
  const isWhole = data.every(([, value]) => value < 0x80) && !('value' in event && !Number.isFinite(event.value));
  if (!isWhole || !(event.deltaTime >= 0)) throw damaged(`a ${event.type} event of track ${track + 1} is incomplete`);
}

/** The events of all the tracks in the order of time. A tempo holds for every track. */
function* inSeconds({ header, tracks }: MidiData): Generator<[seconds: number, event: MidiEvent]> {
  const { ticksPerBeat = 0, framesPerSecond = 0, ticksPerFrame = 0 } = header;
  const ticksPerSecond = (framesPerSecond === 29 ? 29.97 : framesPerSecond) * ticksPerFrame;
  if (ticksPerBeat === 0 && ticksPerSecond === 0) throw damaged('its header gives no unit of time');
  const events = tracks.flatMap((track, index) => {
    let tick = 0;
    return track.map((event) => {
      checkData(event, index);
      tick += event.deltaTime;
      return { tick, event };
    });
  });
  let [lastTick, seconds, beatSeconds] = [0, 0, 0.5];
  for (const { tick, event } of events.sort((a, b) => a.tick - b.tick)) {
    seconds += (tick - lastTick) * (ticksPerBeat > 0 ? beatSeconds / ticksPerBeat : 1 / ticksPerSecond);
    lastTick = tick;
    if (event.type === 'setTempo') beatSeconds = event.microsecondsPerBeat / 1e6;
    yield [seconds, event];
  }
}

class Channel {
  private program = 0;
  private controls = { bend: 0, volume: 100, expression: 127 };
  private isPedalDown = false;
  /** By key. Where a key is struck again before it is let go, the first release ends the first note. */
  private readonly pressed = new Map<number, MidiNote[]>();
  private sustained: MidiNote[] = [];
  private lastChange = Number.NEGATIVE_INFINITY;

  constructor(private readonly tune: MidiTune) {}

  play(seconds: number, event: MidiEvent): void {
    if (event.type === 'noteOn') this.press(seconds, event.noteNumber, event.velocity / 127);
    else if (event.type === 'noteOff') this.letGo(seconds, this.pressed.get(event.noteNumber)?.splice(0, 1) ?? []);
    else if (event.type === 'programChange') this.program = event.programNumber;
    else if (event.type === 'pitchBend') this.change(seconds, 'bend', event.value / 8192);
    else if (event.type === 'controller') this.control(seconds, event.controllerType, event.value);
  }

  silence(seconds: number): void {
    this.letAllGo(seconds);
    this.setPedal(seconds, false);
  }

  private press(start: number, key: number, velocity: number): void {
    const { bend, volume, expression } = this.controls;
    const loudness = velocity * (volume / 127) * (expression / 127);
    const note = { start, end: start, pitch: key + BEND_SEMITONES * bend, velocity, loudness, program: this.program };
    this.tune.notes.push(note);
    if (!this.pressed.has(key)) this.pressed.set(key, []);
    this.pressed.get(key)?.push(note);
  }

  private letGo(seconds: number, notes: MidiNote[]): void {
    for (const note of notes) {
      if (this.isPedalDown) this.sustained.push(note);
      else {
        note.end = seconds;
        if (this.lastChange > note.start && this.lastChange < seconds) this.tune.shapedNotes++;
      }
    }
  }

  private letAllGo(seconds: number): void {
    this.letGo(seconds, [...this.pressed.values()].flat());
    this.pressed.clear();
  }

  private setPedal(seconds: number, isDown: boolean): void {
    this.isPedalDown = isDown;
    if (!isDown) this.letGo(seconds, this.sustained.splice(0));
  }

  private change(seconds: number, control: keyof Channel['controls'], value: number): void {
    if (this.controls[control] !== value) this.lastChange = seconds;
    this.controls[control] = value;
  }

  private control(seconds: number, controller: number, value: number): void {
    if (controller === CONTROLLER.volume) this.change(seconds, 'volume', value);
    else if (controller === CONTROLLER.expression) this.change(seconds, 'expression', value);
    else if (controller === CONTROLLER.pedal) this.setPedal(seconds, value >= 64);
    else if (controller === CONTROLLER.allNotesOff) this.letAllGo(seconds);
    else if (controller === CONTROLLER.allSoundOff) this.silence(seconds);
    else if (controller === CONTROLLER.reset) {
      this.controls = { ...this.controls, bend: 0, expression: 127 };
      this.setPedal(seconds, false);
    }
  }
}

export function readMidi(bytes: Uint8Array): MidiTune {
  const midi = parse(bytes);
  if (midi.header.format > 1) {
    throw new InputError(
      `it is a MIDI file of type ${midi.header.format}; save it as type 0 or 1, which hold one tune`,
    );
  }
  const tune: MidiTune = { notes: [], drumNotes: 0, shapedNotes: 0 };
  const channels = Array.from({ length: 16 }, () => new Channel(tune));
  let end = 0;
  for (const [seconds, event] of inSeconds(midi)) {
    end = seconds;
    if (!('channel' in event)) continue;
    if (event.channel !== DRUM_CHANNEL) channels[event.channel]?.play(seconds, event);
    else if (event.type === 'noteOn') tune.drumNotes++;
  }
  for (const channel of channels) channel.silence(end);
  return { ...tune, notes: tune.notes.filter(({ loudness }) => loudness > 0) };
}
