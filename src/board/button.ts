/** A button between a pin and the ground or the supply, with a resistor that pulls the pin the other way. */
import type { Machine } from '../chip/index.ts';
import { InputError } from '../support/errors.ts';
import { canInput, type Fields, LEVELS, parseOnePin } from './fields.ts';
import { type Bounce, checkKeyName, Key, parseBounce } from './key.ts';
import type { Claims, Part } from './part.ts';

export interface ButtonWiring extends Bounce {
  name: string;
  pin: string;
  /** The pin's level while the button is pressed. */
  active: 0 | 1;
  hasResistor: boolean;
}

export class Button implements Part {
  static readonly example = 'button start pin=PD2 active=high';
  static readonly fields = ['pin', 'active', 'pull', 'bounce', 'seed'];

  static parse(fields: Fields): ButtonWiring {
    const name = checkKeyName(fields.head || fields.refuse('the button has no name'));
    const pin = fields.required('pin', parseOnePin);
    if (!canInput(pin)) throw new InputError(`${pin} is only an output, so it cannot read a button`);
    const active = fields.choice('active', LEVELS) ?? 0;
    const hasResistor = fields.choice('pull', { [active ? 'down' : 'up']: true, none: false }) ?? true;
    return { name, pin, active, hasResistor, ...parseBounce(fields) };
  }

  static claims({ name, pin }: ButtonWiring): Claims {
    return { names: [`key ${name}`], drives: [pin] };
  }

  readonly keys: Key[];

  constructor(machine: Machine, wiring: ButtonWiring) {
    const { name, pin, active, hasResistor } = wiring;
    this.keys = [new Key(machine, name, pin, active, wiring)];
    if (hasResistor) machine.pins.pull(pin, active ? 0 : 1);
  }
}
