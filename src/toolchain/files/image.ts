/** ROM images. Program word k is in the 4 bytes at offset 4k, low byte first; a data ROM is its bytes in order. */
import { DEVICES } from '../../isa/devices.ts';
import { ERASED, erasedRom, hex, ROM_WORDS } from '../../isa/memory-map.ts';
import { InputError } from '../../support/errors.ts';
import { readBytes } from '../../support/files.ts';
import { decodeText } from '../../support/text.ts';
import { LIMITS } from '../limits.ts';
import { ERASED_BYTE } from '../linker/emit.ts';
import { isHexPath } from './image-names.ts';
import { formatIntelHex, readIntelHex } from './intel-hex.ts';
import { extensionOf, withExtension } from './paths.ts';

const CELL_BYTES = 4;
const IMAGE_BYTES = CELL_BYTES * ROM_WORDS;
/** What tools that pad an image with 0xFF make of an unused word. */
const PADDED_CELL = 0xffffffff;
const LARGEST_DATA_ROM = Math.max(...Object.values(DEVICES).map(({ dataRomBytes }) => dataRomBytes));

/** `clock.data.bin` for `clock.bin`. */
export function dataRomPath(image: string): string {
  return withExtension(image, `.data${extensionOf(image)}`);
}

export function romToBytes(rom: Uint32Array): Uint8Array {
  const bytes = Buffer.alloc(CELL_BYTES * rom.length);
  for (let address = 0; address < rom.length; address++) bytes.writeUInt32LE(rom[address], CELL_BYTES * address);
  return bytes;
}

/** The content of `file`, as its extension asks. */
export function formatImage(file: string, bytes: Uint8Array): string | Uint8Array {
  return isHexPath(file) ? formatIntelHex(bytes) : bytes;
}

function readImageBytes(file: string): Buffer {
  const bytes = Buffer.from(readBytes(file, LIMITS.imageBytes));
  if (bytes.toString('latin1', 0, 40).startsWith('version https://git-lfs')) {
    throw new InputError({ file, message: 'it is a Git LFS pointer, not a ROM image; run "git lfs pull"' });
  }
  return bytes;
}

export function readRom(file: string): Uint32Array {
  let bytes = readImageBytes(file);
  if (isHexPath(file)) {
    const text = decodeText(bytes);
    bytes = Buffer.from(romToBytes(erasedRom()));
    if (readIntelHex(text, file, bytes) === 0) throw new InputError({ file, message: 'it holds no data records' });
  } else if (bytes.length !== IMAGE_BYTES) {
    const isHex = /^:[\da-f]{10}/i.test(bytes.toString('latin1', 0, 11));
    const advice = isHex
      ? 'it looks like Intel HEX, so name it .hex'
      : `that is ${ROM_WORDS} words in ${CELL_BYTES} bytes each`;
    throw new InputError({
      file,
      message: `it has ${bytes.length} bytes, but a ROM image has ${IMAGE_BYTES}: ${advice}`,
    });
  }
  return Uint32Array.from({ length: ROM_WORDS }, (_, address) => {
    const cell = bytes.readUInt32LE(CELL_BYTES * address);
    if (cell <= ERASED || cell === PADDED_CELL) return cell & ERASED;
    const layout = `each 17-bit word takes ${CELL_BYTES} bytes, low byte first`;
    throw new InputError({
      file,
      message: `word ${hex(address)} is ${hex(cell, 8)}, which is more than 17 bits; ${layout}`,
    });
  });
}

export function readDataRom(file: string): Uint8Array {
  const bytes = readImageBytes(file);
  if (isHexPath(file)) {
    const image = new Uint8Array(LARGEST_DATA_ROM).fill(ERASED_BYTE);
    return image.slice(0, readIntelHex(decodeText(bytes), file, image));
  }
  if (bytes.length <= LARGEST_DATA_ROM) return new Uint8Array(bytes);
  throw new InputError({
    file,
    message: `it has ${bytes.length} bytes, but the largest data ROM has ${LARGEST_DATA_ROM}`,
  });
}
