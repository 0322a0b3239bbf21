import { type MidiEvent, writeMidi } from 'midi-file';

/** Times are in milliseconds, as long as the tempo is not changed. */
export type TimedEvent = [time: number, event: object];

export function note(start: number, length: number, key: number, { velocity = 100, channel = 0 } = {}): TimedEvent[] {
  return [
    [start, { type: 'noteOn', channel, noteNumber: key, velocity }],
    [start + length, { type: 'noteOff', channel, noteNumber: key, velocity: 0 }],
  ];
}

export function program(programNumber: number, channel = 0, time = 0): TimedEvent {
  return [time, { type: 'programChange', channel, programNumber }];
}

/** A Standard MIDI file with running status: of type 0 if it has one track, else of type 1. */
export function midiFile(...tracks: TimedEvent[][]): Uint8Array {
  const toTrack = (events: TimedEvent[]): MidiEvent[] => [
    ...events
      .toSorted(([a], [b]) => a - b)
      .map(([time, event], index, all) => ({ ...event, deltaTime: time - (all[index - 1]?.[0] ?? 0) }) as MidiEvent),
    { type: 'endOfTrack', meta: true, deltaTime: 0 },
  ];
  const header = { format: tracks.length > 1 ? 1 : 0, numTracks: tracks.length, ticksPerBeat: 500 } as const;
  return Uint8Array.from(
    writeMidi({ header, tracks: tracks.map(toTrack) }, { running: true, useByte9ForNoteOff: true }),
  );
}
