import { energyOf, type Sound } from '../sound.ts';

const BLOCK_SECONDS = 0.01;

export function blockSize({ sampleRate }: Sound): number {
  return Math.round(BLOCK_SECONDS * sampleRate);
}

/** The mean square of each block. */
export function blockPowers(sound: Sound): Float64Array {
  const size = blockSize(sound);
  return Float64Array.from({ length: Math.ceil(sound.samples.length / size) }, (_, index) => {
    const block = sound.samples.subarray(index * size, (index + 1) * size);
    return energyOf(block) / block.length;
  });
}

export function meanOf(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The mean of each run of `length` values, or of them all if there are fewer. */
export function runningMeans(values: Float64Array, length: number): Float64Array {
  return Float64Array.from({ length: Math.max(1, values.length - length + 1) }, (_, start) =>
    meanOf(values.subarray(start, start + length)),
  );
}

export function powerRatio(decibels: number): number {
  return 10 ** (decibels / 10);
}
