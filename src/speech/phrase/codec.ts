import { InputError } from '../../support/errors.ts';
import { type CoderName, NATURAL_VOICE, type SampleRate, type Voice } from '../coder.ts';
import { CODERS, DECODERS } from '../coders.ts';
import { BitWriter, WORD_BITS } from './bits.ts';
import { headerWordsFor, packPhrase, unpackPhrase } from './header.ts';
import { PhraseReader } from './reader.ts';

export interface Encoding {
  coder: CoderName;
  sampleRate: SampleRate;
  /** A ceiling on the phrase's average in bit/s, header included. Default: the coder's usual one. */
  bitrate?: number;
}

/** Below this length a header would starve the stream, so it may come on top of the ceiling. */
export const SHORT_PHRASE_SECONDS = 0.25;

/** The ceiling to use, once it is known to be one that the coder can meet. */
export function chooseBitrate({ coder, sampleRate, bitrate }: Encoding): number {
  const { min, max, usual } = CODERS[coder].profile.bitrates(sampleRate);
  if (bitrate === undefined) return usual;
  if (bitrate >= min) return Math.min(bitrate, max);
  const range = min === max ? `${min}` : `${min} to ${max}`;
  throw new InputError(`${coder} cannot keep to ${bitrate} bit/s: at ${sampleRate} Hz it takes ${range} bit/s`);
}

function bitBudget(samples: number, sampleRate: number, bitrate: number): number {
  const seconds = samples / sampleRate;
  const words = Math.floor((bitrate * samples) / sampleRate / WORD_BITS);
  return WORD_BITS * (seconds < SHORT_PHRASE_SECONDS ? words : words - headerWordsFor(samples));
}

/** Encodes samples that are already at the encoding's rate; gives the phrase's words, header first. */
export async function encodePhrase(
  samples: Int16Array,
  encoding: Encoding,
  onProgress: (share: number) => void = () => {},
): Promise<Uint16Array> {
  const { coder, sampleRate } = encoding;
  const bitrate = chooseBitrate(encoding);
  const job = { samples, sampleRate, bitrate, bitBudget: bitBudget(samples.length, sampleRate, bitrate), onProgress };
  const stream = new BitWriter();
  (await CODERS[coder].load()).encode(job, stream);
  return packPhrase({ coder, sampleRate, samples: samples.length }, stream.toWords());
}

/** The samples that the firmware's decoder hands to the talk library. */
export async function decodePhrase(words: Uint16Array, voice: Voice = NATURAL_VOICE): Promise<Int16Array> {
  const phrase = unpackPhrase(words);
  if (phrase === undefined) throw new InputError('the words do not open with a phrase header');
  const samples: number[] = [];
  const coder = await DECODERS[phrase.header.coder].load();
  coder.decode(new PhraseReader(phrase.stream, phrase.header), (sample) => samples.push(sample), voice);
  return Int16Array.from(samples);
}
