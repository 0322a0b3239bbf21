/** How addresses, values and times are worded, the same in every tool. */

import { type Machine, TICKS_PER_SECOND } from '../chip/index.ts';
import { hex } from '../isa/memory-map.ts';
import { displayPath } from '../support/display-path.ts';
import { plural } from '../support/plural.ts';
import { formatColumns } from '../toolchain/columns.ts';
import { namesOf } from '../toolchain/disassembler/instruction.ts';
import type { Firmware } from '../toolchain/firmware.ts';
import type { RomAddress } from '../toolchain/linked-speech.ts';
import { locate } from '../toolchain/locate.ts';

/** Takes one line of a tool's output. */
export type Print = (line: string) => void;

export interface PhraseNames {
  /** The label of the phrase that begins there, if one does. */
  labelAt(at: RomAddress): string | undefined;
}

/** `0x1E57 (hello)` for a value that is the address of a phrase in the program ROM. */
export function valueName(value: number, phrases?: PhraseNames): string {
  const label = phrases?.labelAt({ space: 'rom', address: value });
  return label === undefined ? hex(value) : `${hex(value)} (${label})`;
}

/** `get_bits+3`, or the address where there is no label. */
export function codeName(firmware: Firmware, address: number): string {
  const { symbol, offset } = locate(firmware, address);
  if (symbol === undefined) return hex(address);
  return offset === 0 ? symbol : `${symbol}+${offset}`;
}

/** `talk/bits.asm:41`, or nothing for an image without symbols. */
export function sourceName(firmware: Firmware, address: number): string {
  const { file, line } = locate(firmware, address);
  return file === undefined ? '' : `${displayPath(file)}:${line}`;
}

/** `buffer+4`, or the byte address where there is no variable. */
export function wordName(firmware: Firmware, word: number): string {
  return namesOf(firmware).ram(2 * word) ?? hex(2 * word);
}

/** `buffer+4 (RAM byte 0x0024)`, for a sentence. */
export function describeWord(firmware: Firmware, word: number): string {
  const name = namesOf(firmware).ram(2 * word);
  const address = `RAM byte ${hex(2 * word)}`;
  return name === undefined ? address : `${name} (${address})`;
}

/** The present emulated time in seconds, to a tenth of a microsecond: about one cycle. */
export function clockTime(machine: Machine): string {
  return (machine.time / TICKS_PER_SECOND).toFixed(7);
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(count: number, noun: string): string {
  return plural(count, noun, grouped(count));
}

/** Rows in aligned columns under the first, of which the first `numberColumns` are set flush right. */
export function alignColumns(rows: readonly (readonly string[])[], numberColumns: number): string[] {
  return formatColumns(rows, 'r'.repeat(numberColumns).padEnd(rows[0].length, 'l')).map((line) =>
    `  ${line}`.trimEnd(),
  );
}
