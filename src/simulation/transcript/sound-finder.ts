/** Finds where a recording holds sound. Between sounds the DAC only keeps its last level, or gives zeros. */
import type { Recording } from '../../chip/index.ts';
import { countUpTo } from '../../support/sorted.ts';

/** The samples from `first` to just before `end`. */
export interface Stretch {
  first: number;
  end: number;
}

/** A shorter silence belongs to the sound around it. */
export const MIN_SILENCE_SECONDS = 0.05;

export function isSound(samples: Int16Array, index: number): boolean {
  return samples[index] !== 0 && (index === 0 || samples[index] !== samples[index - 1]);
}

/** It looks at each sample once, however often it is asked while the recording grows. */
export class SoundFinder {
  private readonly stretches: Stretch[] = [];
  private samples: Int16Array = new Int16Array();
  private minSilence = 0;
  private passed = 0;

  /** Looks at the samples up to `end` that it has not yet passed. */
  scanTo({ samples, spans }: Recording, end: number): void {
    const limit = Math.min(end, samples.length);
    this.samples = samples;
    for (const [number, { start, sampleRate }] of spans.entries()) {
      const spanEnd = Math.min(spans[number + 1]?.start ?? limit, limit);
      if (start >= limit) break;
      this.minSilence = MIN_SILENCE_SECONDS * sampleRate;
      this.scan(Math.max(start, this.passed), spanEnd);
    }
    this.skipTo(limit);
  }

  /** Passes over samples whose source is known. */
  skipTo(end: number): void {
    this.passed = Math.max(this.passed, end);
  }

  /** The sounds that it found between two samples, each without the silence at its ends. */
  between(first: number, end: number): Stretch[] {
    const { samples, stretches, minSilence } = this;
    const over = countUpTo(stretches, first, (stretch) => stretch.end);
    const begun = countUpTo(stretches, end - 1, (stretch) => stretch.first);
    return stretches.slice(over, begun).flatMap((stretch) => {
      let [from, to] = [Math.max(first, stretch.first), Math.min(end, stretch.end)];
      while (from < to && !isSound(samples, from)) from++;
      while (from < to && !isSound(samples, to - 1)) to--;
      if (from >= to) return [];
      // A level that is held only briefly, like the last half of a square wave, is part of the sound.
      let held = to;
      while (held < end && held - to < minSilence && samples[held] === samples[to - 1]) held++;
      return { first: from, end: held - to < minSilence ? held : to };
    });
  }

  private scan(first: number, end: number): void {
    const { samples, stretches, minSilence } = this;
    let last = stretches.at(-1);
    for (let index = first; index < end; index++) {
      if (!isSound(samples, index)) continue;
      if (!last || index - last.end >= minSilence) {
        last = { first: index, end: index };
        stretches.push(last);
      }
      last.end = index + 1;
    }
  }
}
