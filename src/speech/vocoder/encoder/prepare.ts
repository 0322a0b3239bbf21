/** Makes a recording ready for analysis. */
import { SLOT } from '../format.ts';

/** The most slots that are analysed at once, which bounds the memory that a long recording takes. */
const PASSAGE_SLOTS = 2048;
/** A cut is made where this many slots on either side are quietest. */
const QUIET_SLOTS = 4;
const HIGH_PASS_HZ = 25;

/** Ranges of samples that start on the edge of a slot. */
export function splitIntoPassages(samples: Int16Array): { start: number; end: number }[] {
  const passages: { start: number; end: number }[] = [];
  for (let start = 0; start < samples.length; ) {
    const end = samples.length - start > PASSAGE_SLOTS * SLOT ? quietestCut(samples, start) : samples.length;
    passages.push({ start, end });
    start = end;
  }
  return passages;
}

/** Neither near the start nor near the limit, so that no passage is short. */
function quietestCut(samples: Int16Array, start: number): number {
  let best = { cut: start, energy: Number.POSITIVE_INFINITY };
  for (let slot = PASSAGE_SLOTS / 2; slot < (3 * PASSAGE_SLOTS) / 4; slot++) {
    const cut = start + slot * SLOT;
    let energy = 0;
    for (let n = cut - QUIET_SLOTS * SLOT; n < cut + QUIET_SLOTS * SLOT; n++) energy += samples[n] * samples[n];
    if (energy < best.energy) best = { cut, energy };
  }
  return best.cut;
}

/** Removes DC and rumble, which a vocoder cannot play. A recording that opens on an offset makes no click. */
export function highPass(samples: Int16Array, sampleRate: number): Float64Array {
  const leak = (2 * Math.PI * HIGH_PASS_HZ) / sampleRate;
  const opening = samples.subarray(0, Math.round(1 / leak));
  const signal = new Float64Array(samples.length);
  let mean = opening.reduce((sum, sample) => sum + sample, 0) / opening.length;
  for (let n = 0; n < samples.length; n++) {
    signal[n] = samples[n] - mean;
    mean += leak * signal[n];
  }
  return signal;
}
