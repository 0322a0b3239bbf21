/** Finds the phrases that a preview is asked for. */
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readSpeechFile, selectPhrases } from '../speech/qfm/speech-file.ts';
import { foldName } from '../suite/file-names.ts';
import { InputError } from '../support/errors.ts';
import { withFileErrors } from '../support/files.ts';
import { didYouMean } from '../support/suggest.ts';
import type { PreviewRequest } from './request.ts';

/** A phrase of a speech file or, without `words`, a recording that has yet to be encoded. */
export interface Source {
  label: string;
  file: string;
  line?: number;
  words?: Uint16Array;
}

/** Sound in other formats counts as a recording too, so that the reader can say what it is. */
export const SOUND_FILE = /\.(wav|wave|mp3|m4a|aac|ogg|opus|flac|aiff?|wma)$/i;

export async function findSources({ paths, phrases = [], compare }: PreviewRequest): Promise<Source[]> {
  const sources: Source[][] = [];
  for (const path of paths) {
    const isFolder = withFileErrors(path, 'read', () => statSync(path)).isDirectory();
    if (isFolder) sources.push(await sourcesInFolder(path, compare));
    else if (SOUND_FILE.test(path)) sources.push(await recordingsAt(path));
    else if (!compare) sources.push(phrasesOf(path));
    else
      throw new InputError({
        file: path,
        message: '--compare encodes with every coder, so it needs the WAV recordings',
      });
  }
  const distinct = withDistinctLabels(sources.flat());
  return phrases.length === 0 ? distinct : phrases.map((label) => findLabel(distinct, label));
}

function phrasesOf(file: string): Source[] {
  return selectPhrases([readSpeechFile(file)]);
}

async function recordingsAt(path: string): Promise<Source[]> {
  const { findRecordings } = await import('../vocabulary/recordings.ts');
  return findRecordings([path]);
}

async function sourcesInFolder(folder: string, recordingsOnly = false): Promise<Source[]> {
  const names = withFileErrors(folder, 'read', () => readdirSync(folder, { recursive: true, encoding: 'utf8' }))
    .filter((name) => !/(^|[\\/])\./.test(name))
    .sort();
  const speechFiles = recordingsOnly ? [] : names.filter((name) => /\.qfm$/i.test(name));
  const hasRecordings = names.some((name) => /\.wav$/i.test(name));
  if (!hasRecordings && speechFiles.length === 0) {
    throw new InputError({
      file: folder,
      message: `there is no .wav ${recordingsOnly ? '' : 'or .qfm '}file in this folder`,
    });
  }
  return [
    ...(hasRecordings ? await recordingsAt(folder) : []),
    ...speechFiles.flatMap((name) => phrasesOf(join(folder, name))),
  ];
}

/** Labels name the WAV files, so one that several files use is numbered. */
function withDistinctLabels(sources: Source[]): Source[] {
  const wanted = new Set(sources.map(({ label }) => foldName(label)));
  const lastNumber = new Map<string, number>();
  return sources.map((source) => {
    const key = foldName(source.label);
    let number = (lastNumber.get(key) ?? 0) + 1;
    while (number > 1 && wanted.has(`${key}_${number}`)) number++;
    lastNumber.set(key, number);
    return number === 1 ? source : { ...source, label: `${source.label}_${number}` };
  });
}

function findLabel(sources: Source[], label: string): Source {
  const found = sources.find((source) => foldName(source.label) === foldName(label));
  if (found) return found;
  const hint = didYouMean(
    label,
    sources.map((source) => source.label),
  );
  throw new InputError(`there is no phrase "${label}"${hint || '; without --phrase, all are played and listed'}`);
}
