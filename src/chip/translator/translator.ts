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
import { CodeCache } from './code-cache.ts';
import { writeDispatcher } from './function-writer.ts';
import { BUDGET_OFFSET, HOST, MEMORY_PAGES, SKIPPED_OFFSET } from './layout.ts';
import type { Translation } from './translation.ts';
import { type CompiledFunction, encodeModule, type HostFunction, instantiate } from './wasm/module.ts';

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
}

export class Translator {
  private readonly memory = new WebAssembly.Memory({ initial: MEMORY_PAGES });
  private readonly cells: Int32Array;
  private readonly budget = new Int32Array(this.memory.buffer, BUDGET_OFFSET, 1);
  private readonly skipped = new Int32Array(this.memory.buffer, SKIPPED_OFFSET, 1);
  private readonly cache: CodeCache;
  private readonly dispatch: CompiledFunction;
  private bus!: Bus;
  private mayBeStale = false;
  /** The cycle at which the budget is 0. */
  private deadline = 0;
  private coveredCycles = 0;
  private skippedCycles = 0;

  constructor({ threshold = DEFAULT_THRESHOLD, translation }: TranslatorOptions = {}) {
    const { cells, rom } = new CoreState(this.memory.buffer);
    const table = new WebAssembly.Table({ element: 'anyfunc', initial: INITIAL_SLOTS });
    const { memory } = this;
    this.cells = cells;
    this.cache = new CodeCache(rom, { memory, functions: this.hostFunctions() }, table, threshold);
    [this.dispatch] = instantiate(encodeModule([writeDispatcher()], 0, true), { memory, table, functions: [] });
    if (translation) this.cache.install(translation);
  }

  /** Totals over every machine that it has served. */
  get statistics(): TranslatorStatistics {
    const { coveredCycles, skippedCycles } = this;
    return { compiled: this.cache.compiled, executedCycles: coveredCycles - skippedCycles, skippedCycles };
  }

  /** The buffer for a new machine's state. The machine before it can no longer be used. */
  clearedMemory(): ArrayBufferLike {
    new Uint8Array(this.memory.buffer, 0, ROM_OFFSET).fill(0);
    return this.memory.buffer;
  }

  connect(bus: Bus): void {
    this.bus = bus;
    this.noteRomChange();
  }

  noteRomChange(): void {
    this.mayBeStale = true;
  }

  /** Call before a series of `run`s. */
  prepare(bus: Bus, breakpoints: ReadonlySet<number>): void {
    if (bus !== this.bus) throw new Error('this machine cannot run on: its translator now serves another');
    for (const pc of breakpoints) this.cache.addBreakpoint(pc);
  }

  /** Runs up to the next alarm, or less far. False if the next instruction is for the interpreter. */
  run(maxCycles: number): boolean {
    const { cells, cache } = this;
    if (this.mayBeStale) {
      this.mayBeStale = false;
      cache.dropIfStale();
    }
    const interruptIsNear = cells[Cell.PENDING] !== 0 && cells[Cell.IM] === 1 && cells[Cell.IN_LOOP] === 0;
    if (interruptIsNear || cells[Cell.REPEAT] !== Cell.NO_REPEAT) return false;
    const pc = cells[Cell.PC];
    return (cache.entries[pc] !== 0 && this.enter(pc, maxCycles)) || (cache.noteMiss(pc) && this.enter(pc, maxCycles));
  }

  private enter(pc: number, maxCycles: number): boolean {
    const { scheduler } = this.bus;
    const start = scheduler.now;
    this.deadline = Math.min(scheduler.next, maxCycles, start + MAX_BUDGET);
    this.budget[0] = this.deadline - start;
    this.cells[Cell.PC] = this.dispatch(pc);
    const end = this.deadline - this.budget[0];
    this.coveredCycles += end - start;
    this.skippedCycles += this.skipped[0];
    this.skipped[0] = 0;
    scheduler.advanceTo(end);
    return end !== start;
  }

  /** Brings the PC and the time to where the interpreter would have them, for the peripherals and for reports. */
  private catchUp(pc: number, budget: number): number {
    const { scheduler } = this.bus;
    this.cells[Cell.PC] = pc;
    scheduler.advanceTo(Math.max(scheduler.now, this.deadline - budget));
    return scheduler.now;
  }

  private hostFunctions(): HostFunction[] {
    const functions: HostFunction[] = [];
    functions[HOST.readPort] = (pc, budget, address) => this.bus.readPort(address, this.catchUp(pc, budget));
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
    functions[HOST.pastRam] = (pc, budget, address) => {
      this.catchUp(pc, budget);
      this.bus.reportPastRam(address);
      return 0;
    };
    functions[HOST.nestedLoop] = (pc, budget) => {
      this.catchUp(pc, budget);
      this.bus.reportNestedLoop();
      return 0;
    };
    return functions;
  }
}
