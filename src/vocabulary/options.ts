/** How to encode, from the text of a command's options or of a row's cells. */
import type { Normalization, Preparation } from '../audio/prepare/prepare.ts';
import { type CoderName, DECODER_NAMES, type DecoderName, SAMPLE_RATES, type SampleRate } from '../speech/coder.ts';
import { chooseBitrate } from '../speech/phrase/codec.ts';
import { InputError } from '../support/errors.ts';
import { fractionalValue, parseFrequency, splitQuantity, wholeValue } from '../support/numbers.ts';
import { forOption, quote } from '../support/problems.ts';
import { didYouMean } from '../support/suggest.ts';
import { type Cells, type Coding, type Row, TUNE_CODING } from './row.ts';
import { parseVoice } from './synthesiser.ts';
import { VOICES } from './voices.ts';

/** Numbers are still as they were typed. */
export interface EncodingOptions {
  coder?: DecoderName;
  bitrate?: string;
  sampleRate?: string;
  trim?: boolean;
  normalize?: boolean;
  loudness?: boolean;
  gain?: string;
  voice?: string;
  split?: boolean;
  jobs?: number;
}

/** What holds for a row that leaves a cell empty. */
export interface Defaults {
  coding: Coding;
  preparation: Preparation<SampleRate>;
  voice: string;
}

const MAX_GAIN_DB = 60;
/** Spreadsheets save a ticked box in their own language. */
const YES = /^(?:y|yes|true|on|x|1|wahr|vrai|verdadero|vero)$/i;
const NO = /^(?:n|no|none|false|off|0|falsch|faux|falso)$/i;

/** `4800`, `4,800`, `4.8k` and `4.8 kbit/s` are all the same. */
export function parseBitrate(text: string): number {
  const { digits = 'none', unit = '' } = splitQuantity(text.replace(/ ?(?:bit\/s|b\/s|bps)$/i, '')) ?? {};
  const bitrate =
    unit === 'k' ? 1000 * Number(digits.replace(',', '.')) : unit === '' ? wholeValue(digits) : Number.NaN;
  if (!(bitrate >= 0)) throw new InputError(`${quote(text)} is not a bit rate; write it as 4800 or 4.8k`);
  return Math.round(bitrate);
}

export function parseCoder(text: string): DecoderName {
  const coder = DECODER_NAMES.find((name) => name === text.toLowerCase());
  if (coder) return coder;
  throw new InputError(
    `there is no coder ${quote(text)}${didYouMean(text, DECODER_NAMES) || `; choose from ${DECODER_NAMES.join(', ')}`}`,
  );
}

export function parseGain(text: string): number {
  const { digits = 'none', unit = '' } = splitQuantity(text) ?? {};
  const gain = fractionalValue(digits);
  if (['', 'db'].includes(unit) && Math.abs(gain) <= MAX_GAIN_DB) return gain;
  throw new InputError(`${quote(text)} should be decibels from -${MAX_GAIN_DB} to ${MAX_GAIN_DB}, such as -3`);
}

export function parseSwitch(text: string): boolean {
  if (YES.test(text) || NO.test(text)) return YES.test(text);
  throw new InputError(`${quote(text)} should be yes or no`);
}

export function parseNormalization(text: string): Normalization | 'none' {
  if (/^loudness$/i.test(text)) return 'loudness';
  if (/^peak$/i.test(text) || YES.test(text)) return 'peak';
  if (NO.test(text)) return 'none';
  throw new InputError(`${quote(text)} should be peak, loudness or no`);
}

function parseSampleRate(text: string): SampleRate {
  const hertz = parseFrequency(text);
  const sampleRate = SAMPLE_RATES.find((rate) => rate === hertz);
  if (sampleRate === undefined) throw new InputError(`speech plays at ${SAMPLE_RATES.join(' or ')} Hz, not ${hertz}`);
  return sampleRate;
}

/** Refuses a ceiling that the coder cannot keep to, and lowers one that it has no use for. */
export function chooseCoding(
  coder: CoderName,
  ceiling: number | undefined,
  sampleRate: SampleRate,
  onNote: (note: string) => void,
): Coding {
  const bitrate = chooseBitrate({ coder, sampleRate, bitrate: ceiling });
  if (ceiling !== undefined && ceiling > bitrate) onNote(`${coder} uses no more than ${bitrate} bit/s`);
  return { coder, bitrate };
}

export function readDefaults(options: EncodingOptions, onNote: (note: string) => void): Defaults {
  const read = <T>(option: string, text: string | undefined, parse: (text: string) => T): T | undefined =>
    text === undefined ? undefined : forOption(option, () => parse(text));
  const { coder = 'celp', trim, normalize, loudness } = options;
  if (normalize && loudness)
    throw new InputError('--normalize matches peaks and --loudness matches loudness; choose one');
  const sampleRate = read('sample-rate', options.sampleRate, parseSampleRate) ?? SAMPLE_RATES[0];
  const ceiling = read('bitrate', options.bitrate, parseBitrate);
  if (coder === 'fm' && ceiling !== undefined) throw new InputError('--bitrate: a tune takes what its notes need');
  return {
    coding: coder === 'fm' ? TUNE_CODING : chooseCoding(coder, ceiling, sampleRate, onNote),
    preparation: {
      sampleRate,
      trim,
      normalize: loudness ? 'loudness' : normalize ? 'peak' : undefined,
      gain: read('gain', options.gain, parseGain),
    },
    voice: read('voice', options.voice, parseVoice) ?? VOICES[0],
  };
}

/** The cells that give the row as it is, with no need of the command's options. */
export function cellsOf({ label, cells, source, preparation, coding }: Row, options: EncodingOptions): Cells {
  const { trim, normalize, gain } = preparation;
  const asked = coding.coder === 'fm' ? {} : options;
  return {
    ...cells,
    label,
    voice: cells.voice ?? ('text' in source && options.voice !== undefined ? source.voice : undefined),
    ...((cells.coder ?? asked.coder ?? cells.bitrate ?? asked.bitrate) && { coder: coding.coder }),
    ...((cells.bitrate ?? asked.bitrate) && { bitrate: `${coding.bitrate}` }),
    gain: gain?.toString(),
    trim: cells.trim ?? (trim ? 'yes' : undefined),
    normalize: cells.normalize ?? normalize,
  };
}
