import { outputModeOf, type PlayerSettings } from '../players/settings.ts';

const DAC_FULL_SCALE = 0x1fff;
const VOLUME_STEP_DECIBELS = 4;
/** A word sounds a period after the one in which it is written, and the first interrupt ends the first period. */
const LEADING_PERIODS = 2;

/** The WAV that the talk library should make of a decoder's samples, worked out from docs/reference/talk-library.md. */
export function expectedDacSamples(decoded: ArrayLike<number>, settings: PlayerSettings = {}): Int16Array {
  const { dacBits, oversample } = outputModeOf(settings);
  const gain = Math.floor(
    Math.round(0x4000 * 10 ** ((((settings.volume ?? 6) - 6) * VOLUME_STEP_DECIBELS) / 20)) / oversample,
  );
  const step = 1 << (13 - dacBits);
  const limit = Math.floor((DAC_FULL_SCALE - step / 2) / oversample);
  // Two samples of silence follow; the last word is written and the one before it begun, but neither is recorded.
  const output = new Int16Array((decoded.length + 2) * oversample);
  let previous = 0;
  for (let index = 0, period = LEADING_PERIODS; period < output.length; index++) {
    const level = Math.max(-limit, Math.min(limit, Math.round(((decoded[index] ?? 0) * gain) / 0x10000)));
    for (let part = 1; part <= oversample && period < output.length; part++) {
      const position = previous * oversample + (level - previous) * part;
      output[period++] = Math.sign(position) * Math.round(Math.abs(position) / step) * 4 * step;
    }
    previous = level;
  }
  return output;
}
