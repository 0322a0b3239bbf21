/** Finds what the names in `set`, `expect`, `until` and `load_at` stand for in one firmware on one chip. */
import { type Machine, parsePin, REGISTER_NAMES } from '../chip/index.ts';
import { namedValue } from '../chip/named-values.ts';
import { hex } from '../isa/memory-map.ts';
import { InputError } from '../support/errors.ts';
import { quote } from '../support/problems.ts';
import { didYouMean } from '../support/suggest.ts';
import type { FirmwareSymbol } from '../toolchain/firmware.ts';
import { type Firmware, findSymbol } from '../toolchain/index.ts';
import type { Location } from './settings/entries.ts';

/** A register, a word or byte of memory, a port or a pin. */
export interface Place {
  bits: number;
  read(): number;
  write(value: number): void;
}

/** The C-- global `x` is the symbol `_x`, and either spelling finds it. */
function lookUp(firmware: Firmware, name: string): FirmwareSymbol | undefined {
  const { symbols } = firmware;
  return symbols.get(name) ?? symbols.get(`_${name}`) ?? findSymbol(firmware, name) ?? findSymbol(firmware, `_${name}`);
}

export function requireSymbol(firmware: Firmware, name: string): FirmwareSymbol {
  const symbol = lookUp(firmware, name);
  if (symbol) return symbol;
  const advice =
    firmware.symbols.size === 0
      ? '; it has no symbols at all, so give an address or put its .sym file beside it'
      : didYouMean(name, firmware.symbols.keys());
  throw new InputError(`the firmware has no symbol ${quote(name)}${advice}`);
}

export function programAddress(firmware: Firmware, address: string | number): number {
  if (typeof address === 'number') return address;
  const { kind, value } = requireSymbol(firmware, address);
  if (kind === 'rom' || (kind === 'constant' && value >= 0 && value < firmware.rom.length)) return value;
  throw new InputError(`${quote(address)} is not an address in program ROM`);
}

/** The number that `value` stands for, if it fits `place` either signed or unsigned. */
export function valueFor(place: Place, firmware: Firmware, value: string | number): number {
  const number = typeof value === 'number' ? value : requireSymbol(firmware, value).value;
  const least = place.bits >= 8 ? -(2 ** (Math.min(place.bits, 16) - 1)) : 0;
  const most = 2 ** place.bits - 1;
  if (number < least || number > most) throw new InputError(`it holds ${least} to ${most}, not ${number}`);
  return number;
}

function namedPlace(machine: Machine, name: string): Place {
  const bits = Math.log2(namedValue(machine.state, name).mask + 1);
  return {
    bits,
    read: () => machine.get(name),
    write: (value) => machine.set(name, value < 0 ? value + 2 ** Math.min(bits, 16) : value),
  };
}

/** The even address is the high byte of its word. */
function bytePlace(machine: Machine, address: number): Place {
  const word = namedPlace(machine, `ram:${address >> 1}`);
  const shift = address % 2 === 0 ? 8 : 0;
  return {
    bits: 8,
    read: () => (word.read() >> shift) & 0xff,
    write: (value) => word.write((word.read() & ~(0xff << shift)) | ((value & 0xff) << shift)),
  };
}

function hardwarePlace(machine: Machine, name: string): Place | undefined {
  if (REGISTER_NAMES.includes(name)) return namedPlace(machine, name);
  const pins = name === name.toUpperCase() ? parsePin(name) : undefined;
  if (!pins) return undefined;
  const { device } = machine;
  if (!device.ports.includes(pins.port)) throw new InputError(`the ${device.name} has no port ${pins.port}`);
  return {
    bits: pins.width,
    read: () => machine.pins.read(name),
    write: () => {
      throw new InputError(`${name} is on the pins; drive it from a stimulus file`);
    },
  };
}

function symbolPlace(machine: Machine, symbol: FirmwareSymbol, { space, index = 0 }: Location): Place {
  const { name, kind, value, size } = symbol;
  if (kind === 'data-rom')
    throw new InputError(`${quote(name)} is in the data ROM, which can only be loaded as speech`);
  if (space === 'rom' ? kind === 'ram' : space !== undefined && kind === 'rom') {
    throw new InputError(`${quote(name)} is in ${kind.toUpperCase()}; leave out "${space}:"`);
  }
  if (kind === 'rom' || space === 'rom') return namedPlace(machine, `rom:${hex(value + index)}`);

  // TI's sources name their variables with EQU, so a constant counts as a byte address.
  const address = value + 2 * index;
  if (address < 0) throw new InputError(`${quote(name)} is ${value}, which is no RAM address`);
  if (size && 2 * index >= size) throw new InputError(`${quote(name)} ends at word ${Math.ceil(size / 2) - 1}`);
  if (space !== 'tag' && (size === 1 || address % 2 === 1)) return bytePlace(machine, address);
  return namedPlace(machine, `${space ?? 'ram'}:${address >> 1}`);
}

/** A name in capitals is first a register or port; in any other case, first a symbol. */
export function findPlace(machine: Machine, firmware: Firmware, location: Location): Place {
  const { space, base, index } = location;
  if (typeof base === 'number') return namedPlace(machine, `${space}:${base + (index ?? 0)}`);
  if (space === undefined && index === undefined) {
    const hardware = hardwarePlace(machine, lookUp(firmware, base) ? base : base.toUpperCase());
    if (hardware) return hardware;
  }
  return symbolPlace(machine, requireSymbol(firmware, base), location);
}
