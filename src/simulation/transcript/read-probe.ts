/** Follows a decoder that we do not know, by the words of labelled speech that it reads. */
import { type Machine, TICKS_PER_SECOND } from '../../chip/index.ts';
import { addressesPerWord, type PlacedPhrase } from '../../toolchain/linked-speech.ts';
import type { DacClock, Mark } from './dac-clock.ts';
import type { PhraseIndex } from './phrase-index.ts';

/** One pass of the firmware over a phrase. */
export interface Reading {
  readonly label: string;
  readonly data: number;
  readonly start: Mark;
  /** Of the last read that was seen. */
  latest: Mark;
  latestSeconds: number;
  complete: boolean;
}

/** Probing every word would slow the run. */
const PROBE_SPACING = 16;
/** A firmware that reads no further than this has only looked at a header. */
const FIRST_BODY_WORD = 5;
/** A decoder may leave the last word unread, as padding. */
const SLACK_WORDS = 1;

export class ReadProbe {
  readonly readings: Reading[] = [];

  constructor(
    private readonly machine: Machine,
    followed: readonly PlacedPhrase[],
    private readonly phrases: PhraseIndex,
    private readonly clock: DacClock,
  ) {
    const inDataRom = new Map<number, () => void>();
    for (const phrase of followed) {
      const lastNeeded = Math.max(0, phrase.words - 1 - SLACK_WORDS);
      const noteRead = this.follow(phrase, lastNeeded);
      const probed = [0, lastNeeded, phrase.words - 1];
      for (let word = FIRST_BODY_WORD; word < lastNeeded; word += PROBE_SPACING) probed.push(word);
      for (const word of probed) {
        const address = phrase.address + word * addressesPerWord(phrase.space);
        if (phrase.space === 'rom') machine.probes.onLookup(address, () => noteRead(word));
        else inDataRom.set(address, () => noteRead(word));
      }
    }
    if (inDataRom.size > 0) machine.probes.dataRomRead = (address) => inDataRom.get(address)?.();
  }

  /** Gives the function that takes each probed word of the phrase, as it is read. */
  private follow(phrase: PlacedPhrase, lastNeeded: number): (word: number) => void {
    let start: Mark | undefined;
    let reading: Reading | undefined;
    return (word) => {
      const latest = this.clock.mark();
      const latestSeconds = this.machine.time / TICKS_PER_SECOND;
      if (word === 0) [start, reading] = [latest, undefined];
      if (start && !reading && word >= Math.min(FIRST_BODY_WORD, lastNeeded)) {
        const data = this.phrases.checksum(phrase);
        reading = { label: phrase.labels[0], data, start, latest, latestSeconds, complete: false };
        this.readings.push(reading);
      }
      if (reading) Object.assign(reading, { latest, latestSeconds, complete: word >= lastNeeded });
    };
  }
}
