/** A phrase that is to be made. */
import type { Preparation } from '../audio/prepare/prepare.ts';
import type { DecoderName, SampleRate } from '../speech/coder.ts';
import type { Origin } from '../support/problems.ts';
import type { Part } from './takes.ts';

export const COLUMNS = [
  'label',
  'file',
  'from',
  'to',
  'text',
  'voice',
  'coder',
  'bitrate',
  'gain',
  'trim',
  'normalize',
] as const;
export type Cells = Partial<Record<(typeof COLUMNS)[number] | 'notes', string>>;

export type Source = ({ file: string; digest: string } & Part) | { text: string; voice: string };

/** A coder, and the ceiling in bit/s that it is given. */
export interface Coding {
  coder: DecoderName;
  bitrate: number;
}

/** A tune takes what its notes need. */
export const TUNE_CODING: Coding = { coder: 'fm', bitrate: 0 };

/** Everything that decides the samples that an encoder is given. */
export interface Recipe {
  source: Source;
  preparation: Preparation<SampleRate>;
}

export interface Row extends Recipe {
  label: string;
  coding: Coding;
  /** It names no coder or bit rate, so `--fit` may choose them. */
  isFree: boolean;
  /** The same for phrases in one voice. */
  speaker: string;
  /** Its line in a vocabulary file; empty for a recording that was named on the command line. */
  origin: Origin;
  /** As they were written, or would be. Only `file` differs: here it leads from the working folder. */
  cells: Cells;
}

/** Equal for recipes that give the same samples. A file's name plays no part, so a recording can be moved. */
export function recipeKey({ source, preparation }: Recipe): string {
  const { sampleRate, trim, normalize, gain } = preparation;
  const sound = 'file' in source ? [source.digest, source.from, source.to] : [source.text, source.voice];
  return JSON.stringify([sound, sampleRate, trim === true, normalize, gain ?? 0]);
}

export function phraseKey(recipe: Recipe, { coder, bitrate }: Coding): string {
  return `${recipeKey(recipe)} ${coder} ${bitrate}`;
}

/** The file, or the text in quotes. */
export function describeSource({ source, cells }: Row): string {
  if ('text' in source) return `"${source.text}"`;
  return source.from === undefined ? source.file : `${source.file} from ${cells.from}`;
}

/** Puts the row's place before a remark about it. */
export function remarkOn(row: Row, remark: string): string {
  const { file, line } = row.origin;
  return `${file === undefined ? '' : `${file}:${line}: `}${describeSource(row)}: ${remark}`;
}
