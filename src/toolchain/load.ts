/** Firmware from any file that holds one: an image, a source or a project. */

import { basename, dirname, resolve } from 'node:path';
import { DEFAULT_DEVICE, DEVICES } from '../isa/devices.ts';
import { CUSTOMER_FIELDS, ERASED, USER_ROM_START, VCALL_VECTORS } from '../isa/memory-map.ts';
import { displayPath } from '../support/display-path.ts';
import { InputError, type Problem } from '../support/errors.ts';
import { buildFirmware } from './build.ts';
import { deviceWithDataRom, endOf } from './capacity.ts';
import { dataRomPath, readDataRom, readRom } from './files/image.ts';
import { isImagePath } from './files/image-names.ts';
import { findFile, withExtension } from './files/paths.ts';
import { readSymbolFile, romCrc32 } from './files/symbol-file.ts';
import type { BuildOptions, Firmware, Segment } from './firmware.ts';

/** Builds a source or project, or reads a `.bin` or `.hex` image with the symbol file and data ROM beside it. */
export function loadFirmware(path: string, options: BuildOptions = {}): Firmware {
  return isImagePath(path) ? loadImage(resolve(path), options) : buildFirmware([path], options);
}

function loadImage(path: string, options: BuildOptions): Firmware {
  const file = displayPath(path);
  const findBeside = (wanted: string): string | undefined => findFile(basename(wanted), [dirname(path)]);
  const rom = readRom(file);
  const symbolPath = findBeside(withExtension(path, '.sym'));
  const known = symbolPath === undefined ? undefined : readSymbolFile(displayPath(symbolPath));
  const warnings: Problem[] = [];
  if (known && known.romCrc32 !== romCrc32(rom)) {
    warnings.push({
      file,
      message: 'warning: it has changed since its symbol file was written, so names and lines may be wrong',
    });
  }

  const { defines = {}, libraries = [], dataRom: dataFiles = [] } = options;
  if (Object.keys(defines).length + libraries.length + dataFiles.length > 0) {
    warnings.push({
      file,
      message: 'warning: it is built already, so defines, libraries and data ROM files are not used',
    });
  }

  const dataPath = known?.hasDataRom === false ? undefined : findBeside(dataRomPath(path));
  if (known?.hasDataRom && !dataPath)
    throw new InputError({ file, message: `its data ROM, ${basename(dataRomPath(path))}, is missing` });
  const dataRom = dataPath === undefined ? undefined : readDataRom(displayPath(dataPath));
  const numbered = Object.values(DEVICES).find(({ number }) => number === (rom[CUSTOMER_FIELDS.device] & 0xffff));
  const device =
    options.device ??
    known?.device ??
    numbered?.name ??
    (dataRom && deviceWithDataRom(dataRom.length)) ??
    DEFAULT_DEVICE;
  const { dataRomBytes } = DEVICES[device];
  if (dataRom && dataRom.length > dataRomBytes) {
    throw new InputError({
      file,
      message: `its data ROM has ${dataRom.length} bytes, but the ${device} has ${dataRomBytes || 'none'}`,
    });
  }

  const { symbols = new Map(), lines = [], ramEnd = 0, segments = segmentsInUse(rom, dataRom) } = known ?? {};
  const inputs = [path, symbolPath, dataPath].filter((input) => input !== undefined);
  return { rom, ...(dataRom && { dataRom }), device, symbols, lines, segments, ramEnd, warnings, inputs };
}

/** An erased word is also a NOP, so only a longer run of them is taken for free space. */
const SHORTEST_GAP = 16;

/** The segments that an image shows by itself. */
function segmentsInUse(rom: Uint32Array, dataRom?: Uint8Array): Segment[] {
  const segments: Segment[] = [];
  for (const [address, word] of rom.entries()) {
    if (word === ERASED) continue;
    const last = segments.at(-1);
    const mayBeCode = address > USER_ROM_START && address < VCALL_VECTORS;
    if (last && address - endOf(last) < (mayBeCode ? SHORTEST_GAP : 1)) last.size = address + 1 - last.address;
    else segments.push({ space: 'rom', address, size: 1 });
  }
  return dataRom?.length ? [...segments, { space: 'data-rom', address: 0, size: dataRom.length }] : segments;
}
