/** MELP and LPC play one harmonic series at a time, of a pitch up to 500 Hz. This finds recordings that need more. */
import { fundamentalOf, isHarmonic, partialsOf, powerOf } from './pitch/partials.ts';
import { HIGHEST_HZ } from './pitch/track.ts';

/** A frame is a high note if a series above the limit holds this share of its power. */
const HIGH_NOTE_PURITY = 0.98;
/** Such frames matter if they hold this share of the recording's power, or if so many come in a row. */
const HIGH_NOTE_SHARE = 0.25;
const HIGH_NOTE_FRAMES = 4;
/** A frame 25 dB below the loudest is too faint to matter. */
const FAINT_SHARE = 0.003;

/** An instrument holds a partial within this many hertz for this many frames. A voice seldom does, but in its own series. */
const STEADY_HZ = 1.5;
const STEADY_FRAMES = 5;
/** Steady partials outside the series matter if they hold this share of the recording's power. */
const FOREIGN_SHARE = 0.0015;

interface Track {
  hertz: number;
  frames: number;
  /** Its power outside the series so far, which counts once the partial proves steady. */
  uncounted: number;
}

interface Frame {
  power: number;
  /** The pitch, if it is too high. */
  highNote?: number;
  /** The power of the steady partials that are no harmonics of the pitch. */
  foreign: number;
}

function framesOf(samples: Int16Array, sampleRate: number): Frame[] {
  let tracks: Track[] = [];
  return Array.from(partialsOf(samples, sampleRate), (partials) => {
    const power = powerOf(partials);
    const pitch = fundamentalOf(partials);
    const others = partials.filter((partial) => pitch === undefined || !isHarmonic(partial, pitch));
    let foreign = 0;
    tracks = partials.map((partial) => {
      const track = tracks.find(({ hertz }) => Math.abs(hertz - partial.hertz) < STEADY_HZ);
      const frames = (track?.frames ?? 0) + 1;
      const uncounted = (track?.uncounted ?? 0) + (others.includes(partial) ? partial.power : 0);
      const isSteady = frames >= STEADY_FRAMES;
      if (isSteady) foreign += uncounted;
      return { hertz: track?.hertz ?? partial.hertz, frames, uncounted: isSteady ? 0 : uncounted };
    });
    const isHigh = pitch !== undefined && pitch > HIGHEST_HZ && powerOf(others) < (1 - HIGH_NOTE_PURITY) * power;
    return { power, foreign, highNote: isHigh ? pitch : undefined };
  });
}

/** Why MELP and LPC cannot carry a recording, and which coder can; nothing if they can. */
export function vocoderObjection(samples: Int16Array, sampleRate: number): string | undefined {
  const frames = framesOf(samples, sampleRate);
  let [total, loudest, foreign, high, run, longestRun] = [0, 0, 0, 0, 0, 0];
  for (const { power } of frames) loudest = Math.max(loudest, power);
  const notes: number[] = [];
  for (const frame of frames) {
    total += frame.power;
    foreign += frame.foreign;
    if (frame.highNote === undefined || frame.power < FAINT_SHARE * loudest) run = 0;
    else {
      notes.push(frame.highNote);
      high += frame.power;
      longestRun = Math.max(longestRun, ++run);
    }
  }
  if (high > HIGH_NOTE_SHARE * total || longestRun >= HIGH_NOTE_FRAMES) {
    const pitch = Math.round(notes.sort((a, b) => a - b)[notes.length >> 1]);
    return `it has a pitch of ${pitch} Hz, and MELP and LPC play none above ${HIGHEST_HZ} Hz; use celp`;
  }
  if (foreign > FOREIGN_SHARE * total) {
    return 'it has steady tones, as of music or a bell, and MELP and LPC play only one voice; use adpcm, or celp at 8000 bit/s or more';
  }
  return undefined;
}
