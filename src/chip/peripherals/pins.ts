/**
 * The pins of ports A to G (User's Guide §3.1): what the chip drives, what the world drives, and the level that
 * results. Inferred throughout. Not modelled: synchroniser delay, and the voltages of contention. On one pin the chip's
 * level wins, and between pins that contacts join a low level wins.
 */
import type { Device, PortName } from '../../isa/devices.ts';
import { InputError } from '../../support/errors.ts';
import { netsOf, type PinGroup, type Terminal } from './nets.ts';

/** Three cells. An input reads 1 above half of it. */
export const SUPPLY_VOLTS = 4.5;

export type PinListener = (port: PortName, levels: number, previous: number) => void;

export type { PinGroup };

/** A switch between two terminals. */
export interface Contact {
  readonly ends: readonly [Terminal, Terminal];
  /** Called when it is closed and its ends come to be driven to different levels. */
  shorted(): void;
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

const maskOf = ({ shift, width }: PinGroup): number => (2 ** width - 1) << shift;
const withBit = (bits: number, shift: number, level: number): number => (bits & ~(1 << shift)) | (level << shift);
const lowest = (levels: (number | undefined)[]): number | undefined => [0, 1].find((level) => levels.includes(level));

class PortPins {
  outputs = 0;
  outputLevels = 0;
  pulledUp = 0;
  /** The pins that have a resistor on the board, and the levels to which they are pulled. */
  pulled = 0;
  pulledLevels = 0;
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
  /** Rises with everything that a watcher or a contact is told of. While it stands still, nothing outside has noticed. */
  watchedChanges = 0;
  private readonly ports = new Map<PortName, PortPins>();
  private readonly listeners: PinListener[] = [];
  private readonly outputListeners: (() => void)[] = [];
  /** The closed contacts, and whether each is shorted. */
  private readonly contacts = new Map<Contact, boolean>();
  private nets: Terminal[][] = [];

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

  /** Puts a resistor on a pin. It has been there since power-up, so it makes no edge. */
  pull(name: string, level: 0 | 1): void {
    const group = this.find(name);
    const port = this.portOf(group);
    port.pulled |= 1 << group.shift;
    port.pulledLevels = withBit(port.pulledLevels, group.shift, level);
    port.announced = port.levels = this.ownLevels(port);
    this.voltageChanged();
  }

  setContact(contact: Contact, closed: boolean): void {
    if (closed) this.contacts.set(contact, false);
    else this.contacts.delete(contact);
    this.nets = netsOf(this.contacts.keys());
    this.settleAll();
  }

  /** Calls `listener` whenever the level on one of these pins or ports changes. */
  watch(names: readonly string[], listener: PinListener): void {
    const masks: Partial<Record<PortName, number>> = {};
    for (const group of names.map((name) => this.find(name)))
      masks[group.port] = (masks[group.port] ?? 0) | maskOf(group);
    this.listenQuietly((port, levels, previous) => {
      if (((levels ^ previous) & (masks[port] ?? 0)) === 0) return;
      this.watchedChanges++;
      listener(port, levels, previous);
    });
  }

  /** Calls `listener` whenever the chip drives a pin to another level, or starts or stops driving it. */
  watchOutput(pin: PinGroup, listener: (level: number | undefined) => void): void {
    let known = this.outputLevel(pin);
    this.outputListeners.push(() => {
      if (known === this.outputLevel(pin)) return;
      known = this.outputLevel(pin);
      this.watchedChanges++;
      listener(known);
    });
  }

  /** The level to which the chip drives a pin, if it is an output. */
  outputLevel(pin: PinGroup): number | undefined {
    const { outputs, outputLevels } = this.portOf(pin);
    return (outputs >> pin.shift) & 1 ? (outputLevels >> pin.shift) & 1 : undefined;
  }

  /** The level to which a pin is driven from outside, if it is. */
  appliedLevel(pin: PinGroup): number | undefined {
    const { driven, drivenLevels } = this.portOf(pin);
    return (driven >> pin.shift) & 1 ? (drivenLevels >> pin.shift) & 1 : undefined;
  }

  /** Calls `listener` whenever the level on any pin of a port changes. */
  listen(listener: PinListener): void {
    this.watch(
      this.device.ports.map((port) => `P${port}`),
      listener,
    );
  }

  /** The same for a listener that remembers nothing, so that a loop which it hears may still be skipped. */
  listenQuietly(listener: PinListener): void {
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
    for (const listener of this.outputListeners) listener();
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

  private portOf({ port }: PinGroup): PortPins {
    return this.ports.get(port) as PortPins;
  }

  private setDrive(group: PinGroup, levels: number | undefined, volts?: number): void {
    const { port: name, shift, width } = group;
    const port = this.portOf(group);
    const mask = maskOf(group);
    port.driven = levels === undefined ? port.driven & ~mask : port.driven | mask;
    port.drivenLevels = (port.drivenLevels & ~mask) | ((levels ?? 0) << shift);
    for (let pin = shift; pin < shift + width; pin++) port.volts.delete(pin);
    if (volts !== undefined) port.volts.set(shift, volts);
    this.settle(name, port);
    this.voltageChanged();
  }

  /** The levels of a port, were no contact closed. A resistor on the board is stronger than the chip's pull-ups. */
  private ownLevels(port: PortPins): number {
    const undriven = port.pulledLevels | ((this.floatingLevel ? port.mask : port.pulledUp) & ~port.pulled);
    const inputs = port.drivenLevels | (undriven & ~port.driven);
    return ((port.outputLevels & port.outputs) | (inputs & ~port.outputs)) & port.mask;
  }

  /** The level to which the chip, the world or the supply drives a terminal, if any does. */
  private drivenLevel(end: Terminal): number | undefined {
    if (typeof end === 'number') return end;
    return this.outputLevel(end) ?? this.appliedLevel(end);
  }

  private pulledLevel(end: Terminal): number | undefined {
    if (typeof end === 'number') return undefined;
    const port = this.portOf(end);
    return ((port.pulled | port.pulledUp) >> end.shift) & 1 ? (this.ownLevels(port) >> end.shift) & 1 : undefined;
  }

  private settle(name: PortName, port: PortPins): void {
    if (this.contacts.size > 0) {
      this.settleAll();
    } else {
      port.levels = this.ownLevels(port);
      this.announce(name, port);
    }
  }

  private settleAll(): void {
    for (const port of this.ports.values()) port.levels = this.ownLevels(port);
    for (const net of this.nets) {
      const driven = net.map((end) => this.drivenLevel(end));
      const level = lowest(driven) ?? lowest(net.map((end) => this.pulledLevel(end))) ?? this.floatingLevel;
      for (const [index, end] of net.entries()) {
        if (typeof end === 'number' || driven[index] !== undefined) continue;
        const port = this.portOf(end);
        port.levels = withBit(port.levels, end.shift, level);
      }
    }
    for (const [contact, wasShorted] of this.contacts) {
      const levels = contact.ends.map((end) => this.drivenLevel(end));
      const isShorted = levels.includes(0) && levels.includes(1);
      if (isShorted === wasShorted) continue;
      this.contacts.set(contact, isShorted);
      this.watchedChanges++;
      if (isShorted) contact.shorted();
    }
    for (const [name, port] of this.ports) this.announce(name, port);
  }

  private announce(name: PortName, port: PortPins): void {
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
