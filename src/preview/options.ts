/** Turns the options of `harness preview` into a request. */

import { readSettings, splitWords } from '../simulation/settings/settings.ts';
import { InputError } from '../support/errors.ts';
import { parseFrequency } from '../support/numbers.ts';
import { Problems } from '../support/problems.ts';
import type { EncodingOptions } from '../vocabulary/options.ts';
import type { PlaySettings, PreviewRequest } from './request.ts';

const DEFAULT_OUTPUT = 'out/preview';
const MIN_RATE = 4000;
const MAX_RATE = 192_000;

/** Numbers are still as they were typed. */
export interface PreviewOptions extends EncodingOptions {
  files?: string[];
  text?: string[];
  output?: string;
  html?: string;
  title?: string;
  compare?: boolean;
  phrase?: string[];
  rate?: string;
  speaker?: boolean;
  device?: string;
  volume?: string;
  speed?: string;
  pitch?: string;
  dacBits?: string;
  oversample?: string;
  engine?: string;
}

export function toRequest(options: PreviewOptions): PreviewRequest {
  const { files = [], text = [], html, compare, speaker, device, volume, speed, pitch, dacBits, oversample } = options;
  const { coder, bitrate, sampleRate, trim, normalize, loudness, gain, voice, split, jobs } = options;
  const problems = new Problems();
  const play = readSettings({ device, volume, speed, pitch, dac_bits: dacBits, oversample }, '.', problems);
  const rate = problems.attempt(() => parseRate(options.rate), {}, '--rate');
  if (html !== undefined && !/\.html?$/i.test(html)) {
    problems.add({ message: `--html names the page to write, such as review.html, not "${html}"` });
  }
  if (files.length + text.length === 0) problems.add({ message: 'name a file or a folder to play, or give --text' });
  problems.throwIfAny();
  return {
    paths: files,
    texts: text,
    phrases: options.phrase?.flatMap(splitWords),
    output: options.output ?? (html === undefined ? DEFAULT_OUTPUT : undefined),
    page: html,
    compare,
    speaker,
    rate,
    encode: { coder, bitrate, sampleRate, trim, normalize, loudness, gain, voice, split, jobs },
    play: { ...play, engine: options.engine as PlaySettings['engine'] },
  };
}

function parseRate(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const rate = Math.round(parseFrequency(text));
  if (rate < MIN_RATE || rate > MAX_RATE) throw new InputError(`${rate} Hz is not from ${MIN_RATE} to ${MAX_RATE} Hz`);
  return rate;
}
