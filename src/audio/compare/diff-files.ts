import { InputError } from '../../support/errors.ts';
import { writeWhole } from '../../support/files.ts';
import { toPcm } from '../sound.ts';
import { readWav } from '../wav/read.ts';
import { compareSounds } from './compare.ts';
import type { Comparison } from './difference.ts';
import { subtract } from './subtract.ts';
import { parseTolerance } from './tolerance.ts';

export interface DiffOptions {
  tolerance?: string;
  /** Where to write the spectrograms of both files and of their difference. */
  picture?: string;
}

/** Compares any two WAV files as mono 16-bit sound. `remarks` are what the reader had to say about them. */
export async function diffFiles(
  expectedFile: string,
  actualFile: string,
  { tolerance = '', picture }: DiffOptions = {},
): Promise<Comparison & { remarks: string[] }> {
  const bounds = parseTolerance(tolerance);
  if (bounds?.pause !== undefined)
    throw new InputError('pause<= applies to the phrases of a run, and a WAV file has none');
  if (picture !== undefined && !/\.png$/i.test(picture)) {
    throw new InputError({ file: picture, message: 'the picture is a PNG; give it a name that ends in .png' });
  }
  const remarks: string[] = [];
  const [expected, actual] = [expectedFile, actualFile].map((file) => {
    const wav = readWav(file);
    remarks.push(...[...wav.notes, ...wav.warnings].map((remark) => `${file}: ${remark}`));
    return toPcm(wav);
  });
  if (picture !== undefined) {
    const { spectrogramPng } = await import('../spectrogram.ts');
    writeWhole(picture, spectrogramPng([expected, actual, await subtract(actual, expected)]));
  }
  return { ...compareSounds(expected, actual, bounds), remarks };
}
