/** The options that say how to encode, from the text that was typed. */
import { type CoderName, SAMPLE_RATES } from '../speech/coder.ts';
import { chooseBitrate, type Encoding } from '../speech/phrase/codec.ts';
import { InputError } from '../support/errors.ts';
import { parseFrequency, parseInteger } from '../support/numbers.ts';

export interface EncodingOptions {
  coder?: CoderName;
  bitrate?: string;
  sampleRate?: string;
}

const MAX_JOBS = 256;

function readOption<T>(name: string, text: string | undefined, parse: (text: string) => T): T | undefined {
  try {
    return text === undefined ? undefined : parse(text);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`--${name}: ${error.message}`) : error;
  }
}

/** `4800`, `4,800`, `4.8k` and `4.8 kbit/s` are all the same. */
function parseBitrate(text: string): number {
  const match = /^([\d.]+) ?(k?)(?:bit\/s|bps)?$/i.exec(text.replace(/,(?=\d{3}$)/, ''));
  const bitrate = match ? Math.round(Number(match[1]) * (match[2] ? 1000 : 1)) : Number.NaN;
  if (Number.isNaN(bitrate)) throw new InputError(`"${text}" is not a bit rate; write it as 4800 or 4.8k`);
  return bitrate;
}

export function chooseEncoding(options: EncodingOptions): Encoding {
  const { coder = 'celp' } = options;
  const hertz = readOption('sample-rate', options.sampleRate, parseFrequency) ?? SAMPLE_RATES[0];
  const sampleRate = SAMPLE_RATES.find((rate) => rate === hertz);
  if (sampleRate === undefined) {
    throw new InputError(`--sample-rate: speech plays at ${SAMPLE_RATES.join(' or ')} Hz, not ${hertz}`);
  }
  const ceiling = readOption('bitrate', options.bitrate, parseBitrate);
  const bitrate = chooseBitrate({ coder, sampleRate, bitrate: ceiling });
  if (ceiling !== undefined && ceiling > bitrate) console.error(`${coder} uses no more than ${bitrate} bit/s`);
  return { coder, sampleRate, bitrate };
}

export function parseJobs(text: string | undefined): number | undefined {
  return readOption('jobs', text, (digits) => parseInteger(digits, 1, MAX_JOBS));
}
