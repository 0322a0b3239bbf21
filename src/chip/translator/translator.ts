/**
 * Runs firmware as WebAssembly. It knows the instruction set and nothing of what the firmware is for.
 *
 * A routine is translated once it has run often enough, as blocks that start only if they end before the next
 * alarm. Where one would not, single steps or the interpreter take over, so every interrupt comes at the same cycle
 * and finds the same registers as under the interpreter alone.
 */
import type { Bus } from '../bus.ts';
import * as Cell from '../cells.ts';
import { CoreState, ROM_OFFSET } from '../core-state.ts';
import { COUNTS_BYTES } from '../instruction-counts.ts';
import type { Meter } from '../meter.ts';
import type { Peripherals } from '../peripherals/peripherals.ts';
import { CodeCache } from './code-cache.ts';
import { Executor } from './executor.ts';
import { COUNTS_OFFSET, MEMORY_PAGES, type Subject } from './layout.ts';
import { LEAST_GAIN, RepetitionSkipper } from './repetition.ts';
import { type Translation, variantOf } from './translation.ts';

const DEFAULT_THRESHOLD = 10;
/** Keeps the budget a small integer when no alarm is set. */
const MAX_BUDGET = 1 << 24;
/** A run that is cut short for a search may go this much further, so that it can end between two whole blocks. */
const LEAST_STRIDE = 128;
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
  private readonly executor = new Executor(this.state);
  private readonly skipper = new RepetitionSkipper(this.state, this.executor);
  private readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: INITIAL_SLOTS });
  /** By variant. */
  private readonly caches = new Map<string, CodeCache>();
  private cache!: CodeCache;
  private mayBeStale = false;

  constructor(private readonly options: TranslatorOptions = {}) {}

  /** Totals over every machine that it has served. */
  get statistics(): TranslatorStatistics {
    const { coveredCycles, skippedCycles, sleptCycles } = this.executor;
    const compiled = [...this.caches.values()].reduce((sum, cache) => sum + cache.compiled, 0);
    return { compiled, executedCycles: coveredCycles - skippedCycles - sleptCycles, skippedCycles, sleptCycles };
  }

  /** The buffer for a new machine's state. The machine before it can no longer be used. */
  clearedMemory(): ArrayBufferLike {
    new Uint8Array(this.memory.buffer, 0, ROM_OFFSET).fill(0);
    return this.memory.buffer;
  }

  connect(bus: Bus, peripherals: Peripherals, meter: Meter): void {
    this.executor.connect(bus, peripherals, meter);
    this.noteRomChange();
  }

  noteRomChange(): void {
    this.mayBeStale = true;
  }

  /** Call before a series of `run`s. */
  prepare(bus: Bus, breakpoints: ReadonlySet<number>): void {
    if (bus !== this.executor.bus) throw new Error('this machine cannot run on: its translator now serves another');
    this.choose({ rom: this.state.rom, instruments: [...bus.instruments.list], counts: bus.counts !== undefined });
    for (const pc of breakpoints) this.cache.addBreakpoint(pc);
  }

  private choose(subject: Subject): void {
    const { memory, table } = this;
    const { threshold = DEFAULT_THRESHOLD, translation } = this.options;
    const variant = variantOf(subject);
    const known = this.caches.get(variant);
    const cache = known ?? new CodeCache(subject, { memory, functions: this.executor.hostFunctions }, table, threshold);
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
      (cache.entries[pc] !== 0 && this.enter(maxCycles, mayBatch)) ||
      (cache.noteMiss(pc) && this.enter(maxCycles, mayBatch))
    );
  }

  private enter(maxCycles: number, mayBatch: boolean): boolean {
    const { executor, skipper } = this;
    const { dispatch } = this.cache;
    const { scheduler } = executor.bus;
    const start = scheduler.now;
    const deadline = Math.min(scheduler.next, maxCycles, start + MAX_BUDGET);
    if ((mayBatch && executor.openBatch(maxCycles)) || deadline - start < LEAST_GAIN)
      return executor.run(dispatch, deadline);
    if (skipper.cyclesToWait > 0) {
      executor.run(dispatch, Math.min(deadline, start + skipper.cyclesToWait + LEAST_STRIDE));
      skipper.cyclesToWait -= scheduler.now - start;
    } else {
      skipper.search(dispatch, deadline);
    }
    return scheduler.now !== start;
  }
}
