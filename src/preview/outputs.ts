/** Where the WAV files of a preview go. */
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { fileStem } from '../suite/file-names.ts';
import { InputError } from '../support/errors.ts';
import { withFileErrors } from '../support/files.ts';
import type { Coding } from './model.ts';
import { SOUND_FILE, type Source } from './sources.ts';

export function isOneWav(output: string): boolean {
  return /\.wav$/i.test(output);
}

export function checkOutput(output: string, compare = false): void {
  const refuse = (message: string): never => {
    throw new InputError({ file: output, message });
  };
  if (isOneWav(output)) {
    if (compare) refuse('--compare makes a WAV for each coder, so the output should be a folder');
  } else if (SOUND_FILE.test(output) || /\.(html?|qfm)$/i.test(output)) {
    refuse('the output is X.wav or a folder; for a page, use --html');
  }
}

/** `coding` tells the takes of a comparison apart. */
export function wavInFolder(folder: string, label: string, coding?: Coding): string {
  return join(folder, `${fileStem(label)}${coding ? `.${coding.coder}-${coding.bitrate}` : ''}.wav`);
}

/** By device and inode, so that neither a link nor another spelling hides that two paths are one file. */
function identify(file: string): string | undefined {
  const stats = withFileErrors(file, 'write', () => statSync(file, { bigint: true, throwIfNoEntry: false }));
  return stats && `${stats.dev}:${stats.ino}`;
}

export function protectSources(sources: readonly Source[], outputs: readonly string[]): void {
  const inputs = new Set([...new Set(sources.map(({ file }) => file))].map(identify));
  const clash = outputs.find((output) => inputs.has(identify(output) ?? ''));
  if (clash)
    throw new InputError({ file: clash, message: 'the preview would replace this input; choose another output' });
}
