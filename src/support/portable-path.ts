import { sep } from 'node:path';

/** With `/`, which every system and shell takes. */
export function portablePath(path: string): string {
  return path.replaceAll(sep, '/');
}
