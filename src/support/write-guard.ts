/**
 * Keeps a command from replacing or removing a file that it read. `readBytes` notes each input and `writeTogether`
 * and `removeFiles` ask here first, so a command is guarded without a line of its own.
 */
import { type BigIntStats, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from './errors.ts';

/** Absolute paths by identity. There is none in the library, whose caller may well rewrite a file that it once read. */
let inputs: Map<string, string> | undefined;

/** Kinds of file that only users write. The harness may start one, but an existing one is named as an output by mistake. */
const WRITTEN_BY_USERS = /\.(?:cmm|rpj|csv|board)$/i;

function statOf(file: string): BigIntStats | undefined {
  try {
    return statSync(file, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Device and inode where there are any, so that neither a link nor another spelling hides that two paths are one file. */
function identify(file: string): string {
  const stats = statOf(file);
  if (!stats) return resolve(file);
  return stats.ino > 0n ? `${stats.dev}:${stats.ino}` : realpathSync.native(file);
}

export function isSameFile(a: string, b: string): boolean {
  return identify(a) === identify(b);
}

/** Starts a command, or one run of a command that repeats, with no inputs noted. */
export function guardInputs(): void {
  inputs = new Map();
}

/** For files that were read in another way than by `readBytes`, or that will be read later. */
export function noteInputs(files: readonly string[]): void {
  for (const file of files) inputs?.set(identify(file), resolve(file));
}

export function notedInputs(): string[] {
  return [...(inputs?.values() ?? [])];
}

/** Lets the command rewrite an input whose whole content it carries over. */
export function releaseInput(file: string): void {
  inputs?.delete(identify(file));
}

/** Reads files that are the harness's own and are meant to be replaced, such as goldens. `read` is synchronous. */
export function readOwnFiles<T>(read: () => T): T {
  const noted = inputs;
  inputs = undefined;
  try {
    return read();
  } finally {
    inputs = noted;
  }
}

export function isInput(file: string): boolean {
  const input = inputs?.get(identify(file));
  // The inode of an input that has gone may be another file's by now.
  return input !== undefined && isSameFile(input, file);
}

/** Refuses what may not be written. Every write does this; a command with long work ahead also does it first. */
export function checkOutputs(files: readonly (string | undefined)[]): void {
  const seen = new Set<string>();
  for (const file of files.filter((each) => each !== undefined)) {
    const refuse = (message: string): never => {
      throw new InputError({ file, message });
    };
    if (isInput(file)) refuse('the output would replace this input; give it another name');
    const stats = statOf(file);
    if (stats && !stats.isFile() && !stats.isDirectory()) refuse('cannot write it: it is a device or a pipe');
    if (inputs && stats?.isFile() && WRITTEN_BY_USERS.test(file))
      refuse('the output would replace this source; give it another name');
    if (seen.has(resolve(file))) refuse('two outputs would be written to it; give each its own name');
    seen.add(resolve(file));
  }
}
