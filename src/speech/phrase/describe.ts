import type { DecoderName, SampleRate } from '../coder.ts';
import { WORD_BITS } from './bits.ts';
import { unpackPhrase } from './header.ts';

export interface PhraseDescription {
  coder: DecoderName;
  sampleRate: SampleRate;
  seconds: number;
  /** Header included, as is `bitrate`. */
  words: number;
  bitrate: number;
  /** Whether there are fewer words than the header counts. */
  truncated: boolean;
}

/** What a phrase's header says; nothing for data in no format of ours. */
export function describePhrase(words: Uint16Array): PhraseDescription | undefined {
  const phrase = unpackPhrase(words);
  if (phrase === undefined) return undefined;
  const { coder, sampleRate, samples, streamWords } = phrase.header;
  const seconds = samples / sampleRate;
  const size = phrase.headerWords + phrase.stream.length;
  return {
    coder,
    sampleRate,
    seconds,
    words: size,
    bitrate: samples > 0 ? (size * WORD_BITS) / seconds : 0,
    truncated: phrase.stream.length < streamWords,
  };
}
