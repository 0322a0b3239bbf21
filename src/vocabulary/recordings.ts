/** Finds the files that paths, folders and patterns stand for. */

import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, extname, join, relative } from 'node:path';
import { InputError } from '../support/errors.ts';
import { withFileErrors } from '../support/files.ts';
import { portablePath } from '../support/portable-path.ts';

/** The files of a folder that are encoded. Tunes count as recordings until their rows are read. */
export const RECORDING_FILE = /\.(wav|mp3|flac|ogg|oga|opus|aif|aiff|aifc|midi?)$/i;
export const TUNE_FILE = /\.midi?$/i;
/** Sound that must be converted first. */
export const UNREADABLE_FILE = /\.(m4a|mp4|aac|wma|amr|gsm|caf|au|webm|w64)$/i;
/** Workbooks count, so that the reader can say how to save them. */
export const VOCABULARY_FILE = /\.(csv|tsv|xlsx?|ods)$/i;

export interface FoundFile {
  file: string;
  /** Its path below the folder that was given. */
  name: string;
  /** Whether a link to a folder leads to it. */
  isLinked?: boolean;
}

export function withoutExtension(name: string): string {
  return name.replace(RECORDING_FILE, '');
}

/** Where Audacity's labels for a recording are looked for. */
export function labelFileOf(recording: string): string {
  return `${recording.slice(0, recording.length - extname(recording).length)}.txt`;
}

/** Expands what a shell has left alone, as Windows' shells do. A file whose own name has a `*` is no pattern. */
export async function expandPatterns(paths: readonly string[]): Promise<string[]> {
  const expanded: string[][] = [];
  for (const path of paths) {
    if (!/[*?[{]/.test(path) || existsSync(path)) {
      expanded.push([path]);
      continue;
    }
    const { glob } = await import('tinyglobby');
    const pattern = portablePath(path);
    const options = { caseSensitiveMatch: false, expandDirectories: false, absolute: /^(?:\/|\w:)/.test(pattern) };
    const files = await glob(pattern, options);
    if (files.length === 0) throw new InputError({ file: path, message: 'no file matches this pattern' });
    expanded.push(files.sort(byName));
  }
  return expanded.flat();
}

export function isFolder(path: string): boolean {
  return withFileErrors(path, 'read', () => statSync(path)).isDirectory();
}

/** Every file in a folder and below it, by name. Hidden ones are left out: macOS leaves a `._x.wav` beside each take. */
export function filesIn(root: string): FoundFile[] {
  const walk = (folder: string, ancestors: string[], isLinked: boolean): FoundFile[] => {
    const real = withFileErrors(folder, 'read', () => realpathSync(folder));
    if (ancestors.includes(real)) return [];
    return withFileErrors(folder, 'read', () => readdirSync(folder, { withFileTypes: true }))
      .filter(({ name }) => !name.startsWith('.'))
      .sort((a, b) => byName(a.name, b.name))
      .flatMap((entry) => {
        const file = join(folder, entry.name);
        const isLinkedFolder = entry.isSymbolicLink() && existsSync(file) && isFolder(file);
        if (entry.isDirectory() || isLinkedFolder) return walk(file, [...ancestors, real], isLinked || isLinkedFolder);
        return [{ file, name: relative(root, file), isLinked }];
      });
  };
  return walk(root, [], false);
}

/** Names the files of a folder that are not used, but for those that the harness itself keeps beside recordings. */
function describePassedOver(folder: string, unused: readonly FoundFile[]): string[] {
  const names = unused.map(({ name }) => name).filter((name) => !/\.(qfm|csv)$/i.test(name));
  const list = (some: string[], why: string): string[] =>
    some.length > 0 ? [`${folder}: passed over ${some.join(', ')}: ${why}`] : [];
  return [
    ...list(
      names.filter((name) => UNREADABLE_FILE.test(name)),
      'a format that cannot be read; convert to WAV or FLAC',
    ),
    ...list(
      names.filter((name) => !UNREADABLE_FILE.test(name)),
      'not named as a recording',
    ),
  ];
}

/** A file stands for itself, and a folder for the recordings in it and below it. */
export function findRecordings(path: string, onNote: (note: string) => void): FoundFile[] {
  if (!isFolder(path)) return [{ file: path, name: basename(path) }];
  const files = filesIn(path);
  const recordings = files.filter(({ name }) => RECORDING_FILE.test(name));
  const used = new Set(recordings.flatMap(({ file }) => [file, labelFileOf(file)]));
  const notes = describePassedOver(
    path,
    files.filter(({ file }) => !used.has(file)),
  );
  if (recordings.length === 0) {
    throw new InputError([
      { file: path, message: 'there is no recording in this folder' },
      ...notes.map((message) => ({ message })),
    ]);
  }
  for (const note of notes) onNote(note);
  return recordings;
}

/** Puts 2 before 10 and `a.wav` before `a b.wav`, and gives the same order in every locale. */
function byName(a: string, b: string): number {
  const key = (name: string): string => {
    const stem = withoutExtension(name).normalize().toLowerCase();
    return `${stem.replace(/\d+/g, (digits) => digits.padStart(12, '0'))}\0${name}`;
  };
  return key(a) < key(b) ? -1 : 1;
}
