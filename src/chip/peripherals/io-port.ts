import type { PortName } from '../../isa/devices.ts';
import { type Pins, portWidth } from './pins.ts';

/** The data latch and the direction register of one port. Inferred: a 1 makes a pin a push-pull output. */
export class IoPort {
  direction = 0;
  latch = 0;
  /** Pins that another peripheral has taken over, those of them that it drives, and their levels. */
  private taken = { pins: 0, outputs: 0, levels: 0 };
  private readonly mask: number;

  constructor(
    readonly name: PortName,
    private readonly pins: Pins,
  ) {
    this.mask = 2 ** portWidth(name) - 1;
  }

  /** The level on the pins, in either direction. */
  readData(): number {
    return this.pins.levels(this.name);
  }

  /** A write to an input is kept, and driven once the pin becomes an output. */
  writeData(value: number): void {
    this.latch = value & this.mask;
    this.drive();
  }

  writeDirection(value: number): void {
    this.direction = value & this.mask;
    this.drive();
  }

  takeOver(pins: number, outputs: number, levels: number): void {
    this.taken = { pins, outputs, levels };
    this.drive();
  }

  /** Port G is always an output and goes low; the others become inputs and keep their latches. */
  reset(): void {
    if (this.name === 'G') this.latch = 0;
    this.writeDirection(this.name === 'G' ? this.mask : 0);
  }

  private drive(): void {
    const { pins, outputs, levels } = this.taken;
    this.pins.setOutputs(this.name, (this.direction & ~pins) | outputs, (this.latch & ~pins) | levels);
  }
}
