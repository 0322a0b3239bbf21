import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

export const DEFAULT_GOLDEN_FOLDER = 'golden';
export const SUITE_FOLDER = 'vectors';

const MARKS = [DEFAULT_GOLDEN_FOLDER, SUITE_FOLDER, 'package.json', '.git'];

/** The nearest folder at or above `start` that looks like the root of a project, else `start`. It is absolute. */
export function projectFolder(start: string): string {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    if (MARKS.some((mark) => existsSync(join(folder, mark)))) return folder;
    if (dirname(folder) === folder) return resolve(start);
  }
}
