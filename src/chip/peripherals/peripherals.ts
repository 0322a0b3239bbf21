/** Everything on the chip but the core, wired together by IntGenCtrl (User's Guide §3.4). */
import type { Device, PortName } from '../../isa/devices.ts';
import type { Report } from '../checks.ts';
import type { EventObserver } from '../observer.ts';
import type { SoundSink } from '../recording.ts';
import type { Scheduler } from '../scheduler.ts';
import { Clock } from './clock.ts';
import { Dac } from './dac.ts';
import { DataRom } from './data-rom.ts';
import { HostPort } from './host-port.ts';
import { InputLogic } from './input-logic.ts';
import { INTERRUPT, Interrupts } from './interrupts.ts';
import { IoPort } from './io-port.ts';
import { Pins } from './pins.ts';
import { Timer } from './timer.ts';

// IntGenCtrl. The timer bits are documented; the others are inferred. Bits 7 to 0 are the interrupt masks.
const TIMER1_ON_REFERENCE = 1 << 8;
const TIMER2_ON_REFERENCE = 1 << 9;
const TIMER1_ENABLE = 1 << 10;
const TIMER2_ENABLE = 1 << 11;
const PULL_UPS = 1 << 12;
const PDM_DOUBLE_RATE = 1 << 13;
const WAKE_ARMED = 1 << 14;
const COMPARATOR_ENABLE = 1 << 15;

export interface Board {
  readonly device: Device;
  readonly dataRom: Uint8Array;
  readonly slave: boolean;
  readonly floatingLevel: 0 | 1;
  readonly sink?: SoundSink;
}

export class Peripherals {
  readonly clock: Clock;
  readonly interrupts: Interrupts;
  readonly dac: Dac;
  readonly timer1: Timer;
  readonly timer2: Timer;
  readonly pins: Pins;
  readonly ioPorts: ReadonlyMap<PortName, IoPort>;
  readonly hostPort: HostPort | undefined;
  readonly dataRom: DataRom | undefined;
  generalControl = 0;
  private readonly inputLogic: InputLogic;

  constructor(
    { device, dataRom, slave, floatingLevel, sink }: Board,
    cells: Int32Array,
    scheduler: Scheduler,
    observers: readonly EventObserver[],
    report: Report,
  ) {
    this.clock = new Clock(scheduler, report);
    this.interrupts = new Interrupts(cells, scheduler, observers, report);
    this.dac = new Dac(scheduler, this.clock, this.interrupts, observers, report, sink);
    this.timer1 = new Timer(INTERRUPT.timer1, scheduler, this.clock, this.interrupts);
    this.timer2 = new Timer(INTERRUPT.timer2, scheduler, this.clock, this.interrupts);
    this.pins = new Pins(device, floatingLevel, () => this.inputLogic.voltagesChanged());
    this.ioPorts = new Map(device.ports.map((name) => [name, new IoPort(name, this.pins)]));
    const port = (name: PortName): IoPort => this.ioPorts.get(name) as IoPort;
    this.hostPort = slave ? new HostPort(port('C'), port('D'), this.interrupts) : undefined;
    this.dataRom = device.dataRomBytes > 0 ? new DataRom(dataRom) : undefined;
    this.inputLogic = new InputLogic(cells, this.pins, this.hostPort, (level) => {
      this.retime(() => this.interrupts.raise(level));
    });
  }

  /** Once the master clock has stopped, only RESET wakes a chip that was not armed. */
  get interruptsCanWake(): boolean {
    return this.clock.masterRuns || this.isSet(WAKE_ARMED);
  }

  /** Whether an unmasked interrupt will come with no help from outside. */
  get willInterrupt(): boolean {
    return this.dac.canInterrupt || this.timer1.canInterrupt || this.timer2.canInterrupt;
  }

  /** The latches and directions of the I/O ports, as text that is only good for comparing. */
  get pinState(): string {
    let text = '';
    for (const { latch, direction } of this.ioPorts.values()) text += String.fromCharCode(latch, direction);
    return text;
  }

  writeGeneralControl(value: number): void {
    this.retime(() => {
      this.generalControl = value;
      this.interrupts.writeMasks(value);
    });
    this.dac.setDoubleRate(this.isSet(PDM_DOUBLE_RATE));
    this.inputLogic.enableComparator(this.isSet(COMPARATOR_ENABLE));
    this.pins.setPullUps(this.isSet(PULL_UPS));
  }

  writeInterruptFlags(value: number): void {
    this.retime(() => this.interrupts.writeFlags(value));
  }

  /** Interrupt entry clears the level's flag. Only the comparator's two flags bear on a timer. */
  acknowledge(level: number): void {
    const flags = this.interrupts.flags & ~(1 << level);
    if (level < INTERRUPT.pd4) this.interrupts.writeFlags(flags);
    else this.writeInterruptFlags(flags);
  }

  /** The interrupt flags survive a reset. */
  reset(): void {
    this.dac.reset();
    this.writeGeneralControl(0);
    this.timer1.writeCount(0);
    this.timer2.writeCount(0);
    this.clock.writeControl(0);
    const { flags } = this.interrupts;
    for (const port of this.ioPorts.values()) port.reset();
    this.hostPort?.reset();
    this.writeInterruptFlags(flags);
  }

  private isSet(bit: number): boolean {
    return (this.generalControl & bit) !== 0;
  }

  /** Makes a change that can start or stop a timer. */
  private retime(change: () => void): void {
    this.timer1.catchUp();
    this.timer2.catchUp();
    change();
    // From the comparator's falling edge to its rising one, TIMER1 measures the pulse.
    const inLowPulse = this.interrupts.isFlagged(INTERRUPT.pd5) && !this.interrupts.isFlagged(INTERRUPT.pd4);
    const gated = this.isSet(COMPARATOR_ENABLE) && inLowPulse;
    this.timer1.configure(this.isSet(TIMER1_ENABLE) || gated, this.isSet(TIMER1_ON_REFERENCE));
    this.timer2.configure(this.isSet(TIMER2_ENABLE), this.isSet(TIMER2_ON_REFERENCE));
  }
}
