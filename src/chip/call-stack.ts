/** The calls and interrupts in progress, kept beside the chip's own stack, which does not say where its frames are. */
import { RAM_BYTES, RAM_WORDS } from '../isa/memory-map.ts';
import { type CoreState, FRAMES_END, FRAMES_OFFSET } from './core-state.ts';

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

/** Translated code announces every handler's frame, but may pass over that of a call. */
export interface FrameObserver {
  /** While this is true, it may pass over a handler's too. */
  readonly isResting?: boolean;
  /** For an interrupt, the registers are still those of the interrupted code. */
  frameEntered(frame: Frame): void;
  /** The instruction at `pc` ended a frame. It has not `returned` if a reset, a new R7 or a jump abandoned it. */
  frameLeft(frame: Frame, returned: boolean, pc: number): void;
}

/**
 * The frames lie in the shared buffer as 16-bit fields, since translated code pushes and pops ordinary ones itself.
 * `watched` makes it leave the return to `leave`. `level` is one more than the interrupt's, or 0.
 */
export const FIELD = { slot: 0, watched: 1, from: 2, returnAddress: 3, entry: 4, level: 5 } as const;
const FIELDS = 6;
export const FRAME_BYTES = 2 * FIELDS;
/** Holds the offset of the innermost frame from `BOTTOM_OFFSET`, where a watched one stands for "none". */
export const TOP_OFFSET = FRAMES_OFFSET;
export const BOTTOM_OFFSET = FRAMES_OFFSET + 4;

export class CallStack {
  private readonly top: Int32Array;
  private readonly fields: Uint16Array;
  private readonly observers: FrameObserver[] = [];

  constructor({ buffer }: CoreState) {
    this.top = new Int32Array(buffer, TOP_OFFSET, 1);
    this.fields = new Uint16Array(buffer, BOTTOM_OFFSET, (FRAMES_END - BOTTOM_OFFSET) / 2);
    this.watchReturn();
  }

  get depth(): number {
    return this.top[0] / FRAME_BYTES;
  }

  /** Outermost first. */
  get frames(): Frame[] {
    const frames: Frame[] = [];
    for (let depth = 1; depth <= this.depth; depth++) frames.push(this.frameAt(depth));
    return frames;
  }

  get isObserved(): boolean {
    return this.observers.some(({ isResting }) => !isResting);
  }

  observe(observer: FrameObserver): void {
    this.observers.push(observer);
  }

  /** Makes sure that observers hear of the end of the innermost frame, in either engine. */
  watchReturn(): void {
    this.fields[FIELDS * this.depth + FIELD.watched] = 1;
  }

  enter(frame: Frame): void {
    const { fields } = this;
    const { slot, level } = frame;
    const isOrdinary = slot > this.field(this.depth, FIELD.slot) && slot < RAM_BYTES;
    if (!isOrdinary) {
      // A handler may work on a stack of its own, lower down; only a push onto a frame's own slot ends that frame.
      const overwritten = this.depthOfSlot(slot);
      if (overwritten > 0) this.unwindTo(overwritten - 1, frame.from);
      // No more frames than this can be real, and a runaway recursion must not outgrow their room.
      this.unwindTo(RAM_WORDS - 1, frame.from);
    }
    this.top[0] += FRAME_BYTES;
    const at = FIELDS * this.depth;
    fields[at + FIELD.slot] = slot;
    fields[at + FIELD.watched] = Number(level !== undefined && this.observers.length > 0);
    fields[at + FIELD.from] = frame.from;
    fields[at + FIELD.returnAddress] = frame.returnAddress;
    fields[at + FIELD.entry] = frame.entry;
    fields[at + FIELD.level] = level === undefined ? 0 : level + 1;
    for (const observer of this.observers) observer.frameEntered(frame);
  }

  /** The instruction at `pc` has returned to `target`, and taken TOS from `slot`. */
  leave(slot: number, target: number, pc: number): void {
    const isInnermost = this.field(this.depth, FIELD.returnAddress) === target;
    const depth = isInnermost ? this.depth : this.depthOfSlot(slot);
    if (depth === 0) return;
    this.unwindTo(depth, pc);
    this.pop(this.field(depth, FIELD.returnAddress) === target, pc);
  }

  /** Abandons the frames beyond a depth. */
  unwindTo(depth: number, pc: number): void {
    while (this.depth > depth) this.pop(false, pc);
  }

  private pop(returned: boolean, pc: number): void {
    const { depth } = this;
    this.top[0] -= FRAME_BYTES;
    if (this.observers.length === 0) return;
    const frame = this.frameAt(depth);
    for (const observer of this.observers) observer.frameLeft(frame, returned, pc);
  }

  private depthOfSlot(slot: number): number {
    let { depth } = this;
    while (depth > 0 && this.field(depth, FIELD.slot) !== slot) depth--;
    return depth;
  }

  private field(depth: number, field: number): number {
    return this.fields[FIELDS * depth + field];
  }

  private frameAt(depth: number): Frame {
    const level = this.field(depth, FIELD.level);
    return {
      entry: this.field(depth, FIELD.entry),
      from: this.field(depth, FIELD.from),
      returnAddress: this.field(depth, FIELD.returnAddress),
      slot: this.field(depth, FIELD.slot),
      level: level === 0 ? undefined : level - 1,
    };
  }
}
