/** An LED on an output. An input gives no current, so it is dark whatever level the pin floats to. */

import { type Machine, parsePin } from '../chip/index.ts';
import { InputError } from '../support/errors.ts';
import { plural } from '../support/plural.ts';
import { quote } from '../support/problems.ts';
import { canOutput, type Fields, LEVELS, parseOnePin } from './fields.ts';
import type { Claims, Part } from './part.ts';

const COLORS = { red: 'red', green: 'green', yellow: 'yellow', blue: 'blue', white: 'white' } as const;

export interface LedWiring {
  name: string;
  pin: string;
  /** The level that lights it. */
  active: 0 | 1;
  color: keyof typeof COLORS;
}

export class Led implements Part {
  static readonly example = 'led busy pin=PG7 active=high';
  static readonly fields = ['pin', 'active', 'color'];

  static parse(fields: Fields): LedWiring {
    const name = fields.head || fields.refuse('the LED has no name');
    if (!/^[a-z_]\w{0,39}$/i.test(name) || parsePin(name)) {
      throw new InputError(`${quote(name)} should be a name as a variable has, such as busy, and not that of a pin`);
    }
    const pin = fields.required('pin', parseOnePin);
    if (!canOutput(pin)) throw new InputError(`${pin} is only an input, so it cannot light an LED`);
    return { name, pin, active: fields.choice('active', LEVELS) ?? 1, color: fields.choice('color', COLORS) ?? 'red' };
  }

  static claims({ name }: LedWiring): Claims {
    return { names: [`LED ${name}`], drives: [] };
  }

  readonly name: string;
  isLit: boolean;
  /** How often it has gone on or off since power-up. */
  edges = 0;

  constructor(machine: Machine, { name, pin, active }: LedWiring) {
    const { pins } = machine;
    this.name = name;
    this.isLit = pins.outputLevel(pins.find(pin)) === active;
    pins.watchOutput(pins.find(pin), (level) => {
      if (this.isLit !== (level === active)) this.edges++;
      this.isLit = level === active;
    });
    const message = (): string => `the LED ${name} is lit as the chip goes into deep sleep; turn ${pin} off first`;
    machine.observe({
      masterClockStopped: () => {
        if (!this.isLit || machine.sleepDepth !== 'deep' || machine.isHeldInReset) return;
        machine.report('led-in-sleep', message, machine.pc, name);
      },
    });
  }

  get state(): Part['state'] {
    return { leds: { [this.name]: { lit: this.isLit, edges: this.edges } } };
  }

  get summary(): Part['summary'] {
    return ['leds', [`${this.name} ${this.isLit ? 'lit' : 'dark'}, ${plural(this.edges, 'edge')}`]];
  }
}
