import { NAMED_REGISTERS, type NamedRegister } from '../../isa/form.ts';

export interface Register {
  readonly shape: 'An' | 'APn' | 'Rx' | 'R5' | 'TFn' | NamedRegister;
  /** The value of its field in an opcode. */
  readonly number: number;
}

const REGISTERS = new Map<string, Register>();
for (let number = 0; number < 4; number++) {
  REGISTERS.set(`A${number}`, { shape: 'An', number }).set(`AP${number}`, { shape: 'APn', number });
}
for (let number = 0; number < 8; number++) REGISTERS.set(`R${number}`, { shape: number === 5 ? 'R5' : 'Rx', number });
for (let number = 0; number < 2; number++) REGISTERS.set(`TF${number + 1}`, { shape: 'TFn', number });
for (const shape of NAMED_REGISTERS) REGISTERS.set(shape, { shape, number: 0 });

const LONGEST_NAME = 'STAT'.length;

/** The register that a name spells, in either case. */
export function findRegister(name: string): Register | undefined {
  return name.length <= LONGEST_NAME ? REGISTERS.get(name.toUpperCase()) : undefined;
}
