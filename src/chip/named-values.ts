/** Registers and memory by the names that users type: `AC0`, `ZF`, `STAT`, `ram:0x80`, `tag:2`, `rom:0x1400`. */
import { InputError } from '../support/errors.ts';
import * as Cell from './cells.ts';
import type { CoreState } from './core-state.ts';
import { REGISTERS } from './registers.ts';

export interface NamedValue {
  /** The largest value it holds. */
  readonly mask: number;
  get(): number;
  set(value: number): void;
}

function element(array: Int32Array | Uint16Array | Uint32Array, index: number, mask: number): NamedValue {
  return {
    mask,
    get: () => array[index],
    set: (value) => {
      array[index] = value;
    },
  };
}

function status(state: CoreState): NamedValue {
  return {
    mask: 0x1ffff,
    get: () => state.statusWord | (state.cells[Cell.TAG] << 16),
    set: (value) => {
      state.statusWord = value;
      state.cells[Cell.TAG] = value >> 16;
    },
  };
}

export function namedValue(state: CoreState, name: string): NamedValue {
  const upper = name.toUpperCase();
  if (upper === 'STAT') return status(state);
  const register = REGISTERS.get(upper);
  if (register) return element(state.cells, register.cell, register.mask);

  const [, space, digits] = /^(RAM|TAG|ROM):(0X[\dA-F]+|\d+)$/.exec(upper) ?? [];
  if (!space) throw new InputError(`"${name}" is no register, flag, ram:WORD, tag:WORD or rom:WORD`);
  const [array, mask] =
    space === 'ROM' ? [state.rom, 0x1ffff] : space === 'RAM' ? [state.ram, 0xffff] : [state.tags, 1];
  if (Number(digits) >= array.length)
    throw new InputError(`${name} is out of range; the last word is ${array.length - 1}`);
  return element(array, Number(digits), mask);
}
