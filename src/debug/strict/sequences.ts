/** The checks on special sequences (User's Guide §4.8, §4.14.17). */
import * as Cell from '../../chip/cells.ts';
import type { Machine } from '../../chip/index.ts';
import { type Instrument, operandLength, type Site, type SlowPath } from '../../chip/instrument.ts';
import { instructionAt } from '../../chip/program.ts';
import { setsSequencePointer } from '../../chip/sequences.ts';
import { and, type Expr, or, shiftLeft, unequal } from '../../chip/translator/wasm/expressions.ts';
import type { Instruction } from '../../isa/decode.ts';
import type { Operation } from '../../isa/form.ts';
import type { Firmware } from '../../toolchain/firmware.ts';
import { describeAddress } from '../../toolchain/locate.ts';

/** What a continuation with PH may follow, besides another continuation. §4.14.82 leaves MULTPL out; we follow §4.8. */
const OPENS_SEQUENCE: ReadonlySet<Operation> = new Set([
  'multiplyAdd',
  'multiplySubtract',
  'multiplyLoad',
  'shiftAdd',
  'shiftSubtract',
  'shiftLoad',
  'addHighLoadMr',
  'subtractHighLoadMr',
]);

// What is known of the last step of the main program, or of one handler, as bits.
/** It left the hidden pointer for a continuation to use. */
const SET_POINTER = 1;
/** A continuation with PH may follow it. */
const OPENS = 2;
/** A handler has moved the hidden pointer since. */
const SPOILED = 4;
/** It wrote a string to An~ rather than An. The length of the string, if it wrote one, lies above. */
const WROTE_OFFSET = 8;
const LENGTH_SHIFT = 4;

export class SequenceCheck implements Instrument {
  readonly name = 'sequences';
  /** Two cells: the last step, and one more than the address at which the code now running last moved the pointer. */
  private readonly lastStep: number;
  private readonly movedAt: number;
  /** The same for the code that each handler interrupted. */
  private readonly interrupted: number[] = [];
  private readonly onBadPredecessor: SlowPath;
  private readonly onExtendedString: SlowPath;

  constructor(
    private readonly machine: Machine,
    private readonly firmware: Firmware,
  ) {
    const { instruments, state } = machine;
    this.lastStep = instruments.newCell();
    this.movedAt = instruments.newCell();
    this.onBadPredecessor = instruments.slowPath((last, movedAt) => this.reportPredecessor(last, movedAt - 1));
    this.onExtendedString = instruments.slowPath((last, top) => this.checkErratum(last, top));
    instruments.add(this);
    machine.calls.observe({
      frameEntered: ({ level }) => level !== undefined && this.enterHandler(state.allCells),
      frameLeft: ({ level }) => level !== undefined && this.leaveHandler(state.allCells),
    });
    machine.observe({
      restarted: () => {
        state.allCells[this.lastStep] = 0;
      },
    });
  }

  beforeInstruction(site: Site, pc: number): void {
    const { instruction } = site;
    const { operation, shape, operands } = instruction;
    if (operation === 'repeat') return;
    if (shape === 'continuation') this.checkContinuation(site);

    // Noted now and not afterwards, when a handler's IRET would pass for a step of the code that it returns to.
    if (shape !== 'continuation' && !setsSequencePointer(instruction, this.machine.state.rom, pc)) {
      site.set(this.lastStep, 0);
      return;
    }
    const [destination] = operands;
    const opens = shape === 'continuation' || OPENS_SEQUENCE.has(operation) ? OPENS : 0;
    const offset = destination.kind === 'accumulator' && destination.offset ? WROTE_OFFSET : 0;
    const length: Expr = shape === 'string' ? shiftLeft(operandLength(site), LENGTH_SHIFT) : 0;
    site.set(this.lastStep, or(length, SET_POINTER | opens | offset));
    site.set(this.movedAt, pc + 1);
  }

  private checkContinuation(site: Site): void {
    const { operation } = site.instruction;
    const last = site.get(this.lastStep);
    const needed = neededBy(operation);
    site.callIf(unequal(and(last, needed | SPOILED), needed), this.onBadPredecessor, last, site.get(this.movedAt));
    if (operation === 'extendSign')
      site.callIf(and(last, -1 << LENGTH_SHIFT), this.onExtendedString, last, site.get(Cell.HP));
  }

  private enterHandler(cells: Int32Array): void {
    this.interrupted.push(cells[this.lastStep], cells[this.movedAt]);
    cells[this.lastStep] = 0;
    cells[this.movedAt] = 0;
  }

  private leaveHandler(cells: Int32Array): void {
    const movedBefore = this.interrupted.pop() as number;
    cells[this.lastStep] = (this.interrupted.pop() as number) | (cells[this.movedAt] === 0 ? 0 : SPOILED);
    cells[this.movedAt] ||= movedBefore;
  }

  private reportPredecessor(last: number, movedAt: number): void {
    const { machine } = this;
    const { operation, form } = instructionAt(machine.state.rom, machine.pc) as Instruction;
    const name = form.stringMnemonic;
    if (neededBy(operation) & ~last) {
      const needed =
        operation === 'extendSign' ? 'a write to an accumulator' : 'a product, MOVAPH, MOVSPH or another continuation';
      machine.report('orphan-continuation', () => `${name} continues a result, so it must directly follow ${needed}`);
    } else {
      machine.report(
        'spoiled-sequence',
        () =>
          `${name} goes to the wrong accumulator: an interrupt came just before it and did arithmetic at ` +
          `${describeAddress(this.firmware, movedAt)}; put RPT 0, INTD before the sequence and INTE after it`,
      );
    }
  }

  /** `top` is the hidden pointer, which shows where the string ends unless the sequence is spoiled. */
  private checkErratum(last: number, top: number): void {
    if (last & SPOILED) return;
    const { cells } = this.machine.state;
    for (let below = 1; below < last >> LENGTH_SHIFT; below++) {
      if (cells[Cell.AC + (((top - below) & 31) ^ (last & WROTE_OFFSET ? 16 : 0))] !== 0) return;
    }
    this.machine.report(
      'extsgns-erratum',
      () => 'EXTSGNS after a string whose lower words are zero may stall the chip; use EXTSGN through a second pointer',
    );
  }
}

/** What a continuation needs of the step before it. */
function neededBy(operation: Operation): number {
  return operation === 'extendSign' ? SET_POINTER : SET_POINTER | OPENS;
}
