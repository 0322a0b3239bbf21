import { randomBytes } from 'node:crypto';
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from './errors.ts';
import { checkOutputs, noteInputs } from './write-guard.ts';

const REASONS: Record<string, string> = {
  ENOENT: 'no such file',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of the path is a file, not a folder',
  EEXIST: 'part of the path is a file, not a folder',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'it would be larger than the system allows',
  EROFS: 'the disk is read-only',
  ENAMETOOLONG: 'the name is too long',
};

/** Runs `action`, and words a failure of the file system as a message about `file`. */
export function withFileErrors<T>(file: string, verb: 'read' | 'write', action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code, syscall, message } = error as NodeJS.ErrnoException;
    if (syscall === undefined && code !== 'ERR_INVALID_ARG_VALUE') throw error;
    throw new InputError({ file, message: `cannot ${verb} it: ${REASONS[code ?? ''] ?? message}` });
  }
}

/** Reads a whole file, refusing one of more than `maxBytes` before it takes any memory. */
export function readBytes(file: string, maxBytes: number): Uint8Array {
  const checkSize = (size: number): void => {
    if (size <= maxBytes) return;
    throw new InputError({ file, message: `it has ${size} bytes; the limit for this kind of file is ${maxBytes}` });
  };
  noteInputs([file]);
  return withFileErrors(file, 'read', () => {
    const stats = statSync(file);
    if (stats.isCharacterDevice()) throw new InputError({ file, message: 'cannot read it: it is a device' });
    checkSize(stats.size);
    const bytes = readFileSync(file);
    checkSize(bytes.length);
    return bytes;
  });
}

/** Makes a folder and those above it. Node's own recursion never ends where a parent exists but takes no children. */
export function makeFolder(folder: string): void {
  if (existsSync(folder) || dirname(folder) === folder) return;
  makeFolder(dirname(folder));
  try {
    mkdirSync(folder);
  } catch (error) {
    // Another shard may have made it meanwhile.
    if (!existsSync(folder)) throw error;
  }
}

/** A file's whole content, or its pieces in order, for content too large to hold. */
export type Content = string | Uint8Array | Iterable<Uint8Array>;

/** Writes a file whole or not at all, making its folder if need be. */
export function writeWhole(file: string, content: Content): void {
  writeTogether([[file, content]]);
}

/** Writes every file under a temporary name before any takes its place, so a full disk changes none of them. */
export function writeTogether(files: readonly (readonly [file: string, content: Content])[]): void {
  checkOutputs(files.map(([file]) => file));
  const drafts: string[] = [];
  try {
    for (const [file, content] of files) {
      withFileErrors(file, 'write', () => {
        makeFolder(dirname(file));
        const draft = join(dirname(file), `.${basename(file).slice(0, 40)}.${randomBytes(4).toString('hex')}.draft`);
        const descriptor = openSync(draft, 'wx');
        drafts.push(draft);
        try {
          const pieces = typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
          for (const piece of pieces) writeFileSync(descriptor, piece);
        } finally {
          closeSync(descriptor);
        }
      });
    }
    for (const [index, [file]] of files.entries()) withFileErrors(file, 'write', () => renameSync(drafts[index], file));
  } catch (error) {
    for (const draft of drafts) rmSync(draft, { force: true });
    throw error;
  }
}

export function removeFiles(files: readonly string[]): void {
  checkOutputs(files);
  for (const file of files) withFileErrors(file, 'write', () => rmSync(file, { force: true }));
}

/** The first bytes of a file, to tell whose it is; nothing if there is no such file. It does not count as an input. */
export function readStart(file: string, length = 1024): Buffer | undefined {
  if (!existsSync(file)) return undefined;
  return withFileErrors(file, 'read', () => {
    const stats = statSync(file);
    if (!stats.isFile()) return undefined;
    const bytes = Buffer.alloc(Math.min(length, stats.size));
    const descriptor = openSync(file, 'r');
    try {
      return bytes.subarray(0, readSync(descriptor, bytes));
    } finally {
      closeSync(descriptor);
    }
  });
}

/** Whether something stands at `file` that does not start as the harness's output of that kind does. */
export function isForeign(file: string, signature: RegExp): boolean {
  const start = readStart(file)?.toString() ?? '';
  return start !== '' && !signature.test(start);
}

/** For a file whose name the harness chose. One that the user named is replaced, whoever made it. */
export function foreignFileError(file: string): InputError {
  const message = 'the harness did not write it, and will not replace it; move it, or send the output elsewhere';
  return new InputError({ file, message });
}
