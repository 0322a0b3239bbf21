import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Where this code runs from: in a build, the folder of all its scripts. */
export const BUNDLE_FOLDER = dirname(fileURLToPath(import.meta.url));

function findRoot(folder: string): string {
  if (existsSync(join(folder, 'package.json'))) return folder;
  if (dirname(folder) === folder) throw new Error(`no package.json above ${BUNDLE_FOLDER}`);
  return findRoot(dirname(folder));
}

const root = findRoot(BUNDLE_FOLDER);

/** A file that ships with the package, whether this code runs from the sources or from the bundle. */
export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).version;
}

/** The bundled script of `NAME.worker.ts`. Threads cannot load TypeScript, so it exists only in a build. */
export function workerPath(name: string): string {
  return join(BUNDLE_FOLDER, `${name}.worker.cjs`);
}
