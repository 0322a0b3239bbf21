import * as Cell from '../../chip/cells.ts';
import type { Frame, Machine, RamAccess } from '../../chip/index.ts';
import { INTERRUPT_ENTRY, type Instrument, SHADOW_WORDS, type Site, type SlowPath } from '../../chip/instrument.ts';
import { and, atLeastUnsigned, type Expr } from '../../chip/translator/wasm/expressions.ts';
import { RAM_BYTES, RAM_WORDS } from '../../isa/memory-map.ts';
import type { Firmware } from '../../toolchain/firmware.ts';
import { describeAddress } from '../../toolchain/locate.ts';
import { describeWord } from '../names.ts';
import { BOTH_BYTES, bytesOf, clearBytes, wordOf } from './word-parts.ts';

const NO_HANDLER = 0x10000;

/** `stack-live-data`: a word that an interrupt used as stack is read again before anything has been stored there. */
export class LiveDataCheck implements Instrument {
  readonly name = 'live-data';
  /** The handlers in progress, each with the words that it has pushed. */
  private readonly handlers: { frame: Frame; pushed: number[] }[] = [];
  /** The address at which the innermost handler's part of the stack begins. */
  private readonly floor: Int32Array;
  private readonly lostBytes: Uint8Array;
  private readonly lostTo = new Array<Frame>(SHADOW_WORDS);
  private readonly onHighWrite: SlowPath;
  private readonly onLostRead: SlowPath;

  constructor(
    private readonly machine: Machine,
    private readonly firmware: Firmware,
  ) {
    const { instruments } = machine;
    this.floor = instruments.newShadow(Int32Array, 1).fill(NO_HANDLER);
    this.lostBytes = instruments.newShadow(Uint8Array, SHADOW_WORDS);
    this.onHighWrite = instruments.slowPath((address, top) => this.noteHighWrite(address >> 1, top >> 1));
    this.onLostRead = instruments.slowPath((word) => this.report(word));
    instruments.add(this);
    machine.calls.observe({ frameEntered: (frame) => this.enter(frame), frameLeft: (frame) => this.leave(frame) });
  }

  ramWritten(site: Site, address: Expr, access: RamAccess): void {
    if (access === 'tag') return;
    clearBytes(site, this.lostBytes, address, access);
    if (site.instruction === INTERRUPT_ENTRY) return;
    site.callIf(atLeastUnsigned(address, site.load(this.floor, 0)), this.onHighWrite, address, site.get(Cell.R7));
  }

  ramRead(site: Site, address: Expr, access: RamAccess): void {
    if (access === 'tag') return;
    const word = wordOf(address);
    site.callIf(and(site.load(this.lostBytes, word), bytesOf(address, access)), this.onLostRead, word);
  }

  private noteHighWrite(word: number, topWord: number): void {
    const { pushed } = this.handlers[this.handlers.length - 1];
    if (word <= topWord && word < RAM_WORDS && !pushed.includes(word)) pushed.push(word);
  }

  private enter(frame: Frame): void {
    if (frame.level === undefined) return;
    this.handlers.push({ frame, pushed: frame.slot < RAM_BYTES ? [frame.slot >> 1] : [] });
    this.floor[0] = frame.slot & ~1;
  }

  private leave(frame: Frame): void {
    if (frame.level === undefined) return;
    for (const word of this.handlers.pop()?.pushed ?? []) {
      this.lostBytes[word] = BOTH_BYTES;
      this.lostTo[word] = frame;
    }
    this.floor[0] = (this.handlers.at(-1)?.frame.slot ?? NO_HANDLER) & ~1;
  }

  private report(word: number): void {
    this.lostBytes[word] = 0;
    const { level, from } = this.lostTo[word];
    this.machine.report(
      'stack-live-data',
      () =>
        `${describeWord(this.firmware, word)} is read, but it lay above R7 when INT${level} came at ` +
        `${describeAddress(this.firmware, from)} and overwrote it; keep R7 at or above all data in use`,
    );
  }
}
