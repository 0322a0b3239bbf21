import * as Cell from '../../chip/cells.ts';
import type { Machine, Observer, RamAccess } from '../../chip/index.ts';
import { RAM_WORDS } from '../../isa/memory-map.ts';
import { describeAddress, type Firmware } from '../../toolchain/index.ts';
import type { CallStack, Frame } from '../call-stack.ts';
import { describeWord } from '../names.ts';
import { BYTES_OF } from './word-parts.ts';

/** `stack-live-data`: a word that an interrupt used as stack is read again before anything has been stored there. */
export class LiveDataCheck implements Observer {
  /** The handlers in progress, each with the words that it has pushed. */
  private readonly handlers: { frame: Frame; pushed: Set<number> }[] = [];
  private readonly lostBytes = new Uint8Array(RAM_WORDS);
  private readonly lostTo = new Array<Frame>(RAM_WORDS);

  constructor(
    private readonly machine: Machine,
    private readonly firmware: Firmware,
    stack: CallStack,
  ) {
    stack.listen({
      entered: (frame) => {
        if (frame.level !== undefined) this.handlers.push({ frame, pushed: new Set() });
      },
      left: (frame) => {
        if (frame.level !== undefined) this.leaveHandler(frame);
      },
    });
  }

  ramWritten(word: number, access: RamAccess): void {
    this.lostBytes[word] &= ~BYTES_OF[access];
    const handler = this.handlers.at(-1);
    if (!handler || access === 'tag') return;
    if (word >= handler.frame.slot >> 1 && word <= this.machine.state.cells[Cell.R7] >> 1) handler.pushed.add(word);
  }

  ramRead(word: number, access: RamAccess): void {
    if (!(this.lostBytes[word] & BYTES_OF[access])) return;
    this.lostBytes[word] = 0;
    const { level, from } = this.lostTo[word];
    this.machine.report(
      'stack-live-data',
      () =>
        `${describeWord(this.firmware, word)} is read, but it lay above R7 when INT${level} came at ` +
        `${describeAddress(this.firmware, from)} and overwrote it; keep R7 at or above all data in use`,
    );
  }

  private leaveHandler(frame: Frame): void {
    for (const word of this.handlers.pop()?.pushed ?? []) {
      this.lostBytes[word] = BYTES_OF.word;
      this.lostTo[word] = frame;
    }
  }
}
