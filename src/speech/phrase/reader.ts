import type { SampleRate } from '../coder.ts';
import { BitReader, WORD_BITS } from './bits.ts';

/** A decoder may read this many words past its stream, as a range decoder does. Any more means a damaged phrase. */
const GRACE_WORDS = 2;

/** A phrase as a decoder sees it: `read` is the firmware's `get_bits`, and `takeSamples` its `take_samples`. */
export class PhraseReader extends BitReader {
  readonly sampleRate: SampleRate;
  private readonly bitLimit: number;
  private samplesLeft: number;

  constructor(stream: Uint16Array, { samples, sampleRate }: { samples: number; sampleRate: SampleRate }) {
    super(stream);
    this.sampleRate = sampleRate;
    this.samplesLeft = samples;
    this.bitLimit = (stream.length + GRACE_WORDS) * WORD_BITS;
  }

  /** Counts off up to `wanted` samples of the phrase's length, and returns how many there were: 0 at its end. */
  takeSamples(wanted: number): number {
    if (this.bitsRead > this.bitLimit) return 0;
    const count = Math.min(wanted, this.samplesLeft);
    this.samplesLeft -= count;
    return count;
  }
}
