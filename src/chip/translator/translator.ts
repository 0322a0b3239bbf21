/**
 * Runs firmware as WebAssembly. It knows the instruction set and nothing of what the firmware is for.
 *
 * A routine is translated once it has run often enough, as blocks that start only if they end before the next
 * alarm. Where one would not, single steps or the interpreter take over, so every interrupt comes at the same cycle
 * and finds the same registers as under the interpreter alone.
 */
import { ROM_ADDRESS_MASK } from '../../isa/memory-map.ts';
import type { Bus } from '../bus.ts';
import * as Cell from '../cells.ts';
import { CoreState, ROM_OFFSET } from '../core-state.ts';
import { COUNTS_BYTES } from '../instruction-counts.ts';
import type { Meter } from '../meter.ts';
import type { Peripherals } from '../peripherals/peripherals.ts';
import { CodeCache } from './code-cache.ts';
import { DacBatch } from './dac-batch.ts';
import {
  BUDGET_OFFSET,
  COUNTS_OFFSET,
  EFFECT_OFFSET,
  HOST,
  MEMORY_PAGES,
  SKIPPED_OFFSET,
  SLOW_PATH_SHIFT,
  type Subject,
  WEIGHT_OFFSET,
} from './layout.ts';
import { type Translation, variantOf } from './translation.ts';
import type { HostFunction } from './wasm/module.ts';

const DEFAULT_THRESHOLD = 40;
/** Keeps the budget a small integer when no alarm is set. */
const MAX_BUDGET = 1 << 24;
const INITIAL_SLOTS = 256;

export interface TranslatorOptions {
  /** How often an instruction is interpreted before its routine is translated. */
  readonly threshold?: number;
  /** Code to start with. It is dropped if the ROM turns out to differ from the one that it was made from. */
  readonly translation?: Translation;
}

export interface TranslatorStatistics {
  /** Functions compiled. */
  readonly compiled: number;
  /** Cycles run as translated code, and cycles of polling loops that were passed over. */
  readonly executedCycles: number;
  readonly skippedCycles: number;
  /** Cycles slept in a `DacBatch`. */
  readonly sleptCycles: number;
}

