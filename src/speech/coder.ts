import type { BitWriter } from './phrase/bits.ts';
import type { PhraseReader } from './phrase/reader.ts';

/** The coders of recordings. */
export const CODER_NAMES = ['pcm', 'adpcm', 'lpc', 'celp', 'melp'] as const;
export type CoderName = (typeof CODER_NAMES)[number];

/** All the coders, with `fm`, whose source is a MIDI file. In the order of their numbers in a phrase header. */
export const DECODER_NAMES = ['pcm', 'adpcm', 'lpc', 'celp', 'melp', 'fm'] as const;
export type DecoderName = (typeof DECODER_NAMES)[number];

/** In the order of their numbers in a phrase header. */
export const SAMPLE_RATES = [8000, 10000] as const;
export type SampleRate = (typeof SAMPLE_RATES)[number];

/** What is known of a coder without loading its tables. */
export interface DecoderProfile {
  /** CPU cycles a sample that the firmware needs in its worst frame, leaving out `put_sample` and the DAC handler. */
  cyclesPerSample: number;
  /** The longest stretch, in cycles, for which the firmware holds interrupts off. */
  longestHold: number;
  /** Whether the decoder follows `Voice`. */
  changesVoice: boolean;
}

export interface CoderProfile extends DecoderProfile {
  /** The ceilings, in bit/s, that the encoder takes; `usual` is the default, `offered` those worth comparing. */
  bitrates(sampleRate: SampleRate): { min: number; max: number; usual: number; offered: readonly number[] };
}

export interface EncodeJob {
  samples: Int16Array;
  sampleRate: SampleRate;
  /** The ceiling in bit/s, within the profile's range. */
  bitrate: number;
  /** The bits that the ceiling leaves for the stream, after the header and padding. */
  bitBudget: number;
  /** Takes the share of the work that is done, 0 to 1. */
  onProgress(share: number): void;
}

/** Factors in Q8, each from 128 to 512: a greater speed is faster, a greater pitch higher. */
export interface Voice {
  speed: number;
  pitch: number;
}

export const VOICE_UNITY = 256;
export const NATURAL_VOICE: Voice = { speed: VOICE_UNITY, pitch: VOICE_UNITY };

export interface Decoder {
  /** The firmware's decoder, bit for bit; `put` is its `put_sample`, and takes a signed 16-bit sample. */
  decode(stream: PhraseReader, put: (sample: number) => void, voice: Voice): void;
}

export interface Coder extends Decoder {
  /** Writes the stream that follows the header. */
  encode(job: EncodeJob, stream: BitWriter): void;
}
