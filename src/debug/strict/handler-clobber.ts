import * as Cell from '../../chip/cells.ts';
import type { Frame, Machine } from '../../chip/index.ts';
import type { Instrument, Site, SlowPath } from '../../chip/instrument.ts';
import { REGISTERS, STATUS_BITS } from '../../chip/registers.ts';
import { and, or } from '../../chip/translator/wasm/expressions.ts';
import { hex } from '../../isa/memory-map.ts';
import type { Firmware } from '../../toolchain/firmware.ts';
import { describeAddress } from '../../toolchain/locate.ts';
import { codeName } from '../names.ts';
import { BANKS, registerUse } from './register-use.ts';

const NAMES = new Map([...REGISTERS].map(([name, { cell }]) => [cell, name]));
const STATUS_CELLS: readonly number[] = Object.values(STATUS_BITS).filter((cell) => cell !== Cell.IM);

/** A handler in progress, or the main program. */
class Context {
  /** The registers as the handler found them. */
  readonly found = new Int32Array(Cell.COUNT);
  /** For each bank: the registers that the handler has not used, and those that it wrote before it read them. */
  readonly unused = new Int32Array(BANKS.length);
  readonly overwrote = new Int32Array(BANKS.length);
  /** Registers that a handler changed under this code, which has not used them since, by cell and as masks. */
  readonly changes = new Map<number, Change>();
  readonly changed = new Int32Array(BANKS.length);

  forgetChanges(): void {
    if (this.changes.size === 0) return;
    this.changes.clear();
    this.changed.fill(0);
  }
}

interface Change {
  readonly frame: Frame;
  /** The address of the handler's IRET. */
  readonly exit: number;
  readonly text: () => string;
}

const bankOf = (cell: number): number => Number(cell >= Cell.AP);
const bitOf = (cell: number): number => 1 << (cell - BANKS[bankOf(cell)]);

/**
 * `handler-clobber`. STAT, R7 and TOS must come back as they were. Any other register may be the handler's own, so a
 * change counts only if the interrupted code goes on to read it, or had loaded a value that the handler threw away.
 */
export class HandlerClobberCheck implements Instrument {
  readonly name = 'handler-clobber';
  private readonly cells: Int32Array;
  /** The main program's, and then one for each `depth` of nesting that there has been. */
  private readonly contexts = [new Context()];
  private depth = 0;
  /** The values that came from power-up or from a handler, and so were not loaded by the interrupted code. */
  private readonly leftOver: Int32Array;
  /** For each bank: the registers whose next use matters to the code now running. */
  private readonly watched: Int32Array;
  private readonly onUse: readonly SlowPath[];

  constructor(
    private readonly machine: Machine,
    private readonly firmware: Firmware,
  ) {
    const { instruments } = machine;
    this.cells = machine.state.cells;
    this.leftOver = this.cells.slice();
    this.watched = instruments.newShadow(Int32Array, BANKS.length);
    this.onUse = BANKS.map((_, bank) => instruments.slowPath((reads, writes) => this.noteUse(bank, reads, writes)));
    instruments.add(this);
    machine.calls.observe({
      frameEntered: ({ level }) => level !== undefined && this.enterHandler(),
      frameLeft: (frame, returned, pc) => frame.level !== undefined && this.leaveHandler(frame, returned, pc),
    });
    machine.observe({
      restarted: () => {
        this.contexts[0].forgetChanges();
        this.watch();
      },
    });
  }

  beforeInstruction(site: Site): void {
    for (const [bank, { reads, writes }] of registerUse(site).entries()) {
      const used = reads === writes ? reads : or(reads, writes);
      if (used !== 0) site.callOnceIf(and(site.load(this.watched, bank), used), this.onUse[bank], reads, writes);
    }
  }

  private watch(): void {
    const { unused, changed } = this.contexts[this.depth];
    for (let bank = 0; bank < BANKS.length; bank++) this.watched[bank] = unused[bank] | changed[bank];
  }

  private noteUse(bank: number, reads: number, writes: number): void {
    const { unused, overwrote, changes, changed } = this.contexts[this.depth];
    overwrote[bank] |= unused[bank] & writes & ~reads;
    unused[bank] &= ~(reads | writes);
    for (let left = changed[bank] & (reads | writes); left !== 0; left &= left - 1) {
      const cell = BANKS[bank] + 31 - Math.clz32(left & -left);
      const reader = (): string =>
        `, and the interrupted code reads it at ${describeAddress(this.firmware, this.machine.pc)}`;
      if (reads & bitOf(cell)) this.report(changes.get(cell) as Change, reader);
      changes.delete(cell);
    }
    changed[bank] &= ~(reads | writes);
    this.watch();
  }

  private enterHandler(): void {
    if (++this.depth === this.contexts.length) this.contexts.push(new Context());
    const handler = this.contexts[this.depth];
    handler.found.set(this.cells);
    for (let bank = 0; bank < BANKS.length; bank++) {
      handler.unused[bank] = -1;
      handler.overwrote[bank] = 0;
    }
    handler.forgetChanges();
    this.watch();
  }

  private leaveHandler(frame: Frame, returned: boolean, exit: number): void {
    const handler = this.contexts[this.depth--];
    if (returned && !this.isAsFound(handler.found)) this.judge(handler, frame, exit);
    this.watch();
  }

  private isAsFound(found: Int32Array): boolean {
    const { cells } = this;
    for (let cell = Cell.AC; cell <= Cell.TAG; cell++) {
      if (cells[cell] !== found[cell] && cell !== Cell.PC && cell !== Cell.IM) return false;
    }
    return true;
  }

  private judge({ found, overwrote }: Context, frame: Frame, exit: number): void {
    const { cells } = this;
    const interrupted = this.contexts[this.depth];
    const bits = STATUS_CELLS.filter((cell) => cells[cell] !== found[cell]).map((cell) => NAMES.get(cell));
    const lost = bits.length > 0 ? [`STAT changed (${bits.join(', ')})`] : [];
    for (let cell = Cell.AC; cell <= Cell.TOS; cell++) {
      const [before, after] = [found[cell], cells[cell]];
      if (before === after) continue;
      const text = (): string => `${NAMES.get(cell)} changed from ${hex(before)} to ${hex(after)}`;
      // Clearing a register at start-up lays no claim to it, and DP is only a by-product of lookups.
      const wasLoaded = before !== 0 && before !== this.leftOver[cell] && cell !== Cell.DP;
      if (cell === Cell.R7 || cell === Cell.TOS || (wasLoaded && overwrote[bankOf(cell)] & bitOf(cell))) {
        lost.push(text());
      } else {
        interrupted.changes.set(cell, { frame, exit, text });
        interrupted.changed[bankOf(cell)] |= bitOf(cell);
      }
      this.leftOver[cell] = after;
    }
    if (lost.length > 0) this.report({ frame, exit, text: () => lost.join(' and ') }, () => '');
  }

  private report({ frame, exit, text }: Change, consequence: () => string): void {
    this.machine.report(
      'handler-clobber',
      () =>
        `the INT${frame.level} handler ${codeName(this.firmware, frame.entry)} returned with ${text()}${consequence()}; ` +
        'save and restore what a handler changes',
      exit,
    );
  }
}
