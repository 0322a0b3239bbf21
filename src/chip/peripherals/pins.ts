/**
 * The pins of ports A to G (User's Guide §3.1): what the chip drives, what the world drives, and the level that
 * results. Inferred throughout. Not modelled: synchroniser delay, and contention, in which the chip simply wins.
 */
import type { Device, PortName } from '../../isa/devices.ts';
import { InputError } from '../../support/errors.ts';

/** Three cells. An input reads 1 above half of it. */
export const SUPPLY_VOLTS = 4.5;

export type PinListener = (port: PortName, levels: number, previous: number) => void;

/** A whole port (`PF`) or one pin of it (`PD2`). */
export interface PinGroup {
  readonly port: PortName;
  readonly shift: number;
  readonly width: number;
}

export function portWidth(port: PortName): number {
  return port === 'G' ? 16 : 8;
}

/** Undefined if the name is no pin or port of any device. */
export function parsePin(name: string): PinGroup | undefined {
  const match = /^P([A-G])(\d{1,2})?$/.exec(name.toUpperCase());
  if (!match) return undefined;
  const port = match[1] as PortName;
  if (match[2] === undefined) return { port, shift: 0, width: portWidth(port) };
  return Number(match[2]) < portWidth(port) ? { port, shift: Number(match[2]), width: 1 } : undefined;
}

class PortPins {
  outputs = 0;
  outputLevels = 0;
  pulledUp = 0;
  driven = 0;
  drivenLevels = 0;
  levels = 0;
  /** The levels that the listeners were last told of, and whether they are being told now. */
  announced = 0;
  announcing = false;
  /** Of the pins that the world drives with a voltage rather than a level. */
  readonly volts = new Map<number, number>();

  constructor(readonly mask: number) {}
}

export class Pins {
  private readonly ports = new Map<PortName, PortPins>();
  private readonly listeners: PinListener[] = [];

  /** `floatingLevel` is what an input reads when nothing drives it or pulls it up. */
  constructor(
    private readonly device: Device,
    private readonly floatingLevel: 0 | 1,
    private readonly voltageChanged: () => void,
  ) {
    for (const name of device.ports) {
      const port = new PortPins(2 ** portWidth(name) - 1);
      this.ports.set(name, port);
      this.settle(name, port);
    }
  }

  /** The level of a pin, or the levels of a port, whoever drives them. */
  read(name: string): number {
    const { port, shift, width } = this.find(name);
    return (this.levels(port) >> shift) & (2 ** width - 1);
  }

  /** Drives a pin or a whole port from outside. */
  drive(name: string, levels: number): void {
    const group = this.find(name);
    if (!Number.isInteger(levels) || levels < 0 || levels >= 2 ** group.width) {
      throw new InputError(`${name} takes a level from 0 to ${2 ** group.width - 1}, not ${levels}`);
    }
    this.setDrive(group, levels);
  }

  /** Stops driving a pin or port, which then floats or follows its pull-up. */
  release(name: string): void {
    this.setDrive(this.find(name), undefined);
  }

  setVoltage(name: string, volts: number): void {
    const group = this.find(name);
    if (group.width !== 1) throw new InputError(`a voltage goes on one pin, such as ${name}5, not on a whole port`);
    this.setDrive(group, Number(volts > SUPPLY_VOLTS / 2), volts);
  }

  /** Calls `listener` whenever the level on any pin of a port changes. */
  listen(listener: PinListener): void {
    this.listeners.push(listener);
  }

  /** 0 for a port that the device lacks. */
  levels(port: PortName): number {
    return this.ports.get(port)?.levels ?? 0;
  }

  /** The pins of a port that the chip drives. */
  outputs(port: PortName): number {
    return this.ports.get(port)?.outputs ?? 0;
  }

  voltage(name: PortName, pin: number): number {
    const port = this.ports.get(name) as PortPins;
    const applied = (port.outputs >> pin) & 1 ? undefined : port.volts.get(pin);
    return applied ?? ((port.levels >> pin) & 1) * SUPPLY_VOLTS;
  }

  /** The chip's side: which pins are outputs, and at what levels. */
  setOutputs(name: PortName, outputs: number, levels: number): void {
    const port = this.ports.get(name) as PortPins;
    port.outputs = outputs;
    port.outputLevels = levels;
    this.settle(name, port);
  }

  /** The chip's side: the pull-ups of port F. */
  setPullUps(on: boolean): void {
    const port = this.ports.get('F');
    if (!port) return;
    port.pulledUp = on ? port.mask : 0;
    this.settle('F', port);
  }

  /** Throws if the name is no pin or port of this device. */
  find(name: string): PinGroup {
    const group = parsePin(name);
    if (!group) throw new InputError(`"${name}" is no pin; write a pin as PD2 and a port as PF`);
    if (!this.ports.has(group.port)) throw new InputError(`the ${this.device.name} has no port ${group.port}`);
    return group;
  }

  private setDrive({ port: name, shift, width }: PinGroup, levels: number | undefined, volts?: number): void {
    const port = this.ports.get(name) as PortPins;
    const mask = (2 ** width - 1) << shift;
    port.driven = levels === undefined ? port.driven & ~mask : port.driven | mask;
    port.drivenLevels = (port.drivenLevels & ~mask) | ((levels ?? 0) << shift);
    for (let pin = shift; pin < shift + width; pin++) port.volts.delete(pin);
    if (volts !== undefined) port.volts.set(shift, volts);
    this.settle(name, port);
    this.voltageChanged();
  }

  private settle(name: PortName, port: PortPins): void {
    const undriven = this.floatingLevel ? port.mask : port.pulledUp;
    const inputs = port.drivenLevels | (undriven & ~port.driven);
    port.levels = ((port.outputLevels & port.outputs) | (inputs & ~port.outputs)) & port.mask;
    // A listener may answer on the same port. The others must still hear the two changes in order.
    if (port.announcing) return;
    port.announcing = true;
    while (port.announced !== port.levels) {
      const { levels, announced } = port;
      port.announced = levels;
      for (const listener of this.listeners) listener(name, levels, announced);
    }
    port.announcing = false;
  }
}