export class Translator {
  private readonly memory = new WebAssembly.Memory({ initial: MEMORY_PAGES });
  readonly countsMemory = new Uint8Array(this.memory.buffer, COUNTS_OFFSET, COUNTS_BYTES);
  private readonly state = new CoreState(this.memory.buffer);
  private readonly cells = this.state.cells;
  private readonly budget = new Int32Array(this.memory.buffer, BUDGET_OFFSET, 1);
  private readonly skipped = new Int32Array(this.memory.buffer, SKIPPED_OFFSET, 1);
  private readonly effect = new Int32Array(this.memory.buffer, EFFECT_OFFSET, 1);
  private readonly weight = new Float64Array(this.memory.buffer, WEIGHT_OFFSET, 1);
  private readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: INITIAL_SLOTS });
  private readonly functions = this.hostFunctions();
  /** By variant. */
  private readonly caches = new Map<string, CodeCache>();
  private cache!: CodeCache;
  private bus!: Bus;
  private batch!: DacBatch;
  private mayBeStale = false;
  /** The cycle at which the budget is 0. */
  private deadline = 0;
  private coveredCycles = 0;
  private skippedCycles = 0;
  private sleptCycles = 0;

  constructor(private readonly options: TranslatorOptions = {}) {
    this.weight[0] = 1;
  }

  /** Totals over every machine that it has served. */
  get statistics(): TranslatorStatistics {
    const { coveredCycles, skippedCycles, sleptCycles } = this;
    const compiled = [...this.caches.values()].reduce((sum, cache) => sum + cache.compiled, 0);
    return { compiled, executedCycles: coveredCycles - skippedCycles - sleptCycles, skippedCycles, sleptCycles };
  }

  /** The buffer for a new machine's state. The machine before it can no longer be used. */
  clearedMemory(): ArrayBufferLike {
    new Uint8Array(this.memory.buffer, 0, ROM_OFFSET).fill(0);
    return this.memory.buffer;
  }

  connect(bus: Bus, peripherals: Peripherals, meter: Meter): void {
    this.bus = bus;
    this.batch = new DacBatch(this.state, peripherals, meter);
    this.noteRomChange();
  }

  noteRomChange(): void {
    this.mayBeStale = true;
  }

  /** Call before a series of `run`s. */
  prepare(bus: Bus, breakpoints: ReadonlySet<number>): void {
    if (bus !== this.bus) throw new Error('this machine cannot run on: its translator now serves another');
    this.choose({ rom: this.state.rom, instruments: [...bus.instruments.list], counts: bus.counts !== undefined });
    for (const pc of breakpoints) this.cache.addBreakpoint(pc);
  }

  private choose(subject: Subject): void {
    const { memory, functions, table } = this;
    const { threshold = DEFAULT_THRESHOLD, translation } = this.options;
    const variant = variantOf(subject);
    const known = this.caches.get(variant);
    const cache = known ?? new CodeCache(subject, { memory, functions }, table, threshold);
    cache.subject = subject;
    if (cache === this.cache) return;
    this.cache = cache;
    this.caches.set(variant, cache);
    this.mayBeStale = true;
    cache.activate();
    if (!known && translation?.variant === variant) cache.install(translation);
  }

  /**
   * Runs up to the next alarm, or less far. False if the next instruction is for the interpreter. With `mayBatch`,
   * nobody is told of the DAC's periods and interrupts, and its alarm does not count.
   */
  run(maxCycles: number, mayBatch: boolean): boolean {
    const { cells, cache } = this;
    if (this.mayBeStale) {
      this.mayBeStale = false;
      cache.dropIfStale();
    }
    const interruptIsNear = cells[Cell.PENDING] !== 0 && cells[Cell.IM] === 1 && cells[Cell.IN_LOOP] === 0;
    if (interruptIsNear || cells[Cell.REPEAT] !== Cell.NO_REPEAT) return false;
    const pc = cells[Cell.PC];
    return (
      (cache.entries[pc] !== 0 && this.enter(pc, maxCycles, mayBatch)) ||
      (cache.noteMiss(pc) && this.enter(pc, maxCycles, mayBatch))
    );
  }

  private enter(pc: number, maxCycles: number, mayBatch: boolean): boolean {
    const { scheduler } = this.bus;
    const { batch } = this;
    const start = scheduler.now;
    if (mayBatch) batch.open(maxCycles, this.bus.calls.isObserved);
    this.deadline = Math.min(scheduler.next, maxCycles, start + MAX_BUDGET);
    this.budget[0] = this.deadline - start;
    this.cells[Cell.PC] = this.cache.dispatch(pc);
    this.deadline += batch.close();
    const end = this.deadline - this.budget[0];
    this.coveredCycles += end - start;
    this.sleptCycles += batch.sleptCycles;
    batch.sleptCycles = 0;
    this.skippedCycles += this.skipped[0];
    this.skipped[0] = 0;
    scheduler.advanceTo(end);
    return end !== start;
  }

  /** Brings the PC and the time to where the interpreter would have them. The peripherals may lag behind a batch. */
  private noteMoment(pc: number, budget: number): void {
    const { scheduler } = this.bus;
    this.effect[0] = 1;
    this.cells[Cell.PC] = pc;
    scheduler.now = Math.max(scheduler.now, this.deadline + this.batch.endedCycles - budget);
  }

  /** The same for the peripherals too. Gives the cycle. */
  private catchUp(pc: number, budget: number, hasEffect = true): number {
    const { scheduler } = this.bus;
    if (hasEffect) this.effect[0] = 1;
    this.cells[Cell.PC] = pc;
    this.deadline += this.batch.close();
    scheduler.advanceTo(Math.max(scheduler.now, this.deadline - budget));
    return scheduler.now;
  }

  private hostFunctions(): HostFunction[] {
    const functions: HostFunction[] = [];
    functions[HOST.readPort] = (pc, budget, address) =>
      this.bus.readPort(address, this.catchUp(pc, budget, !this.bus.ports.readsSteadily(address)));
    functions[HOST.writePort] = (pc, budget, address, value) => {
      this.bus.writePort(address, value, this.catchUp(pc, budget));
      const lost = Math.max(0, this.deadline - this.bus.scheduler.next);
      this.deadline -= lost;
      return lost;
    };
    functions[HOST.lookUp] = (pc, budget, address) => {
      this.catchUp(pc, budget);
      return this.bus.lookUp(address);
    };
    functions[HOST.pastRam] = (pc, budget, address, stackPointer) => {
      this.noteMoment(pc, budget);
      this.bus.reportPastRam(address, stackPointer);
      return 0;
    };
    functions[HOST.nestedLoop] = (pc, budget) => {
      this.noteMoment(pc, budget);
      this.bus.reportNestedLoop();
      return 0;
    };
    functions[HOST.enterFrame] = (pc, budget, slot, addresses) => {
      this.noteMoment(pc, budget);
      const entry = addresses & ROM_ADDRESS_MASK;
      this.bus.calls.enter({ entry, from: pc, returnAddress: addresses >>> 16, slot, level: undefined });
      return 0;
    };
    functions[HOST.enterHandler] = (pc, budget, slot, level) => {
      this.noteMoment(pc, budget);
      this.bus.enterHandlerFrame(slot, level);
      return 0;
    };
    functions[HOST.leaveFrame] = (pc, budget, slot, target) => {
      this.noteMoment(pc, budget);
      this.bus.calls.leave(slot, target, pc);
      return 0;
    };
    functions[HOST.slowPath] = (pcAndPath, budget, a, b) => {
      this.noteMoment(pcAndPath & 0xffff, budget);
      this.bus.instruments.slowPaths[pcAndPath >> SLOW_PATH_SHIFT](a, b);
      return 0;
    };
    return functions;
  }
}
