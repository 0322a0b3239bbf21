/**
 * An HD44780 character display on the chip's pins, with an 8-bit or a 4-bit bus. It takes a byte as E falls, answers a
 * read while E is high, and notes the misuses that would garble a real one. E has a pull-down, so that it does not float
 * while the chip's ports are still inputs.
 * Not modelled: the cursor, the dots of the characters, and the set-up and hold times of the data lines.
 */

import { type Machine, type PinGroup, toTicks } from '../../chip/index.ts';
import { hex } from '../../isa/memory-map.ts';
import { InputError } from '../../support/errors.ts';
import type { Part, Readout } from '../part.ts';
import { Hd44780Controller } from './controller.ts';
import type { Wiring } from './wiring.ts';

export { parseWiring, type Wiring } from './wiring.ts';

const POWER_ON_MICROSECONDS = 10_000;
const SHORTEST_PULSE_MICROSECONDS = 0.23;
const BUSY_FLAG = 0x80;

const ticks = (microseconds: number): number => toTicks(microseconds / 1e6);

export class Hd44780 implements Part {
  static readonly readout: Readout = {
    names: /^display[1-4]?$/i,
    parse: (wanted) => `"${(/^(?:".*"|'.*'|“.*”)$/s.test(wanted) ? wanted.slice(1, -1) : wanted).trimEnd()}"`,
    missing: 'no display is attached; describe one in the "display" column',
  };

  /** The first of each kind. */
  readonly misuses: { kind: string; message: string; time: number }[] = [];
  private readonly controller = new Hd44780Controller();
  private readonly rs: PinGroup;
  private readonly rw?: PinGroup;
  private readonly e: PinGroup;
  private readonly data: PinGroup;
  private busyUntil: number;
  private modeChangedAt = -1;
  /** The pulse of E that is under way. */
  private pulse?: { start: number; isData: boolean; reads: boolean };
  /** On a 4-bit bus, the half that came first. */
  private highHalf?: number;

  constructor(
    private readonly machine: Machine,
    private readonly wiring: Wiring,
  ) {
    this.rs = this.connect(wiring.rs);
    this.rw = wiring.rw === undefined ? undefined : this.connect(wiring.rw);
    this.e = this.connect(wiring.e);
    this.data = { ...this.connect(wiring.data[0]), width: wiring.data.length };
    this.busyUntil = machine.time + ticks(POWER_ON_MICROSECONDS);
    machine.pins.drive(wiring.e, 0);
    machine.pins.listen((port, levels, previous) => {
      const changed = (pin?: PinGroup): boolean => pin?.port === port && ((levels ^ previous) & (1 << pin.shift)) !== 0;
      if (changed(this.rs) || changed(this.rw)) this.modeChangedAt = machine.time;
      if (!changed(this.e)) return;
      if (this.level(this.e)) this.beginPulse();
      else this.endPulse();
    });
  }

  /** The visible rows, which are blank while the display is off. */
  get lines(): string[] {
    return Array.from({ length: this.wiring.rows }, (_, row) => this.controller.row(row, this.wiring.columns));
  }

  get state(): object {
    return { display: this.lines };
  }

  get summary(): Part['summary'] {
    return ['display', this.lines.map((row) => `|${row}|`)];
  }

  /** `display2` is the second row, and `display` is all of them. */
  reader(name: string): () => string {
    const row = Number(name.slice('display'.length));
    if (row > this.wiring.rows) throw new InputError(`the display has no row ${row}`);
    return () => {
      const rows = this.lines.map((line) => line.trimEnd());
      return `"${row ? rows[row - 1] : rows.join('|').replace(/\|+$/, '')}"`;
    };
  }

  private connect(name: string): PinGroup {
    const pin = this.machine.pins.find(name);
    if (pin.port === 'F') throw new InputError(`${name} is only an input, so it cannot drive the display`);
    return pin;
  }

  private level({ port, shift, width }: PinGroup): number {
    return (this.machine.pins.levels(port) >> shift) & ((1 << width) - 1);
  }

  private get isBusy(): boolean {
    return this.machine.time < this.busyUntil;
  }

  private beginPulse(): void {
    const { controller, machine, data } = this;
    const [isData, reads] = [this.level(this.rs) === 1, this.rw !== undefined && this.level(this.rw) === 1];
    this.pulse = { start: machine.time, isData, reads };
    if (this.modeChangedAt === machine.time) this.note('set-up', "the display's RS or R/W changed just as E rose");
    if (!reads) return;
    if ((machine.pins.outputs(data.port) >> data.shift) & ((1 << data.width) - 1)) {
      this.note('contention', 'the display was read while the chip drove its data pins');
    }
    const byte = isData ? controller.peek() : controller.address | (this.isBusy ? BUSY_FLAG : 0);
    const bus = this.highHalf === undefined ? byte : byte << 4;
    for (const [index, pin] of this.wiring.data.entries())
      machine.pins.drive(pin, (bus >> (8 - data.width + index)) & 1);
  }

  private endPulse(): void {
    const { controller, machine, pulse } = this;
    if (!pulse) return;
    this.pulse = undefined;
    if (machine.time - pulse.start < ticks(SHORTEST_PULSE_MICROSECONDS)) {
      this.note('pulse', `the display's E was high for less than ${1000 * SHORTEST_PULSE_MICROSECONDS} ns`);
    }
    // DB0 to DB3 have pull-ups, so they read as ones where they are not wired.
    const bus = this.data.width === 8 ? this.level(this.data) : (this.level(this.data) << 4) | 0x0f;
    if (pulse.reads) for (const pin of this.wiring.data) machine.pins.release(pin);
    if (!controller.usesEightBits && this.highHalf === undefined) {
      this.highHalf = bus & 0xf0;
      return;
    }
    const byte = this.highHalf === undefined ? bus : this.highHalf | (bus >> 4);
    this.highHalf = undefined;
    if (pulse.reads && !pulse.isData) return;
    if (this.isBusy) {
      const what = pulse.reads ? 'a read' : `${pulse.isData ? 'character' : 'instruction'} ${hex(byte, 2)}`;
      this.note('busy', `the display was still busy and lost ${what}`);
    } else if (pulse.isData) {
      this.busyUntil = machine.time + ticks(pulse.reads ? controller.advance() : controller.write(byte));
    } else {
      this.busyUntil = machine.time + ticks(controller.execute(byte));
    }
  }

  private note(kind: string, message: string): void {
    if (this.misuses.every((known) => known.kind !== kind))
      this.misuses.push({ kind, message, time: this.machine.time });
  }
}
