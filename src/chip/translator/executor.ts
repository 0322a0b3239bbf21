/** Enters translated code, and serves the calls that it makes to the rest of the machine. */
import { ROM_ADDRESS_MASK } from '../../isa/memory-map.ts';
import type { Bus } from '../bus.ts';
import * as Cell from '../cells.ts';
import type { CoreState } from '../core-state.ts';
import type { Meter } from '../meter.ts';
import type { Peripherals } from '../peripherals/peripherals.ts';
import { DacBatch } from './dac-batch.ts';
import {
  BUDGET_OFFSET,
  EFFECT_OFFSET,
  HOPPING_OFFSET,
  HOST,
  SKIPPED_OFFSET,
  SLOW_PATH_SHIFT,
  WEIGHT_OFFSET,
} from './layout.ts';
import type { CompiledFunction, HostFunction } from './wasm/module.ts';

export class Executor {
  readonly hostFunctions = this.makeHostFunctions();
  /** Those of the machine that is being served. */
  bus!: Bus;
  peripherals!: Peripherals;
  /** Calls of the host that did more than read a steady port or drive pins that nothing noticed. */
  effects = 0;
  /** Totals over every machine. The first includes the other two. */
  coveredCycles = 0;
  skippedCycles = 0;
  sleptCycles = 0;
  private readonly cells: Int32Array;
  private readonly budget: Int32Array;
  private readonly skipped: Int32Array;
  private readonly effect: Int32Array;
  private readonly hopping: Int32Array;
  private readonly weights: Float64Array;
  private batch!: DacBatch;
  /** The cycle at which the budget is 0. */
  private deadline = 0;

  constructor(private readonly state: CoreState) {
    const { buffer } = state;
    this.cells = state.cells;
    this.budget = new Int32Array(buffer, BUDGET_OFFSET, 1);
    this.skipped = new Int32Array(buffer, SKIPPED_OFFSET, 1);
    this.effect = new Int32Array(buffer, EFFECT_OFFSET, 1);
    this.hopping = new Int32Array(buffer, HOPPING_OFFSET, 1);
    this.weights = new Float64Array(buffer, WEIGHT_OFFSET, 1);
    this.weight = 1;
  }

  /** How many runs each instruction is counted as. */
  set weight(runs: number) {
    this.weights[0] = runs;
  }

  connect(bus: Bus, peripherals: Peripherals, meter: Meter): void {
    this.bus = bus;
    this.peripherals = peripherals;
    this.batch = new DacBatch(this.state, peripherals, meter);
  }

  /** Lets the next `run` go on past the DAC's alarm, as far as `limit`, if it can. */
  openBatch(limit: number): boolean {
    return this.peripherals.dac.canInterrupt && this.batch.open(limit, this.bus.calls.isObserved);
  }

  /** Runs from the PC, at most until the first instruction boundary at or after `deadline`. False if nothing ran. */
  run(dispatch: CompiledFunction, deadline: number): boolean {
    const { batch, cells, budget, skipped } = this;
    const { scheduler } = this.bus;
    const start = scheduler.now;
    this.deadline = deadline;
    budget[0] = deadline - start;
    cells[Cell.PC] = dispatch(cells[Cell.PC]);
    this.deadline += batch.close();
    const end = this.deadline - budget[0];
    this.coveredCycles += end - start;
    this.sleptCycles += batch.sleptCycles;
    this.skippedCycles += skipped[0];
    batch.sleptCycles = skipped[0] = 0;
    scheduler.advanceTo(end);
    return end !== start;
  }

  /** Runs until the first jump backwards, call or return. Where that is depends on the chip's state alone. */
  hop(dispatch: CompiledFunction, maxCycles: number): boolean {
    this.hopping[0] = 1;
    this.effect[0] = 0;
    const ran = this.run(dispatch, this.bus.scheduler.now + maxCycles);
    this.hopping[0] = 0;
    return ran;
  }

  /** Moves time on, as if code had run and left everything as it was. */
  skip(cycles: number): void {
    const { scheduler } = this.bus;
    this.coveredCycles += cycles;
    this.skippedCycles += cycles;
    scheduler.advanceTo(scheduler.now + cycles);
  }

  private noteEffect(): void {
    this.effect[0] = 1;
    this.effects++;
  }

  /** Brings the PC and the time to where the interpreter would have them. The peripherals may lag behind a batch. */
  private noteMoment(pc: number, budget: number): void {
    const { scheduler } = this.bus;
    this.noteEffect();
    this.cells[Cell.PC] = pc;
    scheduler.now = Math.max(scheduler.now, this.deadline + this.batch.endedCycles - budget);
  }

  /** The same for the peripherals too. Gives the cycle. */
  private catchUp(pc: number, budget: number, hasEffect = true): number {
    const { scheduler } = this.bus;
    if (hasEffect) this.noteEffect();
    this.cells[Cell.PC] = pc;
    this.deadline += this.batch.close();
    scheduler.advanceTo(Math.max(scheduler.now, this.deadline - budget));
    return scheduler.now;
  }

  private makeHostFunctions(): HostFunction[] {
    const functions: HostFunction[] = [];
    functions[HOST.readPort] = (pc, budget, address) =>
      this.bus.readPort(address, this.catchUp(pc, budget, !this.bus.ports.readsSteadily(address)));
    functions[HOST.writePort] = (pc, budget, address, value) => {
      const { pins, interrupts } = this.peripherals;
      const cycle = this.catchUp(pc, budget, !this.bus.ports.onlyDrivesPins(address));
      const [{ watchedChanges }, { flags }] = [pins, interrupts];
      this.bus.writePort(address, value, cycle);
      if (pins.watchedChanges !== watchedChanges || interrupts.flags !== flags) this.noteEffect();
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
