/** The sizes and tables of the FM stream (docs/reference/coders.md). Released tunes depend on every value. */

export const VOICES = 8;
/** Notes start, and envelopes are worked out, once a tick. Within it, levels move in a straight line. */
export const TICK_SAMPLES = 32;

export const GAIN_BITS = 15;
/** A count of ticks is two bits that choose one of these widths, and then the count. */
export const COUNT_WIDTHS = [1, 7, 10, 16];

/** A note's fields in the order of the stream, with their widths. Its gate follows as a count. */
export const NOTE_FIELDS = { voice: 3, instrument: 3, octave: 3, fraction: 9, depth: 4, level: 5, release: 2 };
export type NoteFields = Record<keyof typeof NOTE_FIELDS, number>;

export const SINE_STEP_BITS = 9;
/** One cycle from −π to π, both included. Its size leaves room for the sum of all the voices. */
export const SINE = Int16Array.from({ length: 129 }, (_, index) =>
  Math.round(8191 * Math.sin(Math.PI * (index / 64 - 1))),
);

/** The phase step of a sample, in 65,536ths of a cycle, from its floating-point form. */
export function phaseStep({ octave, fraction }: Pick<NoteFields, 'octave' | 'fraction'>): number {
  return ((512 + fraction) << octave) >> 2;
}

/** Both fields are square roots, which spreads their few values as the ear does. */
export const carrierPeak = (level: number): number => level * level * 32;
export const modulatorPeak = (depth: number): number => depth * depth * 128;

/** The share of the way to its goal that an envelope still has to go after a tick, in Q16. */
function retention(timeConstantMs: number): number {
  return Math.round(65536 * Math.exp(-4 / timeConstantMs));
}

export const RELEASES = [0, 5, 20, 120].map(retention);

export interface Envelope {
  attack: number;
  decay: number;
  /** The share of the peak that is held, in Q16. */
  sustain: number;
}

export interface Instrument {
  /** The modulator's frequency, in halves of the carrier's. */
  halfRatio: number;
  attackTicks: number;
  modulator: Envelope;
  carrier: Envelope;
}

type Shape = [attackMs: number, decayMs: number, sustain: number];

function instrument(ratio: number, attackTicks: number, modulator: Shape, carrier: Shape): Instrument {
  const envelope = ([attack, decay, sustain]: Shape): Envelope => ({
    attack: retention(attack),
    decay: retention(decay),
    sustain: Math.round(65535 * sustain),
  });
  return { halfRatio: 2 * ratio, attackTicks, modulator: envelope(modulator), carrier: envelope(carrier) };
}

/** In the order of their numbers in the stream. */
export const INSTRUMENTS = {
  piano: instrument(1, 1, [0, 300, 0.3], [0, 700, 0]),
  bell: instrument(3.5, 1, [0, 400, 0.1], [0, 600, 0]),
  marimba: instrument(4, 1, [0, 25, 0], [0, 180, 0]),
  organ: instrument(3, 3, [0, 100, 0.9], [2, 100, 0.9]),
  guitar: instrument(1, 1, [0, 90, 0.25], [0, 400, 0]),
  brass: instrument(1, 12, [12, 200, 0.8], [6, 200, 0.8]),
  reed: instrument(2, 8, [6, 200, 0.9], [6, 200, 0.9]),
  flute: instrument(1, 12, [0, 80, 0.6], [8, 300, 0.9]),
};
export type InstrumentName = keyof typeof INSTRUMENTS;
