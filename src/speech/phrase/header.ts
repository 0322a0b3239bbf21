import { DECODER_NAMES, type DecoderName, SAMPLE_RATES, type SampleRate } from '../coder.ts';

/**
 * A phrase opens with three words: signature(8) version(3) coder(3) rate(1) long(1); the count of samples; the count
 * of stream words. When `long` is set, the high halves of the two counts follow.
 */
export interface PhraseHeader {
  coder: DecoderName;
  sampleRate: SampleRate;
  samples: number;
  /** The words that follow the header. */
  streamWords: number;
}

export const FORMAT_VERSION = 1;
export const SHORT_HEADER_WORDS = 3;
export const LONG_HEADER_WORDS = 5;

const SIGNATURE = 0xb7;
const LONG_FLAG = 1;
const MAX_SHORT_COUNT = 0xffff;
const MAX_HIGH_HALF = 0xff;

export const MAX_PHRASE_SAMPLES = (MAX_HIGH_HALF << 16) | MAX_SHORT_COUNT;

/** The size of the header that a phrase of so many samples gets; no stream has more words than samples. */
export function headerWordsFor(samples: number): number {
  return samples > MAX_SHORT_COUNT ? LONG_HEADER_WORDS : SHORT_HEADER_WORDS;
}

export function packHeader({ coder, sampleRate, samples, streamWords }: PhraseHeader): number[] {
  const format =
    (SIGNATURE << 8) |
    (FORMAT_VERSION << 5) |
    (DECODER_NAMES.indexOf(coder) << 2) |
    (SAMPLE_RATES.indexOf(sampleRate) << 1);
  if (Math.max(samples, streamWords) <= MAX_SHORT_COUNT) return [format, samples, streamWords];
  return [format | LONG_FLAG, samples & 0xffff, streamWords & 0xffff, samples >>> 16, streamWords >>> 16];
}

export function packPhrase(header: Omit<PhraseHeader, 'streamWords'>, stream: Uint16Array): Uint16Array {
  const head = packHeader({ ...header, streamWords: stream.length });
  const words = new Uint16Array(head.length + stream.length);
  words.set(head);
  words.set(stream, head.length);
  return words;
}

export interface UnpackedPhrase {
  header: PhraseHeader;
  headerWords: number;
  /** Shorter than the header says if the phrase is truncated. */
  stream: Uint16Array;
}

/** Splits a phrase; gives nothing if the words do not open with a header that this version can read. */
export function unpackPhrase(words: Uint16Array): UnpackedPhrase | undefined {
  if (formatVersionOf(words) !== FORMAT_VERSION) return undefined;
  const [format, samplesLow, wordsLow] = words;
  const coder = DECODER_NAMES.at((format >> 2) & 7);
  const headerWords = format & LONG_FLAG ? LONG_HEADER_WORDS : SHORT_HEADER_WORDS;
  if (coder === undefined || words.length < headerWords) return undefined;
  const [samplesHigh = 0, wordsHigh = 0] = words.subarray(SHORT_HEADER_WORDS, headerWords);
  if (Math.max(samplesHigh, wordsHigh) > MAX_HIGH_HALF) return undefined;
  const header = {
    coder,
    sampleRate: SAMPLE_RATES[(format >> 1) & 1],
    samples: (samplesHigh << 16) | samplesLow,
    streamWords: (wordsHigh << 16) | wordsLow,
  };
  return { header, headerWords, stream: words.subarray(headerWords, headerWords + header.streamWords) };
}

/** The version that the first word claims, if it carries our signature. */
export function formatVersionOf(words: Uint16Array): number | undefined {
  return words[0] >> 8 === SIGNATURE ? (words[0] >> 5) & 7 : undefined;
}
