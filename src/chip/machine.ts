import { DEFAULT_DEVICE, DEVICES, type Device, type DeviceName } from '../isa/devices.ts';
import { CUSTOMER_FIELDS, ERASED, RESET_VECTOR, ROM_ADDRESS_MASK, ROM_WORDS } from '../isa/memory-map.ts';
import { InputError } from '../support/errors.ts';
import { Bus } from './bus.ts';
import type { CallStack } from './call-stack.ts';
import * as Cell from './cells.ts';
import { type Cause, CHECKS, type CheckCode, type Diagnostic, type Report } from './checks.ts';
import { CoreState } from './core-state.ts';
import { DiagnosticLog } from './diagnostics.ts';
import { InstructionCounts } from './instruction-counts.ts';
import type { Instruments } from './instruments.ts';
import { INTERRUPT_ENTRY_CLOCKS, Interpreter } from './interpreter/interpreter.ts';
import { type Measures, Meter, type SleepDepth } from './meter.ts';
import { namedValue } from './named-values.ts';
import { isResting, type Observer, watchesInstructions, watchesPeriods } from './observer.ts';
import { Peripherals } from './peripherals/peripherals.ts';
import type { Pins } from './peripherals/pins.ts';
import { PortSpace } from './peripherals/port-space.ts';
import { randomize } from './power-up.ts';
import { Probes } from './probes.ts';
import type { DacBurst, Recording, SoundSink } from './recording.ts';
import { REGISTER_NAMES } from './registers.ts';
import { NEVER, Scheduler } from './scheduler.ts';
import { Timeline } from './timeline.ts';
import type { Translator } from './translator/translator.ts';

export interface MachineOptions {
  /** Program memory from word 0. It is copied. */
  readonly rom: Uint32Array;
  readonly device?: DeviceName;
  /** The paged data ROM of a C601 or C605. */
  readonly dataRom?: Uint8Array;
  /** Runs the code fast. It serves one machine at a time, and keeps its translations for the next. */
  readonly translator?: Translator;
  /** Powers up with RAM, registers and interrupt flags at random, rather than 0. */
  readonly randomSeed?: number;
  /** Puts a C604 in slave mode, which gives port C and PD0 to PD3 to its host port. */
  readonly slave?: boolean;
  /** What an input reads when nothing drives it or pulls it up. Default 1. */
  readonly floatingLevel?: 0 | 1;
  /** Is given the sound, at the latest as each run ends. The `recording` then keeps no samples, and has no limit. */
  readonly sink?: SoundSink;
}

/** A run ends at the first instruction boundary at or after a limit. Both limits count from power-up. */
export interface RunLimits {
  readonly maxCycles?: number;
  readonly untilTime?: number;
  /** Program addresses to stop before. A run that starts where the last one stopped goes past that one. */
  readonly breakpoints?: Iterable<number>;
}

/** `halt`: asleep with nothing to wake it. `until`: at a breakpoint, or stopped by `requestStop`. */
export type Stop = 'halt' | 'until' | 'limit' | 'fault';

/** One chip, from power-up on. */
export class Machine {
  readonly device: Device;
  readonly state: CoreState;
  readonly pins: Pins;
  readonly probes: Probes;

  private readonly cells: Int32Array;
  private readonly scheduler = new Scheduler();
  /** Does nothing but bring translated code back to the run loop. */
  private readonly attention = this.scheduler.createAlarm(() => {});
  private readonly observers: Observer[] = [];
  private readonly instructionObservers: Observer[] = [];
  private readonly periodObservers: Observer[] = [];
  private readonly peripherals: Peripherals;
  private readonly bus: Bus;
  private readonly interpreter: Interpreter;
  private readonly translator: Translator | undefined;
  private readonly meter: Meter;
  private readonly stimulus: Timeline;
  private readonly timeLimit: Timeline;
  private readonly log = new DiagnosticLog();
  private sleeping = false;
  private heldInReset = false;
  /** Levels of the RESET pin that take effect at the next instruction boundary. */
  private readonly resetLevels: number[] = [];
  private stop: Stop | undefined;
  private stoppedAtCycle = -1;

  constructor(options: MachineOptions) {
    const { rom, dataRom = new Uint8Array(), slave = false, floatingLevel = 1, translator } = options;
    const device = DEVICES[options.device ?? DEFAULT_DEVICE];
    checkBoard(device, rom, dataRom, slave);
    this.device = device;
    this.translator = translator;
    this.state = new CoreState(translator?.clearedMemory());
    this.cells = this.state.cells;
    this.state.rom.set(rom);
    this.state.rom.fill(ERASED, rom.length);
    if (this.state.rom[CUSTOMER_FIELDS.device] === ERASED) this.state.rom[CUSTOMER_FIELDS.device] = device.number;

    const { scheduler, observers } = this;
    const report: Report = (code, message, cause) => this.report(code, message, this.pc, cause);
    this.peripherals = new Peripherals(
      { device, dataRom, slave, floatingLevel, sink: options.sink },
      this.cells,
      scheduler,
      observers,
      report,
    );
    this.pins = this.peripherals.pins;
    this.probes = new Probes(this.state);
    if (this.peripherals.dataRom) this.peripherals.dataRom.probes = this.probes;
    const ports = new PortSpace(this.peripherals, device, report);
    this.bus = new Bus(this.state, ports, scheduler, observers, report, this.probes);
    this.interpreter = new Interpreter(this.state, this.bus);
    this.meter = new Meter(scheduler, this.peripherals.clock);
    this.stimulus = new Timeline(scheduler, this.peripherals.clock);
    this.timeLimit = new Timeline(scheduler, this.peripherals.clock);
    translator?.connect(this.bus, this.peripherals, this.meter);

    if (options.randomSeed !== undefined) randomize(this.state, this.peripherals, options.randomSeed);
    this.peripherals.reset();
    this.restart();
  }

