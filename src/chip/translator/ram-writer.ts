/** Code that reaches RAM, with the checks that each access gets: the counterpart of the `Bus`. Addresses count bytes. */
import { RAM_BYTES } from '../../isa/memory-map.ts';
import * as Cell from '../cells.ts';
import { RAM_OFFSET, TAGS_OFFSET } from '../core-state.ts';
import { UNREAD_WORD, ZERO_WORD } from '../instrument.ts';
import type { RamAccess } from '../observer.ts';
import type { Frame } from './frame.ts';
import { HOST, type HostCaller } from './layout.ts';
import type { SiteWriter } from './site-writer.ts';
import { and, atLeastUnsigned, discard, type Expr, load, store, when } from './wasm/expressions.ts';

export class RamWriter {
  constructor(
    readonly frame: Frame,
    readonly site: SiteWriter,
    readonly host: HostCaller,
  ) {}

  /** An address that is safe for `wordAt` and `tagAt`. */
  readable(address: Expr, access: RamAccess = 'word'): Expr {
    const safe = this.confine(address, 2 * ZERO_WORD);
    this.site.noteAccess('ramRead', safe, access);
    return safe;
  }

  /** An address that is safe for `setWord` and `setTag`. */
  writable(address: Expr, access: RamAccess = 'word'): Expr {
    const safe = this.confine(address, 2 * UNREAD_WORD);
    this.site.noteAccess('ramWritten', safe, access);
    return safe;
  }

  wordAt(address: Expr): Expr {
    return this.frame.hold(load(2, RAM_OFFSET, and(address, ~1)));
  }

  tagAt(address: Expr): Expr {
    return load(2, TAGS_OFFSET, and(address, ~1));
  }

  setWord(address: Expr, value: Expr): void {
    this.frame.emit(store(2, RAM_OFFSET, and(address, ~1), value));
  }

  setTag(address: Expr, bit: Expr): void {
    this.frame.get(Cell.TAG);
    this.frame.emit(store(2, TAGS_OFFSET, and(address, ~1), bit));
  }

  private confine(address: Expr, instead: number): Expr {
    if (typeof address === 'number' && address < RAM_BYTES) return address;
    const safe = this.frame.newLocal();
    const report = discard(this.host.callHost(HOST.pastRam, address, this.frame.peek(Cell.R7)));
    this.frame.emit([safe.set(address), when(atLeastUnsigned(address, RAM_BYTES), [report, safe.set(instead)])]);
    return safe.value;
  }
}
