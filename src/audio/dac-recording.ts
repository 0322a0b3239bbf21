import type { Pcm } from './sound.ts';

/** A stretch of DAC periods with one setting. It lasts until the next span starts. */
export interface DacSpan {
  /** Index of its first sample. */
  start: number;
  /** 8, 9 or 10: a period has `2 ** bits` pulse slots. */
  bits: number;
  sampleRate: number;
  pdmRate: number;
}

/** What left the DAC: for each period, ±(pulse count << (15 − bits)). */
export interface DacRecording {
  samples: Int16Array;
  spans: readonly DacSpan[];
}

/** The rate given to a recording of a DAC that never ran. */
const NOMINAL_RATE = 8000;

/** The spans that hold samples, each with its end. */
export function boundedSpans({ samples, spans }: DacRecording): (DacSpan & { end: number })[] {
  return spans
    .map((span, index) => ({ ...span, end: spans[index + 1]?.start ?? samples.length }))
    .filter(({ start, end }) => end > start);
}

/** The recording as its WAV holds it. A WAV has one rate, so it gets the one at which most samples were played. */
export function recordingToPcm(recording: DacRecording): Pcm {
  const samplesAtRate = new Map<number, number>();
  let sampleRate = NOMINAL_RATE;
  let most = 0;
  for (const span of boundedSpans(recording)) {
    const rate = Math.max(1, Math.round(span.sampleRate));
    const count = (samplesAtRate.get(rate) ?? 0) + span.end - span.start;
    samplesAtRate.set(rate, count);
    if (count > most) [sampleRate, most] = [rate, count];
  }
  return { samples: recording.samples, sampleRate };
}

/** How long the samples from `first` to just before `end` took to play. */
export function secondsBetween(spans: readonly DacSpan[], first: number, end: number): number {
  return spans.reduce((seconds, { start, sampleRate }, index) => {
    const count = Math.min(end, spans[index + 1]?.start ?? end) - Math.max(first, start);
    return seconds + Math.max(0, count) / sampleRate;
  }, 0);
}
