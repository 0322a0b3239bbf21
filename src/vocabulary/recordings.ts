import { readdirSync, statSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { InputError } from '../support/errors.ts';
import { withFileErrors } from '../support/files.ts';
import { labelsFor } from './labels.ts';

export { type LoadedRecording, loadRecording, type Preparation } from './prepare.ts';

export interface RecordingFile {
  file: string;
  label: string;
}

/** A file stands for itself, and a folder for the WAV files in it and below it, in the order of their names. */
export function findRecordings(paths: readonly string[]): RecordingFile[] {
  const found = paths.flatMap((path) => {
    if (!withFileErrors(path, 'read', () => statSync(path)).isDirectory())
      return [{ file: path, name: basename(path) }];
    const files = wavFilesIn(path);
    if (files.length === 0) throw new InputError({ file: path, message: 'there is no .wav file in this folder' });
    return files.map((file) => ({ file, name: relative(path, file) }));
  });
  const labels = labelsFor(found.map(({ name }) => name));
  return found.map(({ file }, index) => ({ file, label: labels[index] }));
}

/** Hidden files are left out: macOS leaves a `._x.wav` beside each recording. Links to folders are not followed. */
function wavFilesIn(folder: string): string[] {
  return withFileErrors(folder, 'read', () => readdirSync(folder, { withFileTypes: true }))
    .filter(({ name }) => !name.startsWith('.'))
    .sort((a, b) => (sortKey(a.name) < sortKey(b.name) ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return wavFilesIn(path);
      return /\.wav$/i.test(entry.name) ? [path] : [];
    });
}

/** Puts 2 before 10 and `a.wav` before `a b.wav`, and gives the same order in every locale. */
function sortKey(name: string): string {
  const stem = name.replace(/\.wav$/i, '').normalize();
  return `${stem.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(12, '0'))}\0${name}`;
}
