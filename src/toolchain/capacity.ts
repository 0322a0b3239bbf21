/** How much room a device or a linked firmware has, and what to say when speech needs more. */
import { DEVICES, type DeviceName } from '../isa/devices.ts';
import { INTERRUPT_VECTORS, USER_ROM_START, VCALL_VECTORS } from '../isa/memory-map.ts';
import type { Firmware, Segment } from './firmware.ts';

export interface Extent {
  address: number;
  size: number;
}

/** The linker keeps relocatable code clear of TI's test area below and of the vectors above. */
export const RELOCATABLE_ROM: Readonly<Extent> = { address: USER_ROM_START, size: VCALL_VECTORS - USER_ROM_START };

export function endOf({ address, size }: Extent): number {
  return address + size;
}

/** The parts of `whole` that are not taken, in order. */
export function gapsIn(whole: Extent, taken: readonly Extent[]): Extent[] {
  const gaps: Extent[] = [];
  let address = whole.address;
  const obstacles = taken.filter(({ size }) => size > 0).sort((a, b) => a.address - b.address);
  for (const obstacle of [...obstacles, { address: endOf(whole), size: 0 }]) {
    const end = Math.min(obstacle.address, endOf(whole));
    if (end > address) gaps.push({ address, size: end - address });
    address = Math.max(address, endOf(obstacle));
  }
  return gaps;
}

export function totalSize(extents: readonly Pick<Extent, 'size'>[]): number {
  return extents.reduce((sum, { size }) => sum + size, 0);
}

export function segmentsIn({ segments }: Pick<Firmware, 'segments'>, space: Segment['space']): Segment[] {
  return segments.filter((segment) => segment.space === space);
}

/**
 * The words that speech loaded at `address` may take. It may replace data that the same segment has there, but not
 * code, another segment or the vectors. In an image with no symbol file, only the vectors are known.
 */
export function roomAt(firmware: Firmware, address: number): number {
  const { lines } = firmware;
  let end = address < VCALL_VECTORS ? VCALL_VECTORS : INTERRUPT_VECTORS;
  const code = lines.find((line) => line.kind === 'code' && line.address + line.words > address);
  if (code) end = Math.min(end, code.address);
  const next = lines.length > 0 && segmentsIn(firmware, 'rom').find((segment) => segment.address > address);
  if (next) end = Math.min(end, next.address);
  return Math.max(0, end - address);
}

/** The smallest device whose data ROM has `bytes`. */
export function deviceWithDataRom(bytes: number): DeviceName | undefined {
  const bySize = Object.values(DEVICES).sort((a, b) => a.dataRomBytes - b.dataRomBytes);
  return bySize.find(({ dataRomBytes }) => dataRomBytes >= Math.max(bytes, 1))?.name;
}

/** Says that speech does not fit, and which device would hold it. */
export function speechOverflow(neededWords: number, freeWords: number, device: DeviceName): string {
  const problem = `the speech needs ${neededWords} words, but the ${device} has ${freeWords} free`;
  const holder = deviceWithDataRom(2 * neededWords);
  if (holder)
    return `${problem}; the data ROM of a ${holder} (${DEVICES[holder].dataRomBytes / 2} words) would hold it`;
  const largest = Math.max(...Object.values(DEVICES).map(({ dataRomBytes }) => dataRomBytes));
  return `${problem}, and no device holds more than ${largest / 2}; use a lower bit rate or fewer phrases`;
}
