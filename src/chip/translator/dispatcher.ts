/** The loop that runs one translated function after another, and carries them through a `DacBatch`. */
import { ROM_ADDRESS_MASK } from '../../isa/memory-map.ts';
import * as Cell from '../cells.ts';
import { INTERRUPT_ENTRY_CLOCKS } from '../interpreter/interpreter.ts';
import { INTERRUPT } from '../peripherals/interrupts.ts';
import { addFrame, isOrdinarySlot, nextSlot, push as pushReturnAddress } from './call-writer.ts';
import { Frame } from './frame.ts';
import {
  BATCH,
  BLOCK_BITS,
  BUDGET_OFFSET,
  batchOffset,
  cellOffset,
  ENTRIES_OFFSET,
  HOPPING_OFFSET,
  HOST,
  type HostCaller,
  LEAVE,
  loadBatch,
  loadCell,
  SLOW_PATH_SHIFT,
  type Subject,
  storeBatch,
} from './layout.ts';
import { RamWriter } from './ram-writer.ts';
import { SiteWriter } from './site-writer.ts';
import { block, branch, type Code, loop } from './wasm/code.ts';
import {
  add,
  and,
  atMost,
  belowUnsigned,
  call,
  callSlot,
  discard,
  type Expr,
  equal,
  greater,
  isZero,
  Local,
  load,
  low16,
  or,
  push,
  select,
  shiftLeft,
  shiftRight,
  store,
  sub,
  unequal,
  when,
} from './wasm/expressions.ts';
import type { FunctionCode } from './wasm/module.ts';

const [pc, entry, hasMovedOn] = [new Local(0), new Local(1), new Local(2)];
const FIRST_FREE_LOCAL = 3;
const [dispatch, done] = [Symbol(), Symbol()];
const leave = branch(done);

const budget = load(4, BUDGET_OFFSET);
const setBudget = (cycles: Expr): Code => store(4, BUDGET_OFFSET, 0, cycles);
const setCell = (cell: number, value: Expr): Code => store(4, cellOffset(cell), 0, value);
const lastStepWas = (step: number): Expr => equal(loadCell(Cell.LAST_STEP), step);
const isPending = loadCell(Cell.PENDING);

/** Takes a PC, runs function after function while there is one to go on with, and returns the PC it stopped at. */
export function writeDispatcher(subject: Subject): FunctionCode {
  const enter = [
    pc.set(callSlot(shiftRight(entry.value, BLOCK_BITS), low16(entry.value))),
    when(isZero(load(4, HOPPING_OFFSET)), branch(dispatch)),
  ];
  // The two tables lie end to end, so adding TRY_STEPS to a PC selects the second.
  const lookUp = entry.set(load(4, ENTRIES_OFFSET, shiftLeft(pc.value, 2)));
  const frame = new Frame(FIRST_FREE_LOCAL, false);
  const body = [
    when(belowUnsigned(pc.value, LEAVE), [lookUp, when(entry.value, enter)]),
    pc.set(low16(pc.value)),
    when(isZero(loadBatch(BATCH.isOpen)), leave),
    advanceBatch(),
    when(acceptsInterrupt(), [enterInterrupt(subject, frame), branch(dispatch)]),
    // After INTE exactly one instruction must run, which is for the interpreter.
    when(and(hasMovedOn.value, isZero(lastStepWas(Cell.AFTER_INTE))), branch(dispatch)),
  ];
  return { body: [block(done, loop(dispatch, body)), push(pc.value)], locals: frame.nextLocal };
}

/** Sleeps, ends a period and wakes, as far as each is due. If it does not leave, the DAC's interrupt is pending. */
function advanceBatch(): Code {
  const isIdle = lastStepWas(Cell.AFTER_IDLE);
  const isUnusual = or(
    or(isPending, loadBatch(BATCH.awaitsSample)),
    equal(loadBatch(BATCH.ended), loadBatch(BATCH.periods)),
  );
  const sleep = [storeBatch(BATCH.slept, add(loadBatch(BATCH.slept), budget)), setBudget(0)];
  const endPeriod = [
    store(4, batchOffset(BATCH.words), shiftLeft(loadBatch(BATCH.ended), 2), loadBatch(BATCH.data)),
    storeBatch(BATCH.ended, add(loadBatch(BATCH.ended), 1)),
    storeBatch(BATCH.awaitsSample, 1),
    setCell(Cell.PENDING, 1 << INTERRUPT.dac),
    setBudget(add(budget, loadBatch(BATCH.periodCycles))),
  ];
  const isDue = atMost(budget, 0);
  return [
    hasMovedOn.set(or(isDue, isIdle)),
    when(
      or(isDue, and(isIdle, isZero(isPending))),
      [when(isUnusual, leave), when(greater(budget, 0), sleep), endPeriod, when(isDue, leave)],
      when(isZero(isPending), leave),
    ),
    when(isIdle, setCell(Cell.LAST_STEP, Cell.AFTER_OTHER)),
  ];
}

/** As the interpreter's. Translated code never stops between an RPT and its instruction. */
function acceptsInterrupt(): Expr {
  const isEnabled = or(loadCell(Cell.IM), lastStepWas(Cell.AFTER_LATE_INTD));
  return and(and(isEnabled, isZero(loadCell(Cell.IN_LOOP))), unequal(loadCell(Cell.LAST_STEP), Cell.AFTER_INTE));
}

function enterInterrupt({ instruments }: Subject, frame: Frame): Code {
  const host: HostCaller = {
    callHost: (index, a = 0, b = 0, { slowPath = 0 } = {}) =>
      call(index, add(pc.value, slowPath << SLOW_PATH_SHIFT), budget, a, b),
  };
  const ram = new RamWriter(frame, new SiteWriter(frame, instruments, host), host);
  const slot = nextSlot(ram);
  const vector = frame.hold(loadBatch(BATCH.vector));
  const latency = frame.hold(add(sub(loadBatch(BATCH.periodCycles), budget), INTERRUPT_ENTRY_CLOCKS));
  const worst = loadBatch(BATCH.latency);
  frame.emit([
    when(isZero(isOrdinarySlot(slot)), leave),
    storeBatch(BATCH.latency, select(greater(latency, worst), latency, worst)),
    setCell(Cell.PENDING, 0),
    when(
      loadBatch(BATCH.isObserved),
      discard(host.callHost(HOST.enterHandler, slot, INTERRUPT.dac)),
      addFrame(ram, slot, and(pc.value, ROM_ADDRESS_MASK), pc.value, vector, INTERRUPT.dac + 1),
    ),
  ]);
  pushReturnAddress(ram, slot, pc.value);
  frame.set(Cell.IM, 0);
  frame.flush();
  return [frame.code, setBudget(sub(budget, INTERRUPT_ENTRY_CLOCKS)), pc.set(vector)];
}
