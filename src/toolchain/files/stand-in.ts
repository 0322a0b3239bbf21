/** Lets a build read text in place of a file that is about to be written, and may not exist yet. */
import { resolve } from 'node:path';

let standIn: { path: string; text: string } | undefined;

/** Builds are synchronous, so no other can see the text. */
export function withStandIn<T>(file: string, text: string, build: () => T): T {
  standIn = { path: resolve(file), text };
  try {
    return build();
  } finally {
    standIn = undefined;
  }
}

export function standInFor(file: string): string | undefined {
  return standIn?.path === resolve(file) ? standIn.text : undefined;
}
