import { type Machine, TICKS_PER_SECOND } from '../chip/index.ts';
import type { Firmware } from '../toolchain/index.ts';
import { symbolValue } from './build.ts';
import { dataRomBytes } from './placement.ts';

const PAGE_WORDS = 0x8000;
const PAGE_BYTES = 2 * PAGE_WORDS;
const ERASED_BYTE = 0xff;

/** The player is built so that reading wraps round after this many pages. */
export const REFILLED_PAGES = 2;

/** A data ROM without end: while the player reads one of its two pages, the host puts the next into the other. */
export class RefilledRom {
  readonly bytes = new Uint8Array(REFILLED_PAGES * PAGE_BYTES);
  private readonly speech: Uint16Array;
  private readonly firmware: Firmware;

  constructor(speech: Uint16Array, firmware: Firmware) {
    this.speech = speech;
    this.firmware = firmware;
    this.loadFrom(0);
  }

  /** Even PCM takes five seconds over a page, so a look every second comes in good time. */
  attach(machine: Machine): void {
    const variable = (name: string): number => machine.get(`ram:${symbolValue(this.firmware, name) / 2}`);
    const refill = (): void => {
      const isSpeaking = variable('output_rate') !== 0;
      if (!isSpeaking) return;
      const page = variable('speech_page');
      this.loadFrom(page);
      const holdsTheEnd = (page + REFILLED_PAGES) * PAGE_WORDS > this.speech.length;
      if (!holdsTheEnd) machine.at(machine.time + TICKS_PER_SECOND, refill);
    };
    this.loadFrom(0);
    machine.at(machine.time + TICKS_PER_SECOND, refill);
  }

  private loadFrom(firstPage: number): void {
    this.bytes.fill(ERASED_BYTE);
    for (let page = firstPage; page < firstPage + REFILLED_PAGES; page++) {
      const words = this.speech.subarray(page * PAGE_WORDS, (page + 1) * PAGE_WORDS);
      this.bytes.set(dataRomBytes(words), (page % REFILLED_PAGES) * PAGE_BYTES);
    }
  }
}
