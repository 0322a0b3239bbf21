/** Places in the code and in the data, as a user types them. */
import { REGISTER_NAMES } from '../chip/index.ts';
import { hex, RAM_BYTES, ROM_WORDS } from '../isa/memory-map.ts';
import { InputError } from '../support/errors.ts';
import { didYouMean } from '../support/suggest.ts';
import { type Firmware, type FirmwareSymbol, findSymbol, type SymbolKind } from '../toolchain/index.ts';
import { codeOf } from './code.ts';

/** A register, or the RAM bytes from `address` up to `end`. */
export type DataPlace = { register: string } | { address: number; end: number };

const NUMBER = /^(?:0x[\da-f]+|\d+)$/i;

/** The addresses of `label`, `label+3`, `0x0812` or `file:line`. A line may have code in several places. */
export function findCode(firmware: Firmware, text: string): number[] {
  const [, file, line] = /^(.+):(\d+)$/s.exec(text) ?? [];
  if (file !== undefined) return findLine(firmware, file, Number(line));
  const { address } = evaluate(firmware, text, 'rom');
  if (address >= ROM_WORDS) throw new InputError(`"${text}" is past the last ROM word, ${hex(ROM_WORDS - 1)}`);
  if ([...codeOf(firmware)].some((one) => one.address === address - 1 && one.instruction?.size === 2)) {
    throw new InputError(`"${text}" is the second word of an instruction, which starts at ${hex(address - 1)}`);
  }
  return [address];
}

/** `variable`, `variable+4`, a byte address, `ram:WORD` or a register. Only a bare array is more than one word. */
export function findData(firmware: Firmware, text: string): DataPlace {
  if (REGISTER_NAMES.includes(text.toUpperCase()) && !firmware.symbols.has(text)) {
    return { register: text.toUpperCase() };
  }
  const word = /^ram:(0x[\da-f]+|\d+)$/i.exec(text)?.[1];
  const { address, size = 2 } = word === undefined ? evaluate(firmware, text, 'ram') : { address: 2 * Number(word) };
  if (address >= RAM_BYTES) throw new InputError(`"${text}" is past the last RAM byte, ${hex(RAM_BYTES - 1)}`);
  return { address, end: address + (address % 2 === 1 && size === 2 ? 1 : size) };
}

function evaluate(firmware: Firmware, text: string, kind: SymbolKind): { address: number; size?: number } {
  const [name, offset, ...rest] = text.split('+').map((part) => part.trim());
  if (name === '' || rest.length > 0 || (offset !== undefined && !NUMBER.test(offset))) {
    throw new InputError(`"${text}" should be a symbol, a symbol plus a number, or an address`);
  }
  if (NUMBER.test(name)) return { address: Number(name) + Number(offset ?? 0) };
  const { value, size } = symbolOf(firmware, name, kind);
  return offset === undefined ? { address: value, size: size || undefined } : { address: value + Number(offset) };
}

/** A C-- name may be given without its underscore. */
function symbolOf(firmware: Firmware, name: string, kind: SymbolKind): FirmwareSymbol {
  const found = [findSymbol(firmware, name), findSymbol(firmware, `_${name}`)].filter((one) => one !== undefined);
  const fitting = found.find((one) => one.kind === kind || (one.kind === 'constant' && one.value >= 0));
  if (fitting) return fitting;
  const wanted = kind === 'rom' ? 'label' : 'variable or register';
  if (found.length > 0) throw new InputError(`"${name}" is a symbol, but not a ${wanted}`);
  if (firmware.symbols.size === 0) throw new InputError(`the firmware has no symbols; give an address for "${name}"`);
  const candidates = [...firmware.symbols.values()].filter((one) => one.kind === kind).map((one) => one.name);
  throw new InputError(`the firmware has no ${wanted} "${name}"${didYouMean(name, candidates)}`);
}

/** A line without code stands for the next that has some, as in other debuggers. */
function findLine(firmware: Firmware, file: string, line: number): number[] {
  const comparable = (path: string): string => `/${path.replaceAll('\\', '/').replace(/^(\.*\/)+/, '')}`.toLowerCase();
  const inFile = firmware.lines.filter((one) => one.kind === 'code' && comparable(one.file).endsWith(comparable(file)));
  if (inFile.length === 0) throw new InputError(`the firmware has no code from a file "${file}"`);
  const files = new Set(inFile.map((one) => one.file));
  if (files.size > 1) throw new InputError(`"${file}" could be ${[...files].join(' or ')}; give more of its path`);

  const next = inFile.reduce((least, one) => (one.line >= line ? Math.min(least, one.line) : least), Infinity);
  if (next === Infinity) throw new InputError(`"${file}" has no code at or after line ${line}`);
  const pieces = inFile.filter((one) => one.line === next);
  const ends = new Set(pieces.map(({ address, words }) => address + words));
  return pieces.map(({ address }) => address).filter((address) => !ends.has(address));
}
