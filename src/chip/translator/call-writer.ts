/** Code for the chip's stack, and for the ordinary cases of `CallStack`. */
import { RAM_BYTES, ROM_ADDRESS_MASK } from '../../isa/memory-map.ts';
import { BOTTOM_OFFSET, FIELD, FRAME_BYTES, TOP_OFFSET } from '../call-stack.ts';
import * as Cell from '../cells.ts';
import { HOST } from './layout.ts';
import type { RamWriter } from './ram-writer.ts';
import type { Code } from './wasm/code.ts';
import {
  add,
  and,
  belowUnsigned,
  discard,
  type Expr,
  equal,
  load,
  low16,
  or,
  shiftLeft,
  store,
  sub,
  when,
} from './wasm/expressions.ts';

const top = load(4, TOP_OFFSET);
const fieldOffset = (field: number): number => BOTTOM_OFFSET + 2 * field;
const pair = (low: Expr, high: Expr): Expr => or(low, shiftLeft(high, 16));

/** The slot that the next push will use. */
export function nextSlot({ frame }: RamWriter): Expr {
  return frame.hold(low16(add(frame.get(Cell.R7), 2)));
}

export function push(ram: RamWriter, slot: Expr, returnAddress: Expr): void {
  const { frame } = ram;
  frame.set(Cell.R7, slot);
  ram.setWord(ram.writable(slot, 'stack'), frame.get(Cell.TOS));
  frame.set(Cell.TOS, returnAddress);
  frame.set(Cell.LAST_STEP, Cell.AFTER_STACK_STEP);
  ram.site.noteStackPointer();
}

export function isOrdinarySlot(slot: Expr): Expr {
  return and(belowUnsigned(load(2, fieldOffset(FIELD.slot), top), slot), belowUnsigned(slot, RAM_BYTES));
}

/** The fields go in two at a time. `level` is as `FIELD` has it. */
export function addFrame(
  { frame }: RamWriter,
  slot: Expr,
  from: Expr,
  returnAddress: Expr,
  entry: Expr,
  level = 0,
): Code {
  const at = frame.newLocal();
  return [
    at.set(add(top, FRAME_BYTES)),
    store(4, TOP_OFFSET, 0, at.value),
    store(4, fieldOffset(FIELD.slot), at.value, slot),
    store(4, fieldOffset(FIELD.from), at.value, pair(from, returnAddress)),
    store(4, fieldOffset(FIELD.entry), at.value, pair(and(entry, ROM_ADDRESS_MASK), level)),
  ];
}

/** An observer that hears of a frame's end may use any cell, so they are stored first, here and in `writeReturn`. */
export function writeCall(ram: RamWriter, from: number, returnAddress: number, target: Expr): void {
  const slot = nextSlot(ram);
  push(ram, slot, returnAddress);
  ram.frame.flush();
  const unusual = discard(ram.host.callHost(HOST.enterFrame, slot, pair(target, returnAddress)));
  ram.frame.emit(when(isOrdinarySlot(slot), addFrame(ram, slot, from, returnAddress, target), unusual));
}

/** Gives the address to return to. */
export function writeReturn(ram: RamWriter): Expr {
  const { frame } = ram;
  const [target, slot] = [frame.get(Cell.TOS), frame.get(Cell.R7)];
  frame.set(Cell.TOS, ram.wordAt(ram.readable(slot, 'stack')));
  frame.set(Cell.R7, low16(sub(slot, 2)));
  frame.flush();
  // Read as one, the slot and `watched` match only if the frame is not watched.
  const isOrdinary = equal(load(4, fieldOffset(FIELD.slot), top), slot);
  const unusual = discard(ram.host.callHost(HOST.leaveFrame, slot, target));
  frame.emit(when(isOrdinary, store(4, TOP_OFFSET, 0, sub(top, FRAME_BYTES)), unusual));
  return target;
}
