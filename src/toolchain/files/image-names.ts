/** Tells a ROM image by its name, without loading the code that reads one. */
import { extensionOf } from './paths.ts';

const HEX_EXTENSIONS = ['.hex', '.ihx', '.ihex'];

export function isImagePath(file: string): boolean {
  return extensionOf(file) === '.bin' || isHexPath(file);
}

export function isHexPath(file: string): boolean {
  return HEX_EXTENSIONS.includes(extensionOf(file));
}
