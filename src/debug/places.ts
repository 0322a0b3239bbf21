/** What a place stands for on one chip: the instructions to stop at, or a value to read and write. */
import { type Machine, parsePin, REGISTER_NAMES } from '../chip/index.ts';
import { namedValue } from '../chip/named-values.ts';
import { hex } from '../isa/memory-map.ts';
import { InputError } from '../support/errors.ts';
import { quote } from '../support/problems.ts';
import type { Firmware } from '../toolchain/firmware.ts';
import {
  describeAmbiguity,
  findAddress,
  findRomAddresses,
  type Place,
  requireSymbol,
  spelledExactly,
  symbolsNamed,
} from '../toolchain/places.ts';
import { codeOf } from './code.ts';

/** Reads and writes a register, a word or byte of memory, a tag, a port or a pin. */
export interface Accessor {
  bits: number;
  signed?: boolean;
  read(): number;
  write(value: number): void;
  /** The bytes that the place covers in RAM. Only a bare array is more than the word that `read` gives. */
  ram?: { address: number; end: number };
}

/** The addresses of the instructions at a place. */
export function findCode(firmware: Firmware, text: string): number[] {
  const addresses = findRomAddresses(firmware, text);
  const split = [...codeOf(firmware)].find((one) => one.address === addresses[0] - 1 && one.instruction?.size === 2);
  if (!split) return addresses;
  throw new InputError(`${quote(text)} is the second word of an instruction, which starts at ${hex(split.address)}`);
}

/** A name in capitals is first a register or port; in any other case, first a symbol. */
export function findData(machine: Machine, firmware: Firmware, place: Place, allowsRom = true): Accessor {
  const { text } = place;
  const hardware = hardwareAccessor(machine, symbolsNamed(firmware, text).length > 0 ? text : text.toUpperCase());
  if (hardware) return hardware;
  const { memory, address, size = 2, signed } = findAddress(firmware, place, allowsRom ? ['ram', 'rom'] : ['ram']);
  if (memory === 'rom') return { ...namedAccessor(machine, `rom:${address}`), signed };
  if ('base' in place && place.space === 'tag') return namedAccessor(machine, `tag:${address >> 1}`);
  const isOdd = address % 2 === 1;
  const word = namedAccessor(machine, `ram:${address >> 1}`);
  const ram = { address, end: address + (isOdd && size === 2 ? 1 : size) };
  // The even address is the high byte of its word.
  return { ...(size === 1 || isOdd ? byteAccessor(word, isOdd ? 0 : 8) : { ...word, signed }), ram };
}

/** Says what `findData` takes a place to mean, if the user may have meant something else. */
export function describeDataAmbiguity(firmware: Firmware, place: Place): string | undefined {
  const { text } = place;
  const isHardware = text === text.toUpperCase() && (REGISTER_NAMES.includes(text) || parsePin(text) !== undefined);
  if (!isHardware) return describeAmbiguity(firmware, place, ['ram', 'rom']);
  return hasOwnVariable(firmware, text) ? `${text} is taken as the chip's; your variable is ram:${text}` : undefined;
}

export function hasOwnVariable(firmware: Firmware, name: string): boolean {
  return spelledExactly(firmware, name).some(({ kind, bundled }) => kind === 'ram' && !bundled);
}

/** The number that `value` stands for, if it fits `bits` either signed or unsigned. */
export function valueFor({ bits }: Accessor, firmware: Firmware, value: string | number): number {
  const number = typeof value === 'number' ? value : requireSymbol(firmware, value).value;
  const least = bits >= 8 ? -(2 ** (Math.min(bits, 16) - 1)) : 0;
  const most = 2 ** bits - 1;
  if (number < least || number > most) throw new InputError(`it holds ${least} to ${most}, not ${number}`);
  return number;
}

/** A value of `accessor` as a two's-complement number. The seventeenth bit of a ROM word or of STAT is no sign. */
export function toSigned({ bits }: Accessor, value: number): number {
  const unused = 32 - Math.min(bits, 16);
  return (value << unused) >> unused;
}

function namedAccessor(machine: Machine, name: string): Accessor {
  const { mask, get } = namedValue(machine.state, name);
  const bits = Math.log2(mask + 1);
  return { bits, read: get, write: (value) => machine.set(name, value < 0 ? value + 2 ** Math.min(bits, 16) : value) };
}

function byteAccessor(word: Accessor, shift: number): Accessor {
  return {
    bits: 8,
    read: () => (word.read() >> shift) & 0xff,
    write: (value) => word.write((word.read() & ~(0xff << shift)) | ((value & 0xff) << shift)),
  };
}

function hardwareAccessor(machine: Machine, name: string): Accessor | undefined {
  if (REGISTER_NAMES.includes(name)) return namedAccessor(machine, name);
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
