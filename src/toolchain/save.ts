/** Writes an image with the files that go beside it, all of them or none. */
import { InputError } from '../support/errors.ts';
import { type Content, foreignFileError, isForeign, writeTogether } from '../support/files.ts';
import { checkOutputs, releaseInput } from '../support/write-guard.ts';
import { buildFiles } from './build.ts';
import { dataRomPath, formatImage, romToBytes } from './files/image.ts';
import { isImagePath } from './files/image-names.ts';
import { formatListing } from './files/listing.ts';
import { withExtension } from './files/paths.ts';
import { formatSymbolFile } from './files/symbol-file.ts';
import type { BuildOptions, Firmware } from './firmware.ts';
import { loadFirmware } from './load.ts';

const LISTING = /^Listing for the MSP50/;
const SYMBOLS = /"format":\s*"msp50-symbols"/;

/** Builds the sources into `output`, a `.bin` or `.hex` file. Given one image as the source, it converts that. */
export function buildImage(paths: readonly string[], output: string, options: BuildOptions = {}): Firmware {
  if (!isImagePath(output)) throw new InputError({ file: output, message: 'name the output .bin or .hex' });
  if (paths.length === 1 && isImagePath(paths[0])) {
    const firmware = loadFirmware(paths[0], options);
    // An image and its conversion may share their symbol file.
    releaseInput(withExtension(paths[0], '.sym'));
    saveImage(firmware, output);
    return firmware;
  }
  const build = buildFiles(paths, options);
  const listing = withExtension(output, '.lst');
  checkOutputs([listing]);
  if (isForeign(listing, LISTING)) throw foreignFileError(listing);
  saveImage(build.firmware, output, [[listing, formatListing(build)]]);
  return build.firmware;
}

/** Writes the image, its data ROM and symbol file if it has them, and any `others`. */
export function saveImage(firmware: Firmware, output: string, others: readonly [string, Content][] = []): void {
  const { rom, dataRom, lines, symbols } = firmware;
  const files = [...others];
  const symbolFile = withExtension(output, '.sym');
  if (lines.length > 0 || symbols.size > 0) {
    if (isForeign(symbolFile, SYMBOLS)) throw foreignFileError(symbolFile);
    files.push([symbolFile, formatSymbolFile(firmware, symbolFile)]);
  }
  if (dataRom) files.push([dataRomPath(output), formatImage(output, dataRom)]);
  writeTogether([...files, [output, formatImage(output, romToBytes(rom))]]);
}
