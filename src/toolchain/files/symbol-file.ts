/** The `.sym` file beside an image: JSON with a record on each line, so that it reads and diffs well. */

import { dirname, join, relative, resolve } from 'node:path';
import crc32 from 'crc-32';
import { DEVICE_NAMES } from '../../isa/devices.ts';
import { ROM_WORDS } from '../../isa/memory-map.ts';
import { InputError } from '../../support/errors.ts';
import { portablePath } from '../../support/portable-path.ts';
import { readText } from '../../support/text.ts';
import type { Firmware, FirmwareSymbol, Segment, SourceLine } from '../firmware.ts';
import { LIMITS } from '../limits.ts';
import { romToBytes } from './image.ts';
import { FIRMWARE_FOLDER, pathWithin } from './paths.ts';

const FORMAT = 'msp50-symbols';
const VERSION = 1;

export type SymbolFile = Pick<Firmware, 'device' | 'ramEnd' | 'symbols' | 'segments' | 'lines'> & {
  /** Of the image that the file was written for. */
  romCrc32: number;
  hasDataRom: boolean;
};

export function romCrc32(rom: Uint32Array): number {
  return crc32.buf(romToBytes(rom)) >>> 0;
}

/** Paths are relative to the symbol file, or in angle brackets to the package's firmware, so they hold on any machine. */
function storedPath(file: string, folder: string): string {
  const bundled = pathWithin(FIRMWARE_FOLDER, file);
  return portablePath(bundled ? `<${bundled}>` : relative(folder, file));
}

function loadedPath(stored: string, folder: string): string {
  const bundled = /^<(.*)>$/.exec(stored)?.[1];
  return bundled ? join(FIRMWARE_FOLDER, bundled) : resolve(folder, stored);
}

export function formatSymbolFile(firmware: Firmware, file: string): string {
  const { device, ramEnd, rom, dataRom } = firmware;
  const files = new Map<string, number>();
  const indexOf = (path: string): number => files.get(path) ?? files.set(path, files.size).size - 1;
  const tables = {
    segments: firmware.segments.map((segment) => ({ ...segment, file: segment.file && indexOf(segment.file) })),
    symbols: [...firmware.symbols].map(([name, symbol]) => ({ ...symbol, name })),
    lines: firmware.lines.map((line) => [line.address, line.words, line.kind, indexOf(line.file), line.line]),
    files: [...files.keys()].map((path) => storedPath(path, dirname(resolve(file)))),
  };
  const header = {
    format: FORMAT,
    version: VERSION,
    device,
    romCrc32: romCrc32(rom),
    hasDataRom: dataRom !== undefined,
    ramEnd,
  };
  const members = [
    ...Object.entries(header).map(([key, value]) => `  "${key}": ${JSON.stringify(value)}`),
    ...Object.entries(tables).map(
      ([key, rows]) => `  "${key}": [${rows.map((row) => `\n    ${JSON.stringify(row)}`).join(',')}\n  ]`,
    ),
  ];
  return `{\n${members.join(',\n')}\n}\n`;
}

export function readSymbolFile(file: string): SymbolFile {
  const refuse = (reason: string): never => {
    throw new InputError({
      file,
      message: `${reason}; build the image again, or delete this file to do without symbols`,
    });
  };
  const json = parseJson(readText(file, LIMITS.symbolFileBytes));
  if (json?.format !== FORMAT) return refuse('this is not a symbol file of harness build, or it is damaged');
  if (json.version !== VERSION) refuse(`this harness reads only version ${VERSION} of the symbol file`);
  try {
    return decodeSymbolFile(json, dirname(resolve(file)));
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
    return refuse(`the symbol file is damaged: ${error.message}`);
  }
}

type Json = Record<string, unknown>;

function parseJson(text: string): Json | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

class Damage extends Error {}

function check<T>(value: unknown, holds: boolean, what: string): T {
  if (!holds) throw new Damage(`it has a bad ${what}`);
  return value as T;
}

function integer(value: unknown, what: string, min = 0, max = Number.MAX_SAFE_INTEGER): number {
  return check(value, Number.isInteger(value) && (value as number) >= min && (value as number) <= max, what);
}

function oneOf<const T>(value: unknown, choices: readonly T[], what: string): T {
  return check(value, choices.includes(value as T), what);
}

function text(value: unknown, pattern: RegExp, what: string): string {
  return check(value, typeof value === 'string' && pattern.test(value), what);
}

function rows(value: unknown, what: string): Json[] {
  return check(value, Array.isArray(value) && !value.includes(null), `list of ${what}`);
}

function decodeSymbolFile(json: Json, folder: string): SymbolFile {
  const files = rows(json.files, 'files').map((path) => loadedPath(text(path, /^\P{Cc}+$/u, 'file name'), folder));
  const fileAt = (index: unknown): string => files[integer(index, 'file number', 0, files.length - 1)];
  const decodeLine = (row: Json): SourceLine => ({
    address: integer(row[0], 'address of a line', 0, ROM_WORDS - 1),
    words: integer(row[1], 'size of a line', 1, ROM_WORDS - (row[0] as number)),
    kind: oneOf(row[2], ['code', 'data'], 'kind of line'),
    file: fileAt(row[3]),
    line: integer(row[4], 'line number', 1),
  });
  const decodeSegment = ({ space, address, size, name, file }: Json): Segment => ({
    space: oneOf(space, ['rom', 'data-rom'], 'kind of segment'),
    address: integer(address, 'address of a segment'),
    size: integer(size, 'size of a segment'),
    ...(name !== undefined && { name: text(name, /^[\w$]+$/, 'name of a segment') }),
    ...(file !== undefined && { file: fileAt(file) }),
  });
  return {
    device: oneOf(json.device, DEVICE_NAMES, 'device'),
    romCrc32: integer(json.romCrc32, 'checksum'),
    hasDataRom: oneOf(json.hasDataRom, [true, false], '"hasDataRom"'),
    ramEnd: integer(json.ramEnd, '"ramEnd"'),
    symbols: new Map(rows(json.symbols, 'symbols').map(decodeSymbol)),
    segments: rows(json.segments, 'segments').map(decodeSegment),
    lines: rows(json.lines, 'lines')
      .map(decodeLine)
      .sort((a, b) => a.address - b.address),
  };
}

function decodeSymbol({ name, kind, value, size, signed, bundled, file }: Json): [string, FirmwareSymbol] {
  const key = text(name, /^[A-Za-z_][\w$]*(@\P{Cc}+)?$/u, 'name of a symbol');
  const symbol: FirmwareSymbol = {
    name: key.split('@')[0],
    kind: oneOf(kind, ['rom', 'ram', 'data-rom', 'constant'], 'kind of symbol'),
    value: integer(value, 'value of a symbol', Number.MIN_SAFE_INTEGER),
    ...(size !== undefined && { size: integer(size, 'size of a variable') }),
    ...(signed === true && { signed }),
    ...(bundled === true && { bundled }),
    ...(file !== undefined && { file: text(file, /^\P{Cc}+$/u, 'file of a symbol') }),
  };
  return [key, symbol];
}
