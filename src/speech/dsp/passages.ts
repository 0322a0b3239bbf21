/** A long recording is coded in passages, which bounds the memory that its analysis takes. */
import { energyOf } from '../../audio/sound.ts';

const LONGEST_PASSAGE = 131_072;
/** A cut is made where this many samples on either side are quietest. */
const QUIET_SAMPLES = 256;

export interface SampleRange {
  start: number;
  end: number;
}

/** Each passage starts on a multiple of `unit` samples. */
export function splitIntoPassages(samples: Int16Array, unit: number): SampleRange[] {
  const passages: SampleRange[] = [];
  for (let start = 0; start < samples.length; ) {
    const end = samples.length - start > LONGEST_PASSAGE ? quietestCut(samples, start, unit) : samples.length;
    passages.push({ start, end });
    start = end;
  }
  return passages;
}

/** Neither near the start nor near the limit, so that no passage is short. */
function quietestCut(samples: Int16Array, start: number, unit: number): number {
  let best = { cut: start, energy: Number.POSITIVE_INFINITY };
  for (let length = unit * Math.ceil(LONGEST_PASSAGE / 2 / unit); length < (3 * LONGEST_PASSAGE) / 4; length += unit) {
    const cut = start + length;
    const energy = energyOf(samples.subarray(cut - QUIET_SAMPLES, cut + QUIET_SAMPLES));
    if (energy < best.energy) best = { cut, energy };
  }
  return best.cut;
}
