/**
 * An HD44780 character display on the chip's pins, with an 8-bit or a 4-bit bus. It takes a byte as E falls, answers a
 * read while E is high, and reports what would garble a real one. E has a pull-down, so that it does not float while
 * the chip's ports are still inputs.
 * Not modelled: the dots of the built-in characters, and the set-up and hold times of the data lines.
 */
import { type Machine, type PinGroup, TICKS_PER_SECOND, toTicks } from '../../chip/index.ts';
import { hex } from '../../isa/memory-map.ts';
import { InputError } from '../../support/errors.ts';
import type { Claims, Part, Readout } from '../part.ts';
import { Hd44780Controller } from './controller.ts';
import { characterFor, type Screen, screenOf } from './screen.ts';
import { parseWiring, type Wiring } from './wiring.ts';

const POWER_ON_MICROSECONDS = 10_000;
/** The data sheet's least times for E in nanoseconds: high at 5 V, and high and from rise to rise at 3 V. */
const PULSE_AT_5V = 230;
const PULSE_AT_3V = 450;
const CYCLE_AT_3V = 1000;
const BUSY_FLAG = 0x80;

export class Hd44780 implements Part {
  static readonly example = 'hd44780 16x2 rs=PB0 rw=PB1 e=PB2 data=PA';
  static readonly fields = ['rs', 'rw', 'e', 'data', 'wired'];
  static readonly parse = parseWiring;
  static readonly readout: Readout = {
    names: /^display[1-4]?$/i,
    parse: (wanted) => `"${(/^(?:".*"|'.*'|“.*”)$/s.test(wanted) ? wanted.slice(1, -1) : wanted).trimEnd()}"`,
    missing: 'no display is attached; describe one in a board file or the "display" column',
  };

  static claims({ rw, data }: Wiring): Claims {
    return { names: ['display'], drives: rw === undefined ? [] : data };
  }

  private readonly controller = new Hd44780Controller();
  private readonly rs: PinGroup;
  private readonly rw?: PinGroup;
  private readonly e: PinGroup;
  private readonly data: PinGroup;
  private busyUntil = 0;
  private modeChangedAt = -1;
  private roseAt = Number.NEGATIVE_INFINITY;
  /** The pulse of E that is under way. */
  private pulse?: { isData: boolean; reads: boolean };
  /** During a read: each data pin, the level that the display gives it, and the one that a stimulus had given it. */
  private answer: { pin: string; level: number; before?: number }[] = [];
  /** On a 4-bit bus, the half that came first. */
  private highHalf?: { bits: number; wasBusy: boolean };

  constructor(
    private readonly machine: Machine,
    private readonly wiring: Wiring,
  ) {
    const { pins } = machine;
    const { rs, rw, e, data } = wiring;
    this.rs = pins.find(rs);
    this.rw = rw === undefined ? undefined : pins.find(rw);
    this.e = pins.find(e);
    this.data = { ...pins.find(data[0]), width: data.length };
    this.stayBusyFor(POWER_ON_MICROSECONDS);
    pins.pull(e, 0);
    pins.watch([rs, rw ?? [], e].flat(), (port, levels, previous) => {
      const changed = (pin?: PinGroup): boolean => pin?.port === port && ((levels ^ previous) & (1 << pin.shift)) !== 0;
      if (changed(this.rs) || changed(this.rw)) this.modeChanged(changed(this.e));
      if (!changed(this.e)) return;
      if (this.level(this.e)) this.beginPulse();
      else this.endPulse();
    });
  }

  get screen(): Screen {
    return screenOf(this.controller, this.wiring);
  }

  /** The visible rows, which are blank while the display is off. */
  get lines(): string[] {
    return this.screen.codes.map((row) => row.map(characterFor).join(''));
  }