  get cycles(): number {
    return this.scheduler.now;
  }

  /** In ticks of `TICKS_PER_SECOND`. */
  get time(): number {
    return this.peripherals.clock.time;
  }

  get cpuHz(): number {
    return this.peripherals.clock.cpuHz;
  }

  get pc(): number {
    return this.cells[Cell.PC] & ROM_ADDRESS_MASK;
  }

  get asleep(): boolean {
    return this.sleeping;
  }

  get sleepDepth(): SleepDepth {
    return this.sleeping ? this.meter.depthIfAsleep : 'none';
  }

  get isHeldInReset(): boolean {
    return this.heldInReset;
  }

  get diagnostics(): readonly Diagnostic[] {
    return this.log.list;
  }

  /** IFR. */
  get interruptFlags(): number {
    return this.peripherals.interrupts.flags;
  }

  get recording(): Recording {
    return this.peripherals.dac.recorder.recording;
  }

  /** The length of the recording, with whatever went to a sink. */
  get samplesRecorded(): number {
    return this.peripherals.dac.recorder.length;
  }

  get dacBursts(): readonly DacBurst[] {
    return this.peripherals.dac.recorder.bursts;
  }

  /** The index in the recording of the period that the DAC is playing; undefined while it does not run. */
  get dacPosition(): number | undefined {
    return this.peripherals.dac.position;
  }

  /** The calls and interrupts in progress. */
  get calls(): CallStack {
    return this.bus.calls;
  }

  get instruments(): Instruments {
    return this.bus.instruments;
  }

  get measures(): Measures {
    return this.meter.measures;
  }

  /** Every register and STAT bit by name. */
  get registers(): Record<string, number> {
    return Object.fromEntries(REGISTER_NAMES.map((name) => [name, this.get(name)]));
  }

  /** Reads a register, a STAT bit, `ram:WORD`, `tag:WORD` or `rom:WORD`. */
  get(name: string): number {
    return namedValue(this.state, name).get();
  }

  /** A 16-bit place also takes a negative value, as two's complement. */
  set(name: string, value: number): void {
    const place = namedValue(this.state, name);
    const lowest = place.mask >= 0xffff ? -0x8000 : 0;
    if (!Number.isInteger(value) || value < lowest || value > place.mask) {
      throw new InputError(`${name} holds ${lowest} to ${place.mask}, not ${value}`);
    }
    place.set(value < 0 ? value & 0xffff : value);
    if (/^rom:/i.test(name)) this.translator?.noteRomChange();
    for (const observer of this.observers) observer.valueSet?.(name);
  }

  /** Runs `action` at an emulated time. While one that is awaited is to come, a sleeping chip has not halted. */
  at(time: number, action: () => void, isAwaited = true): void {
    this.stimulus.add(time, action, isAwaited);
  }

  /** For a chip that has halted: the measures count so many more cycles of sleep, though its time stands still. */
  countAsAsleep(cycles: number): void {
    this.meter.cyclesAfterHalt = cycles;
  }

  /** Low holds the chip in reset; it starts again when the pin rises. */
  setReset(level: number): void {
    this.resetLevels.push(level);
    this.attention.set(this.cycles);
  }

  observe(observer: Observer): void {
    this.observers.push(observer);
    if (watchesInstructions(observer)) this.instructionObservers.push(observer);
    if (watchesPeriods(observer)) this.periodObservers.push(observer);
  }

  /** Ends translated code at a cycle at which an observer will stop resting. For a time, use `at`. */
  lookAgainAt(cycle: number): void {
    this.scheduler.createAlarm(() => {}).set(cycle);
  }

  /** Counts the instructions that run from the next run on. Read them before the translator serves another machine. */
  countInstructions(): InstructionCounts {
    this.bus.counts ??= new InstructionCounts(this.state.rom, this.translator?.countsMemory);
    return this.bus.counts;
  }

  /** For an observer or a timed action: ends the run as `until` once the present instruction is over. */
  requestStop(): void {
    this.stop ??= 'until';
    this.attention.set(this.cycles);
  }

  /** Records a finding at the present cycle, or counts it if `cause` already has one of this code. */
  report(code: CheckCode, message: () => string, pc = this.pc, cause: Cause = pc): void {
    if (CHECKS[code].fatal) this.stop = 'fault';
    this.log.note(code, cause, this.cycles, () => ({
      message: message(),
      time: this.time,
      pc,
      calls: this.calls.frames,
    }));
  }

