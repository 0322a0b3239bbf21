/** Three seconds for the suite: a marimba's run over a bass, a flute's answer, then a chord on all eight voices. */
import { midiFile, note, program, type TimedEvent } from '../src/testing/midi.ts';

const PROGRAMS = { marimba: 12, bass: 32, flute: 73, brass: 61 };

function part(
  channel: number,
  instrument: number,
  notes: [start: number, length: number, key: number][],
): TimedEvent[] {
  return [
    program(instrument, channel),
    ...notes.flatMap(([start, length, key]) => note(start, length, key, { channel })),
  ];
}

export const JINGLE = midiFile(
  part(
    0,
    PROGRAMS.marimba,
    [67, 72, 76, 74, 79].map((key, step) => [150 * step, 120, key]),
  ),
  part(1, PROGRAMS.bass, [
    [0, 400, 48],
    [600, 500, 43],
  ]),
  part(2, PROGRAMS.flute, [
    [900, 130, 81],
    [1050, 130, 77],
    [1200, 250, 83],
  ]),
  part(
    3,
    PROGRAMS.brass,
    [48, 55, 60, 64, 67, 72, 76, 79].map((key) => [1900, 800, key]),
  ),
);
