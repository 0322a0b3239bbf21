/** What a firmware takes of each memory, and what it leaves. */

import { DEVICES } from '../isa/devices.ts';
import {
  CUSTOMER_FIELDS,
  ERASED,
  hex,
  INTERRUPT_VECTORS,
  PROTECTION_WORD,
  RAM_WORDS,
  RESET_VECTOR,
} from '../isa/memory-map.ts';
import { protectedPart } from '../isa/protection.ts';
import { displayPath } from '../support/display-path.ts';
import { plural } from '../support/plural.ts';
import { type Extent, endOf, gapsIn, RELOCATABLE_ROM, segmentsIn, totalSize } from './capacity.ts';
import { formatColumns } from './columns.ts';
import type { Firmware, Segment } from './firmware.ts';
import { describeAddress, symbolsByValue } from './locate.ts';

const INTERRUPTS = 8;

export interface Usage {
  used: number;
  free: number;
}

export interface MemoryUse {
  /** In words, of the ROM between TI's test area and the vectors. */
  rom: Usage;
  /** In words, up to the highest variable. Unknown for an image with no symbol file. */
  ram?: Usage;
  /** In bytes, on a device that has one. */
  dataRom?: Usage;
}

function wholeOf(firmware: Firmware, space: Segment['space']): Extent {
  return space === 'rom' ? RELOCATABLE_ROM : { address: 0, size: DEVICES[firmware.device].dataRomBytes };
}

/** The size of each run of a ROM that is not in use, in words. */
export function freeRuns(firmware: Firmware, space: Segment['space']): number[] {
  const gaps = gapsIn(wholeOf(firmware, space), segmentsIn(firmware, space));
  return gaps.map(({ size }) => (space === 'rom' ? size : size >> 1));
}

export function memoryUse(firmware: Firmware): MemoryUse {
  const usageOf = (space: Segment['space']): Usage => {
    const whole = wholeOf(firmware, space);
    const free = totalSize(gapsIn(whole, segmentsIn(firmware, space)));
    return { used: whole.size - free, free };
  };
  const ramEnd = symbolsByValue(firmware.symbols, 'ram').reduce(
    (end, { value, size = 2 }) => Math.max(end, value + size),
    firmware.ramEnd,
  );
  const ramWords = Math.min(Math.ceil(ramEnd / 2), RAM_WORDS);
  return {
    rom: usageOf('rom'),
    ...(firmware.lines.length > 0 && { ram: { used: ramWords, free: RAM_WORDS - ramWords } }),
    ...(DEVICES[firmware.device].dataRomBytes > 0 && { dataRom: usageOf('data-rom') }),
  };
}

/** `ROM 120 words used, 30344 free; RAM ...` */
export function summarizeMemory(firmware: Firmware): string {
  const { rom, ram, dataRom } = memoryUse(firmware);
  const say = (name: string, unit: string, usage?: Usage): string[] =>
    usage ? [`${name} ${plural(usage.used, unit)} used, ${usage.free} free`] : [];
  return [...say('ROM', 'word', rom), ...say('data ROM', 'byte', dataRom), ...say('RAM', 'word', ram)].join('; ');
}

/** The segments and free runs of each ROM, then the vectors and the fields of the mask. */
export function formatMap(firmware: Firmware): string[] {
  const tables = [mapOf(firmware, 'rom')];
  if (DEVICES[firmware.device].dataRomBytes > 0) tables.push(mapOf(firmware, 'data-rom'));
  tables.push(formatColumns([...vectorsOf(firmware), ...maskFieldsOf(firmware)], 'll'));
  return [...tables.flatMap((table) => [...table, '']), summarizeMemory(firmware)];
}

function mapOf(firmware: Firmware, space: Segment['space']): string[] {
  const segments = segmentsIn(firmware, space);
  const digits = space === 'rom' ? 4 : 5;
  const entries = [
    ...segments.map((segment) => ({ ...segment, name: segment.name ?? nameOfArea(segment) })),
    ...gapsIn(wholeOf(firmware, space), segments).map((gap) => ({ ...gap, name: '(free)', file: undefined })),
  ];
  const rows = entries
    .sort((a, b) => a.address - b.address)
    .map((entry) => [
      `${hex(entry.address, digits)}-${hex(endOf(entry) - 1, digits)}`,
      String(entry.size),
      entry.name,
      entry.file ? displayPath(entry.file) : '',
    ]);
  return formatColumns([space === 'rom' ? ['Program ROM', 'Words'] : ['Data ROM', 'Bytes'], ...rows], 'lrll');
}

function nameOfArea({ space, address }: Segment): string {
  if (space === 'rom' && address >= endOf(RELOCATABLE_ROM))
    return address === PROTECTION_WORD ? '(protection)' : '(vectors)';
  return space === 'rom' && address < RELOCATABLE_ROM.address ? '(test area)' : '(in use)';
}

function vectorsOf(firmware: Firmware): string[][] {
  const { rom } = firmware;
  const interrupts = Array.from(rom.subarray(INTERRUPT_VECTORS, INTERRUPT_VECTORS + INTERRUPTS), (target, number) => ({
    name: `INT${number}`,
    target,
  }));
  return [{ name: 'Reset', target: rom[RESET_VECTOR] }, ...interrupts.filter(({ target }) => target !== ERASED)].map(
    ({ name, target }) => [name, target === ERASED ? 'none' : describeAddress(firmware, target & 0xffff)],
  );
}

const FIELD_TITLES: Readonly<Record<keyof typeof CUSTOMER_FIELDS, string>> = {
  device: 'Device number',
  mask: 'Mask number',
  version: 'Code version',
  revision: 'Code revision',
  year: 'Mask year',
  monthAndDay: 'Mask month, day',
};

function maskFieldsOf({ rom }: Firmware): string[][] {
  const fields = Object.entries(CUSTOMER_FIELDS)
    .filter(([, address]) => rom[address] !== ERASED)
    .map(([field, address]) => [FIELD_TITLES[field as keyof typeof CUSTOMER_FIELDS], hex(rom[address] & 0xffff)]);
  const closed = protectedPart(rom[PROTECTION_WORD]);
  return [['Protection', typeof closed === 'number' ? `${hex(0)}-${hex(closed)}` : closed], ...fields];
}
