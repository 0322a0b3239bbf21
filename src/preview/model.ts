/** What a preview found: the sound of each phrase and what it costs. */
import type { DecoderName } from '../speech/coder.ts';
import type { Coding, Row } from '../vocabulary/row.ts';

export type { Coding };

export interface Figures {
  /** ROM words, headers included. */
  words: number;
  /** The length of the speech as it was recorded. */
  seconds: number;
  /** The share of the processor's time that the player takes at its busiest. */
  load: number;
  /** Absent where there is no recording to measure against. */
  clarity?: number;
}

/** One phrase in one coding. The bit rate is the encoder's ceiling or, for a phrase that came encoded, its average. */
export type Take = Coding & Figures;

/** What a page shows of a phrase. It is slow to make, so the next page takes it over while its `key` is the same. */
export interface PhraseReview {
  key: string;
  takes: Take[];
  /** FLAC files: the recording, if there is one, and then each take as the firmware played it. */
  tracks: Uint8Array[];
  /** What the user should be told about its source. */
  remarks: string[];
}

export interface PreviewedPhrase extends PhraseReview {
  /** Distinct within a preview, and safe as a file name. */
  label: string;
  /** The speech file, recording or text that it came from. */
  origin: string;
  /** Absent for a phrase that came encoded. */
  row?: Row;
}

/** The figures of a whole vocabulary. */
export interface Totals extends Figures {
  /** The device's room for speech beside the decoders that this vocabulary needs. */
  wordsFree: number;
}

/** The room is `withNone` less the size of each decoder in use, and never below `withAll`. */
export interface SpeechRoom {
  withNone: number;
  withAll: number;
  decoders: Partial<Record<DecoderName, number>>;
}

export interface Preview {
  device: string;
  /** The settings that shape the sound, in words, such as `volume 3`. */
  conditions: string[];
  phrases: PreviewedPhrase[];
  /** The whole vocabulary, also where `--phrase` chose a part of it. */
  rows: Row[];
  /** Present in a comparison, from the lowest bit rate up. */
  codings?: Coding[];
  /** One, or in a comparison one for each of `codings`. */
  totals: Totals[];
  room: SpeechRoom;
}

export function isSameCoding(a: Coding, b: Coding): boolean {
  return a.coder === b.coder && a.bitrate === b.bitrate;
}

/** The phrase's take in this coding, or else its first: some phrases have only one. */
export function takeIn({ takes }: PhraseReview, coding?: Coding): Take {
  return takes.find((take) => coding && isSameCoding(take, coding)) ?? takes[0];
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
  if (coder === 'fm') return 'FM';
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

export function formatClarity(clarity: number | undefined): string {
  return clarity === undefined ? '–' : clarity.toFixed(3);
}