  get state(): Part['state'] {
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

  private level({ port, shift, width }: PinGroup): number {
    return (this.machine.pins.levels(port) >> shift) & ((1 << width) - 1);
  }

  private get isBusy(): boolean {
    return this.machine.time < this.busyUntil;
  }

  private stayBusyFor(microseconds: number): void {
    this.busyUntil = this.machine.time + toTicks(microseconds / 1e6);
  }

  private roseWithin(nanoseconds: number): boolean {
    return this.machine.time - this.roseAt < toTicks(nanoseconds / 1e9);
  }

  private get sinceRise(): string {
    return `${Math.round((1e9 * (this.machine.time - this.roseAt)) / TICKS_PER_SECOND)} ns`;
  }

  private modeChanged(withE: boolean): void {
    this.modeChangedAt = this.machine.time;
    if (!this.pulse) return;
    if (withE) this.warn('hold', "the display's RS or R/W changed just as E fell; lower E first");
    else this.fail('mode', "the display's RS or R/W changed while E was high");
  }

  private beginPulse(): void {
    const { controller, machine, data } = this;
    const [isData, reads] = [this.level(this.rs) === 1, this.rw !== undefined && this.level(this.rw) === 1];
    if (this.roseWithin(CYCLE_AT_3V)) {
      this.warn('cycle', `the display's E rose again after ${this.sinceRise}; at 3 V it needs ${CYCLE_AT_3V} ns`);
    }
    this.pulse = { isData, reads };
    this.roseAt = machine.time;
    if (this.modeChangedAt === machine.time) this.fail('set-up', "the display's RS or R/W changed just as E rose");
    if (!reads) return;
    if ((machine.pins.outputs(data.port) >> data.shift) & ((1 << data.width) - 1)) {
      this.fail('contention', 'the display was read while the chip drove its data pins');
    }
    const byte = isData ? controller.peek() : controller.address | (this.isBusy ? BUSY_FLAG : 0);
    const bus = this.highHalf === undefined ? byte : byte << 4;
    const { pins } = machine;
    this.answer = this.wiring.data.map((pin, index) => ({
      pin,
      level: (bus >> (8 - data.width + index)) & 1,
      before: pins.appliedLevel(pins.find(pin)),
    }));
    for (const { pin, level, before } of this.answer) {
      if (before === 1 - level) this.reportContention(pin, level);
      pins.drive(pin, level);
    }
  }

  /** Lets go of the bus. What a stimulus put on a pin, before the read or during it, stays there. */
  private endAnswer(): void {
    const { pins } = this.machine;
    for (const { pin, level, before } of this.answer) {
      const now = pins.appliedLevel(pins.find(pin));
      if (now === 1 - level) this.reportContention(pin, level);
      else if (now === undefined || before === undefined) pins.release(pin);
      else pins.drive(pin, before);
    }
  }

  private reportContention(pin: string, level: number): void {
    const message = (): string =>
      `the display is being read and drives ${pin} to ${level}, while the stimulus drives it to ${1 - level}; leave it at Z`;
    this.machine.report('pin-contention', message, this.machine.pc, 'display');
  }

  private endPulse(): void {
    const { controller, pulse, highHalf } = this;
    if (!pulse) return;
    this.pulse = undefined;
    if (this.roseWithin(PULSE_AT_5V)) {
      this.fail('pulse', `the display's E was high for less than ${PULSE_AT_5V} ns`);
    } else if (this.roseWithin(PULSE_AT_3V)) {
      this.warn('pulse', `the display's E was high for ${this.sinceRise}; at 3 V it needs ${PULSE_AT_3V} ns`);
    }
    // DB0 to DB3 have pull-ups, so they read as ones where they are not wired.
    const bus = this.data.width === 8 ? this.level(this.data) : (this.level(this.data) << 4) | 0x0f;
    if (pulse.reads) this.endAnswer();
    if (!controller.usesEightBits && highHalf === undefined) {
      this.highHalf = { bits: bus & 0xf0, wasBusy: this.isBusy };
      return;
    }
    this.highHalf = undefined;
    if (pulse.reads && !pulse.isData) return;
    const byte = highHalf === undefined ? bus : highHalf.bits | (bus >> 4);
    if (this.isBusy || highHalf?.wasBusy) {
      const what = pulse.reads ? 'a read' : `${pulse.isData ? 'character' : 'instruction'} ${hex(byte, 2)}`;
      this.fail('busy', `the display was still busy and lost ${this.isBusy ? what : `the first nibble of ${what}`}`);
    } else if (pulse.isData) {
      this.stayBusyFor(pulse.reads ? controller.advance() : controller.write(byte));
    } else {
      const misuse = controller.checkAddress(byte);
      if (misuse) this.fail('address', misuse);
      this.stayBusyFor(controller.execute(byte));
    }
  }

  private fail(cause: string, message: string): void {
    this.machine.report('display-misuse', () => message, this.machine.pc, cause);
  }

  private warn(cause: string, message: string): void {
    this.machine.report('display-timing', () => message, this.machine.pc, cause);
  }
}
