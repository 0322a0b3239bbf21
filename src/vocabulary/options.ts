/** The options that say how to encode, from the text that was typed. */
import { type CoderName, SAMPLE_RATES } from '../speech/coder.ts';
import { chooseBitrate, type Encoding } from '../speech/phrase/codec.ts';
import { InputError } from '../support/errors.ts';
import { parseFrequency } from '../support/numbers.ts';
import { forOption } from '../support/problems.ts';

export interface EncodingOptions {
  coder?: CoderName;
  bitrate?: string;
  sampleRate?: string;
}

/** `4800`, `4,800`, `4.8k` and `4.8 kbit/s` are all the same. */
function parseBitrate(text: string): number {
  const match = /^([\d.]+) ?(k?)(?:bit\/s|bps)?$/i.exec(text.replace(/,(?=\d{3}$)/, ''));
  const bitrate = match ? Math.round(Number(match[1]) * (match[2] ? 1000 : 1)) : Number.NaN;
  if (Number.isNaN(bitrate)) throw new InputError(`"${text}" is not a bit rate; write it as 4800 or 4.8k`);
  return bitrate;
}

export function chooseEncoding(options: EncodingOptions, onNote?: (note: string) => void): Encoding {
  const { coder = 'celp', sampleRate: rate = `${SAMPLE_RATES[0]}`, bitrate: asked } = options;
  const hertz = forOption('sample-rate', () => parseFrequency(rate));
  const sampleRate = SAMPLE_RATES.find((each) => each === hertz);
  if (sampleRate === undefined) {
    throw new InputError(`--sample-rate: speech plays at ${SAMPLE_RATES.join(' or ')} Hz, not ${hertz}`);
  }
  const ceiling = asked === undefined ? undefined : forOption('bitrate', () => parseBitrate(asked));
  const bitrate = chooseBitrate({ coder, sampleRate, bitrate: ceiling });
  if (ceiling !== undefined && ceiling > bitrate) onNote?.(`${coder} uses no more than ${bitrate} bit/s`);
  return { coder, sampleRate, bitrate };
}
