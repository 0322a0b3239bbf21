import { plural } from '../../support/plural.ts';

export type DifferenceKind =
  'shifted' | 'gain' | 'cut-short' | 'longer' | 'sample-rate' | 'dropped' | 'repeated' | 'inserted' | 'pdm' | 'noise';

/** What kind of difference it is, in words that follow its position. */
export interface Diagnosis {
  kind: DifferenceKind;
  text: string;
}

export interface Difference {
  kind: DifferenceKind;
  /** The first sample that differs, and its time. */
  sample: number;
  seconds: number;
  /** Such as `differs from 0.412 s (sample 3296): 80 samples repeated, identical after that`. */
  message: string;
}

/** A comparison that passes and has a difference was within its tolerance. */
export interface Comparison {
  passed: boolean;
  difference?: Difference;
}

export function differenceAt(sample: number, sampleRate: number, { kind, text }: Diagnosis): Difference {
  const seconds = sample / sampleRate;
  return { kind, sample, seconds, message: `differs from ${seconds.toFixed(3)} s (sample ${sample}): ${text}` };
}

export function withRemark(difference: Difference, remark: string): Difference {
  return { ...difference, message: `${difference.message}; ${remark}` };
}

export function countSamples(count: number): string {
  return plural(count, 'sample');
}

export function formatTime(samples: number, sampleRate: number): string {
  const seconds = samples / sampleRate;
  return seconds < 0.1 ? `${Number((seconds * 1000).toPrecision(3))} ms` : `${seconds.toFixed(3)} s`;
}

/** Such as `80 samples (10 ms)`. */
export function formatStretch(samples: number, sampleRate: number): string {
  return `${countSamples(samples)} (${formatTime(samples, sampleRate)})`;
}

export function formatDecibels(level: number): string {
  const digits = level.toFixed(Math.abs(level) < 1 ? 2 : 1);
  return `${Number(digits) === 0 ? 0 : digits} dB`;
}
