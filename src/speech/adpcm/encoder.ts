/**
 * A code also sets the step and the predictor for the samples to come, so the nearest one is not always the best.
 * The encoder follows several paths of codes through a block, and keeps the one with the least squared error.
 */
import type { EncodeJob } from '../coder.ts';
import type { BitWriter } from '../phrase/bits.ts';
import { CODE_BITS } from './profile.ts';
import { AdpcmState, LEVELS, OPENING_BITS, OPENING_SAMPLES, SIGN_BIT } from './state.ts';

const PATHS = 8;
const BLOCK_SAMPLES = 512;

/** Codes from the lowest level to the highest. */
const ALL_CODES = [...LEVELS.keys()]
  .map((magnitude) => SIGN_BIT | magnitude)
  .reverse()
  .concat([...LEVELS.keys()]);
const OPENING_CODES = ALL_CODES.filter((code) => code % 2 === 0);

export function encodeAdpcm({ samples, onProgress }: EncodeJob, stream: BitWriter): void {
  const search = new PathSearch();
  for (let start = 0; start < samples.length; start += BLOCK_SAMPLES) {
    const block = samples.subarray(start, start + BLOCK_SAMPLES);
    const isOpening = (index: number): boolean => start + index < OPENING_SAMPLES;
    for (const [index, sample] of block.entries()) search.extend(sample, isOpening(index) ? OPENING_CODES : ALL_CODES);
    for (const [index, code] of search.settle().entries()) {
      if (isOpening(index)) stream.write(code >> 1, OPENING_BITS);
      else stream.write(code, CODE_BITS);
    }
    onProgress((start + block.length) / samples.length);
  }
}

/** Paths are kept in order, the best first. */
class PathSearch {
  private states = Array.from({ length: PATHS }, () => new AdpcmState());
  private nextStates = Array.from({ length: PATHS }, () => new AdpcmState());
  private errors = new Float64Array(PATHS);
  private nextErrors = new Float64Array(PATHS);
  private count = 1;
  private depth = 0;
  /** For each depth and path: the path that it grew from, and by which code. */
  private readonly parents = new Uint8Array(BLOCK_SAMPLES * PATHS);
  private readonly codes = new Uint8Array(BLOCK_SAMPLES * PATHS);

  /** Grows each path by the codes nearest to the target, and keeps the best. */
  extend(target: number, allowed: readonly number[]): void {
    const { states, nextStates, errors, nextErrors } = this;
    nextErrors.fill(Number.POSITIVE_INFINITY);
    for (let path = 0; path < this.count; path++) {
      const above = firstAtOrAbove(states[path], target, allowed);
      for (let place = Math.max(0, above - 2); place < Math.min(allowed.length, above + 2); place++) {
        const miss = states[path].sampleFor(allowed[place]) - target;
        this.offer(errors[path] + miss * miss, path, allowed[place]);
      }
    }
    const row = this.depth++ * PATHS;
    for (this.count = 0; this.count < PATHS && Number.isFinite(nextErrors[this.count]); this.count++) {
      nextStates[this.count].advance(states[this.parents[row + this.count]], this.codes[row + this.count]);
    }
    [this.states, this.nextStates, this.errors, this.nextErrors] = [nextStates, states, nextErrors, errors];
  }

  /** Gives the codes of the best path, and drops the other paths. */
  settle(): Uint8Array {
    const chosen = new Uint8Array(this.depth);
    for (let depth = this.depth - 1, path = 0; depth >= 0; depth--) {
      chosen[depth] = this.codes[depth * PATHS + path];
      path = this.parents[depth * PATHS + path];
    }
    [this.depth, this.count, this.errors[0]] = [0, 1, 0];
    return chosen;
  }

  private offer(error: number, parent: number, code: number): void {
    const { nextErrors, parents, codes } = this;
    const row = this.depth * PATHS;
    if (error >= nextErrors[PATHS - 1]) return;
    let rank = PATHS - 1;
    for (; rank > 0 && error < nextErrors[rank - 1]; rank--) {
      nextErrors[rank] = nextErrors[rank - 1];
      parents[row + rank] = parents[row + rank - 1];
      codes[row + rank] = codes[row + rank - 1];
    }
    nextErrors[rank] = error;
    parents[row + rank] = parent;
    codes[row + rank] = code;
  }
}

function firstAtOrAbove(state: AdpcmState, target: number, allowed: readonly number[]): number {
  let [low, high] = [0, allowed.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (state.sampleFor(allowed[middle]) < target) low = middle + 1;
    else high = middle;
  }
  return low;
}
