import { peakOf, type Sound } from '../sound.ts';
import { hannWindow } from '../spectrum.ts';

/** Long enough that hum leaves no mean in it. A shorter sound, such as a click, may be lopsided on purpose. */
const WINDOW_SECONDS = 0.06;
/** An offset counts from this share of the peak. A clean recording stays below it, and is left sample for sample. */
const LEAST_SHARE = 0.002;
/** A mean that is weaker than this beside the quiet parts may be chance. */
const LEAST_POWER_SHARE = 0.05;
/** That of 16-bit rounding. */
const LEAST_VARIANCE = 1e-10;

/** The offset shows best where nobody speaks, so each window counts by the inverse of its variance. */
function estimateOffset(samples: Float32Array, window: Float64Array): number {
  const area = window.reduce((sum, weight) => sum + weight, 0);
  let [weighted, weights, windows] = [0, 0, 0];
  for (let start = 0; start + window.length <= samples.length; start += window.length >> 1) {
    let [mean, square] = [0, 0];
    for (let i = 0; i < window.length; i++) {
      mean += (window[i] * samples[start + i]) / area;
      square += (window[i] * samples[start + i] ** 2) / area;
    }
    const weight = 1 / Math.max(LEAST_VARIANCE, square - mean ** 2);
    weighted += weight * mean;
    weights += weight;
    windows++;
  }
  const [offset, quietVariance] = [weighted / weights, windows / weights];
  return offset ** 2 > LEAST_POWER_SHARE * quietVariance ? offset : 0;
}

/** Takes away the constant that a cheap input adds. Digital silence that an editor put around the sound stays. */
export function removeOffset(sound: Sound): Sound {
  const start = Math.max(0, sound.samples.findIndex(Boolean));
  const recorded = sound.samples.subarray(start, sound.samples.findLastIndex(Boolean) + 1);
  const offset = estimateOffset(recorded, hannWindow(Math.round(WINDOW_SECONDS * sound.sampleRate)));
  if (Math.abs(offset) <= LEAST_SHARE * peakOf(recorded)) return sound;
  const samples = new Float32Array(sound.samples.length);
  samples.set(
    recorded.map((sample) => sample - offset),
    start,
  );
  return { samples, sampleRate: sound.sampleRate };
}