  run({ maxCycles = NEVER, untilTime, breakpoints = [] }: RunLimits = {}): Stop {
    const stops = new Set(breakpoints);
    this.translator?.prepare(this.bus, new Set([...stops, ...this.probes.addresses]));
    this.stop = undefined;
    this.timeLimit.clear();
    if (untilTime !== undefined && untilTime !== NEVER) {
      this.timeLimit.add(untilTime, () => {
        this.stop ??= 'limit';
      });
    }
    this.scheduler.advanceTo(this.scheduler.now);
    while (this.stop === undefined) this.advance(maxCycles, stops);
    this.peripherals.dac.recorder.flush();
    return this.stop;
  }

  /** Does the one thing that comes next at an instruction boundary. */
  private advance(maxCycles: number, breakpoints: ReadonlySet<number>): void {
    const { cells, scheduler } = this;
    if (this.resetLevels.length > 0) this.followResetPin();
    else if (scheduler.now >= maxCycles) this.stop = 'limit';
    else if (this.sleeping) this.sleep(maxCycles);
    else if (cells[Cell.PENDING] !== 0 && this.interpreter.acceptsInterrupt) this.takeInterrupt();
    else if (breakpoints.size > 0 && breakpoints.has(this.pc) && scheduler.now !== this.stoppedAtCycle) {
      this.stoppedAtCycle = scheduler.now;
      this.stop = 'until';
    } else {
      if (
        !this.instructionObservers.every(isResting) ||
        !this.translator?.run(maxCycles, this.periodObservers.every(isResting))
      ) {
        this.probes.noteReach(this.pc);
        this.interpreter.step();
      }
      if (cells[Cell.LAST_STEP] === Cell.AFTER_IDLE) this.fallAsleep(this.peripherals.clock.stopsInIdle);
    }
  }

  private takeInterrupt(): void {
    const { interrupts } = this.peripherals;
    const level = interrupts.highestPending;
    this.meter.noteLatency(level, interrupts.cyclesPending(level) + INTERRUPT_ENTRY_CLOCKS);
    for (const observer of this.observers) observer.interruptTaken?.(level);
    this.peripherals.acknowledge(level);
    this.interpreter.enterInterrupt(level);
  }

  /** An unmasked flag wakes the chip whether or not IM lets it be served; one that is already set, at once. */
  private sleep(maxCycles: number): void {
    const { peripherals, scheduler } = this;
    const canWake = !this.heldInReset && peripherals.interruptsCanWake;
    if (canWake && this.cells[Cell.PENDING] !== 0) this.setSleeping(false, true);
    else if ((canWake && peripherals.willInterrupt) || this.stimulus.isAwaited)
      scheduler.advanceTo(Math.min(scheduler.next, maxCycles));
    else this.stop = 'halt';
  }

  private fallAsleep(stopsMasterClock: boolean): void {
    this.cells[Cell.LAST_STEP] = Cell.AFTER_OTHER;
    this.setSleeping(true, !stopsMasterClock);
    if (stopsMasterClock) for (const observer of this.observers) observer.masterClockStopped?.();
  }

  private setSleeping(sleeping: boolean, masterRuns: boolean): void {
    this.peripherals.clock.setMasterRunning(masterRuns);
    if (sleeping === this.sleeping) return;
    this.sleeping = sleeping;
    this.meter.setAsleep(sleeping);
    for (const observer of this.observers) observer.sleepChanged?.(sleeping);
  }

  private followResetPin(): void {
    const low = this.resetLevels.shift() === 0;
    if (low === this.heldInReset) return;
    this.heldInReset = low;
    if (low) {
      this.peripherals.reset();
      this.fallAsleep(true);
    } else {
      this.setSleeping(false, true);
      this.calls.unwindTo(0, this.pc);
      this.restart();
      for (const observer of this.observers) observer.restarted?.();
    }
  }

  /** Inferred: reset clears the five mode bits and leaves the flags, the registers and RAM as they were. */
  private restart(): void {
    const { cells } = this;
    for (const cell of [Cell.XM, Cell.UM, Cell.OM, Cell.FM, Cell.IM, Cell.IN_LOOP]) cells[cell] = 0;
    cells[Cell.REPEAT] = Cell.NO_REPEAT;
    cells[Cell.LAST_STEP] = Cell.AFTER_OTHER;
    cells[Cell.PC] = this.state.rom[RESET_VECTOR] & 0xffff;
  }
}

function checkBoard(device: Device | undefined, rom: Uint32Array, dataRom: Uint8Array, slave: boolean): void {
  if (!device) throw new InputError(`the device must be one of ${Object.keys(DEVICES).join(', ')}`);
  if (rom.length > ROM_WORDS) throw new InputError(`the ROM has ${rom.length} words; the chip holds ${ROM_WORDS}`);
  if (dataRom.length > device.dataRomBytes) {
    throw new InputError(`the data ROM has ${dataRom.length} bytes; the ${device.name} holds ${device.dataRomBytes}`);
  }
  if (slave && !device.hasHostPort) throw new InputError(`the ${device.name} has no slave mode; only the C604 has`);
}
