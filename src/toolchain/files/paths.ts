/** Finding files by names that were written for DOS and Windows. */
import { readdirSync, statSync } from 'node:fs';
import { extname, isAbsolute, join, parse, relative, resolve, sep } from 'node:path';
import { packagePath } from '../../support/package-path.ts';
import { standInFor } from './stand-in.ts';

export const FIRMWARE_FOLDER = packagePath('firmware');

/** Searched last, so that bundled sources are found wherever the package is installed. */
export const BUNDLED_INCLUDE_DIRS: readonly string[] = [FIRMWARE_FOLDER, join(FIRMWARE_FOLDER, 'include')];

/** The path from `folder` to `file`, if the file is inside it. */
export function pathWithin(folder: string, file: string): string | undefined {
  const path = relative(folder, file);
  return path === '' || path.split(sep)[0] === '..' || isAbsolute(path) ? undefined : path;
}

/** Whether a source is part of the package's libraries. The example products beside them are not. */
export function isLibrarySource(file: string): boolean {
  return ['cmm', 'include', 'players', 'talk'].includes(pathWithin(FIRMWARE_FOLDER, file)?.split(sep)[0] ?? '');
}

/** In lower case, with its dot. */
export function extensionOf(file: string): string {
  return extname(file).toLowerCase();
}

export function withExtension(file: string, extension: string): string {
  return file.slice(0, file.length - extname(file).length) + extension;
}

/** The absolute path of `name` in the first of `folders` to hold it. `\` separates, and case may differ. */
export function findFile(name: string, folders: readonly string[]): string | undefined {
  for (const folder of folders) {
    const path = resolve(folder, name.replaceAll('\\', '/'));
    const found = kindOfEntry(path) ? path : matchIgnoringCase(path);
    if (found && kindOfEntry(found) === 'file') return found;
  }
  return undefined;
}

export function findFolder(name: string, parent: string): string | undefined {
  const found = matchIgnoringCase(resolve(parent, name.replaceAll('\\', '/')));
  return found && kindOfEntry(found) === 'folder' ? found : undefined;
}

function kindOfEntry(path: string): 'file' | 'folder' | undefined {
  if (standInFor(path) !== undefined) return 'file';
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isDirectory() ? 'folder' : stats?.isFile() ? 'file' : undefined;
  } catch {
    return undefined;
  }
}

function matchIgnoringCase(path: string): string | undefined {
  let { root: found } = parse(path);
  for (const part of path.slice(found.length).split(sep)) {
    const entry = kindOfEntry(join(found, part)) ? part : entryIgnoringCase(found, part);
    if (entry === undefined) return undefined;
    found = join(found, entry);
  }
  return found;
}

function entryIgnoringCase(folder: string, name: string): string | undefined {
  const fold = (text: string): string => text.normalize().toLowerCase();
  try {
    return readdirSync(folder)
      .sort()
      .find((entry) => fold(entry) === fold(name));
  } catch {
    return undefined;
  }
}
