/** The checks on special sequences (User's Guide §4.8, §4.14.17). */
import * as Cell from '../../chip/cells.ts';
import type { Machine, Observer } from '../../chip/index.ts';
import { setsSequencePointer } from '../../chip/sequences.ts';
import type { Instruction } from '../../isa/decode.ts';
import type { Operation } from '../../isa/form.ts';
import { describeAddress, type Firmware } from '../../toolchain/index.ts';
import type { CallStack } from '../call-stack.ts';
import { operandLength } from './register-use.ts';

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

/** The last step of the main program, or of one handler. */
interface Step {
  instruction: Instruction | undefined;
  /** Whether it left the hidden pointer for a continuation to use. */
  setPointer: boolean;
  /** Whether it wrote a string whose words below the top one are all zero. */
  endsInZeros: boolean;
}

const noStep = (): Step => ({ instruction: undefined, setPointer: false, endsInZeros: false });

export class SequenceCheck implements Observer {
  private last = noStep();
  private readonly interrupted: Step[] = [];
  /** The step that last moved the hidden pointer belongs to this program or handler, and lies at this address. */
  private pointerOwner = this.last;
  private pointerSetAt = 0;
  private length = 1;

  constructor(
    private readonly machine: Machine,
    private readonly firmware: Firmware,
    stack: CallStack,
  ) {
    stack.listen({
      entered: ({ level }) => {
        if (level === undefined) return;
        this.interrupted.push(this.last);
        this.last = noStep();
      },
      left: ({ level }) => {
        if (level !== undefined) this.last = this.interrupted.pop() as Step;
      },
    });
  }

  beforeInstruction(instruction: Instruction, pc: number): void {
    const { cells, rom } = this.machine.state;
    if (instruction.operation === 'repeat') return;
    if (instruction.shape === 'continuation') this.checkContinuation(instruction);

    // Noted now and not afterwards, when a handler's IRET would pass for a step of the code that it returns to.
    const { last } = this;
    last.instruction = instruction;
    last.setPointer = instruction.shape === 'continuation' || setsSequencePointer(instruction, rom, pc);
    last.endsInZeros = false;
    this.length = operandLength(instruction, cells);
    if (!last.setPointer) return;
    this.pointerOwner = last;
    this.pointerSetAt = pc;
  }

  afterInstruction({ shape, operands }: Instruction): void {
    const destination = operands[0];
    if (shape !== 'string' || !this.last.setPointer || destination.kind !== 'accumulator') return;
    const { cells } = this.machine.state;
    let lowerWords = 0;
    for (let below = 1; below < this.length; below++) {
      lowerWords |= cells[Cell.AC + (((cells[Cell.HP] - below) & 31) ^ (destination.offset ? 16 : 0))];
    }
    this.last.endsInZeros = lowerWords === 0;
  }

  restarted(): void {
    this.last = noStep();
  }

  private checkContinuation({ operation, form }: Instruction): void {
    const { machine, last } = this;
    const name = form.stringMnemonic;
    const extendsSign = operation === 'extendSign';
    const before = last.instruction;
    const takesProduct = before && (before.shape === 'continuation' || OPENS_SEQUENCE.has(before.operation));
    if (!last.setPointer || !(extendsSign || takesProduct)) {
      const needed = extendsSign ? 'a write to an accumulator' : 'a product, MOVAPH, MOVSPH or another continuation';
      machine.report('orphan-continuation', () => `${name} continues a result, so it must directly follow ${needed}`);
    } else if (this.pointerOwner !== last) {
      machine.report(
        'spoiled-sequence',
        () =>
          `${name} goes to the wrong accumulator: an interrupt came just before it and did arithmetic at ` +
          `${describeAddress(this.firmware, this.pointerSetAt)}; put RPT 0, INTD before the sequence and INTE after it`,
      );
    }
    if (extendsSign && last.endsInZeros) {
      machine.report(
        'extsgns-erratum',
        () =>
          'EXTSGNS after a string whose lower words are zero may stall the chip; use EXTSGN through a second pointer',
      );
    }
  }
}
