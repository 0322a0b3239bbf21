import * as Cell from '../../chip/cells.ts';
import type { Machine, Observer } from '../../chip/index.ts';
import { REGISTERS, STATUS_BITS } from '../../chip/registers.ts';
import type { Instruction } from '../../isa/decode.ts';
import { hex } from '../../isa/memory-map.ts';
import { describeAddress, type Firmware } from '../../toolchain/index.ts';
import type { CallStack, Frame } from '../call-stack.ts';
import { codeName } from '../names.ts';
import { registerUse } from './register-use.ts';

const NAMES = new Map([...REGISTERS].map(([name, { cell }]) => [cell, name]));
const STATUS_CELLS: readonly number[] = Object.values(STATUS_BITS).filter((cell) => cell !== Cell.IM);

interface Handler {
  readonly frame: Frame;
  /** The registers as the handler found them. */
  readonly found: Int32Array;
  /** For each register that it has used: whether it wrote before it read. */
  readonly overwrote: Map<number, boolean>;
  /** What the code that it interrupted has yet to notice. */
  readonly outerChanges: Map<number, Change>;
}

interface Change {
  readonly frame: Frame;
  /** The address of the handler's IRET. */
  readonly exit: number;
  readonly text: string;
}

/**
 * `handler-clobber`. STAT, R7 and TOS must come back as they were. Any other register may be the handler's own, so a
 * change counts only if the interrupted code goes on to read it, or had loaded a value that the handler threw away.
 */
export class HandlerClobberCheck implements Observer {
  private readonly cells: Int32Array;
  private readonly handlers: Handler[] = [];
  /** Registers that a handler changed under the code now running, which has not used them since. */
  private changes = new Map<number, Change>();
  /** The values that came from power-up or from a handler, and so were not loaded by the interrupted code. */
  private readonly leftOver: Int32Array;
  private pc = 0;

  constructor(
    private readonly machine: Machine,
    private readonly firmware: Firmware,
    stack: CallStack,
  ) {
    this.cells = machine.state.cells;
    this.leftOver = this.cells.slice();
    stack.listen({
      entered: (frame) => {
        if (frame.level !== undefined) this.enterHandler(frame);
      },
      left: (frame, returned) => {
        if (frame.level !== undefined) this.leaveHandler(returned);
      },
    });
  }

  beforeInstruction(instruction: Instruction, pc: number): void {
    this.pc = pc;
    const handler = this.handlers.at(-1);
    if (!handler && this.changes.size === 0) return;
    const { reads, writes } = registerUse(instruction, this.cells);
    for (const cell of reads) {
      if (handler && !handler.overwrote.has(cell)) handler.overwrote.set(cell, false);
      const change = this.changes.get(cell);
      if (!change) continue;
      this.changes.delete(cell);
      this.report(change, () => `, and the interrupted code reads it at ${describeAddress(this.firmware, pc)}`);
    }
    for (const cell of writes) {
      if (handler && !handler.overwrote.has(cell)) handler.overwrote.set(cell, true);
      this.changes.delete(cell);
    }
  }

  restarted(): void {
    this.changes.clear();
  }

  private enterHandler(frame: Frame): void {
    this.handlers.push({ frame, found: this.cells.slice(), overwrote: new Map(), outerChanges: this.changes });
    this.changes = new Map();
  }

  private leaveHandler(returned: boolean): void {
    const { cells } = this;
    const { frame, found, overwrote, outerChanges } = this.handlers.pop() as Handler;
    this.changes = outerChanges;
    if (!returned) return;

    const bits = STATUS_CELLS.filter((cell) => cells[cell] !== found[cell]).map((cell) => NAMES.get(cell));
    const lost = bits.length > 0 ? [`STAT changed (${bits.join(', ')})`] : [];
    for (let cell = Cell.AC; cell <= Cell.TOS; cell++) {
      if (cells[cell] === found[cell]) continue;
      const text = `${NAMES.get(cell)} changed from ${hex(found[cell])} to ${hex(cells[cell])}`;
      // Clearing a register at start-up lays no claim to it, and DP is only a by-product of lookups.
      const wasLoaded = found[cell] !== 0 && found[cell] !== this.leftOver[cell] && cell !== Cell.DP;
      if (cell === Cell.R7 || cell === Cell.TOS || (wasLoaded && overwrote.get(cell))) lost.push(text);
      else this.changes.set(cell, { frame, exit: this.pc, text });
      this.leftOver[cell] = cells[cell];
    }
    if (lost.length > 0) this.report({ frame, exit: this.pc, text: lost.join(' and ') }, () => '');
  }

  private report({ frame, exit, text }: Change, consequence: () => string): void {
    this.machine.report(
      'handler-clobber',
      () =>
        `the INT${frame.level} handler ${codeName(this.firmware, frame.entry)} returned with ${text}${consequence()}; ` +
        'save and restore what a handler changes',
      exit,
    );
  }
}
