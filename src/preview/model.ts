/** What a preview found: the sound of each phrase and what it costs. */
import type { Pcm } from '../audio/sound.ts';
import type { CoderName, SampleRate } from '../speech/coder.ts';

/** A coder at one of its rates. */
export interface Coding {
  coder: CoderName;
  sampleRate: SampleRate;
  /** In bit/s: the ceiling asked of the encoder or, for a phrase that came encoded, its average. */
  bitrate: number;
}

export interface Figures {
  /** ROM words, headers included. */
  words: number;
  /** The length of the speech as it was recorded. */
  seconds: number;
  /** The share of the processor's time that the player takes at its busiest. */
  load: number;
  /** Absent where there is no recording to measure against, or too little of it. */
  stoi?: number;
}

/** One phrase in one coding, as the firmware played it. */
export interface Take extends Coding, Figures {
  sound: Pcm;
}

export interface PreviewedPhrase {
  /** Distinct within a preview, and safe as a file name. */
  label: string;
  /** The recording or speech file that it came from. */
  file: string;
  recording?: Pcm;
  /** One, or in a comparison one for each of `Preview.codings`, in the same order. */
  takes: Take[];
}

/** The figures of a whole vocabulary. */
export interface Totals extends Figures {
  /** The device's room for speech beside the player that this vocabulary needs. */
  wordsFree: number;
}

export interface Preview {
  device: string;
  /** The settings that shape the sound, in words, such as `volume 3`. */
  conditions: string[];
  phrases: PreviewedPhrase[];
  /** Present in a comparison, from the lowest bit rate up. */
  codings?: Coding[];
  /** One for each take of a phrase. */
  totals: Totals[];
}

/** How much speech like this the device would hold. */
export function secondsThatFit({ words, seconds }: Figures, wordsFree: number): number {
  return (wordsFree * seconds) / words;
}

export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** Such as `CELP 4,800`. */
export function nameOf({ coder, bitrate }: Coding): string {
  return `${coder.toUpperCase()} ${formatCount(Number(bitrate.toPrecision(3)))}`;
}

/** Such as `2.4 s` or `3 min 05 s`. */
export function formatLength(seconds: number): string {
  if (seconds < 59.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)} min ${String(whole % 60).padStart(2, '0')} s`;
}

export function formatShare(share: number): string {
  return share > 0 && share < 0.005 ? '<1%' : `${formatCount(100 * share)}%`;
}

export function formatStoi(stoi: number | undefined): string {
  return stoi === undefined ? '–' : stoi.toFixed(3);
}
