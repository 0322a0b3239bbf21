/** The calls and interrupts in progress, kept beside the chip's own stack, which does not say where its frames are. */
import * as Cell from '../chip/cells.ts';
import type { Machine } from '../chip/index.ts';
import type { Instruction } from '../isa/decode.ts';
import { INTERRUPT_VECTORS, RAM_WORDS, ROM_ADDRESS_MASK } from '../isa/memory-map.ts';

export interface Frame {
  /** The address of the routine or handler. */
  readonly entry: number;
  /** The address of the call, or of the instruction that was interrupted. */
  readonly from: number;
  readonly returnAddress: number;
  /** The byte address at which the caller's TOS is saved. */
  readonly slot: number;
  /** Undefined for a call. */
  readonly level: number | undefined;
}

export interface FrameListener {
  /** For an interrupt, the registers are still those of the interrupted code. */
  entered?(frame: Frame): void;
  /** `returned` is false if the frame was abandoned: by a reset, a new R7, or a return to somewhere else. */
  left?(frame: Frame, returned: boolean): void;
}

export class CallStack {
  /** Outermost first. */
  readonly frames: Frame[] = [];
  private readonly listeners: FrameListener[] = [];
  private readonly cells: Int32Array;

  /** Observers that are attached later see each call and return already accounted for. */
  constructor(machine: Machine) {
    const { cells, rom } = machine.state;
    this.cells = cells;
    machine.observe({
      afterInstruction: (instruction, pc) => this.follow(instruction, pc),
      interruptTaken: (level) => {
        const entry = rom[INTERRUPT_VECTORS + level] & ROM_ADDRESS_MASK;
        const slot = (cells[Cell.R7] + 2) & 0xffff;
        this.enter({ entry, from: machine.pc, returnAddress: cells[Cell.PC], slot, level });
      },
      restarted: () => this.abandonFrom(0),
    });
  }

  listen(listener: FrameListener): void {
    this.listeners.push(listener);
  }

  private follow({ operation }: Instruction, pc: number): void {
    const { cells } = this;
    if (operation === 'return' || operation === 'returnFromInterrupt') {
      this.followReturn();
    } else if (operation === 'call' && cells[Cell.LAST_STEP] === Cell.AFTER_STACK_STEP) {
      const entry = cells[Cell.PC] & ROM_ADDRESS_MASK;
      this.enter({ entry, from: pc, returnAddress: cells[Cell.TOS], slot: cells[Cell.R7], level: undefined });
    }
  }

  private enter(frame: Frame): void {
    // A handler may work on a stack of its own, lower down; only a push onto a frame's own slot ends that frame.
    const overwritten = this.frames.findLastIndex(({ slot }) => slot === frame.slot);
    if (overwritten >= 0) this.abandonFrom(overwritten);
    // No more frames than this can be real, and a runaway recursion must not fill the host's memory.
    if (this.frames.length === RAM_WORDS) this.abandonFrom(RAM_WORDS - 1);
    this.frames.push(frame);
    for (const listener of this.listeners) listener.entered?.(frame);
  }

  private followReturn(): void {
    const { cells, frames } = this;
    const slot = (cells[Cell.R7] + 2) & 0xffff;
    const isOrdinary = frames.at(-1)?.returnAddress === cells[Cell.PC];
    const index = isOrdinary ? frames.length - 1 : frames.findLastIndex((frame) => frame.slot === slot);
    if (index < 0) return;
    this.abandonFrom(index + 1);
    this.leave(frames[index].returnAddress === cells[Cell.PC]);
  }

  private abandonFrom(index: number): void {
    while (this.frames.length > index) this.leave(false);
  }

  private leave(returned: boolean): void {
    const frame = this.frames.pop() as Frame;
    for (const listener of this.listeners) listener.left?.(frame, returned);
  }
}
