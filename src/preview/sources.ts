/** Finds the phrases that a preview is asked for. */
import { isSpeechFile } from '../speech/qfm/file-name.ts';
import { readSpeechFile, selectPhrases } from '../speech/qfm/speech-file.ts';
import { foldName } from '../suite/file-names.ts';
import { formatProblem, InputError } from '../support/errors.ts';
import { Problems } from '../support/problems.ts';
import { didYouMean } from '../support/suggest.ts';
import { RowFinder } from '../vocabulary/find-rows.ts';
import { numberRepeats } from '../vocabulary/labels.ts';
import {
  expandPatterns,
  filesIn,
  isFolder,
  RECORDING_FILE,
  UNREADABLE_FILE,
  VOCABULARY_FILE,
} from '../vocabulary/recordings.ts';
import type { Row } from '../vocabulary/row.ts';
import type { PreviewRequest } from './request.ts';

/** A phrase that has its words. */
export interface StoredSource {
  label: string;
  file: string;
  line?: number;
  words: Uint16Array;
}

/** A phrase of a speech file, or a row that has yet to be encoded. */
export type Source = StoredSource | Row;

export function isRow(source: Source): source is Row {
  return 'source' in source;
}

/** Sound that cannot be read counts too, so that the reader can say what it is. */
export function isRecordingFile(path: string): boolean {
  return RECORDING_FILE.test(path) || UNREADABLE_FILE.test(path) || /\.wave$/i.test(path);
}

export async function findSources(request: PreviewRequest, onNote: (note: string) => void): Promise<Source[]> {
  const { paths, texts = [], compare, encode } = request;
  const problems = new Problems();
  const finder = new RowFinder(encode, problems, onNote);
  const sourcesAt = (path: string): Source[] => {
    if (isFolder(path)) {
      const files = filesIn(path).map(({ file }) => file);
      const speechFiles = compare ? [] : files.filter(isSpeechFile);
      const hasRecordings = speechFiles.length === 0 || files.some((file) => RECORDING_FILE.test(file));
      return [...(hasRecordings ? finder.readPaths([path]) : []), ...speechFiles.sort().flatMap(phrasesOf)];
    }
    if (isRecordingFile(path) || VOCABULARY_FILE.test(path)) return finder.readPaths([path]);
    if (!compare) return phrasesOf(path);
    throw new InputError({ file: path, message: '--compare encodes with every coder, so it needs the recordings' });
  };
  const sources = [
    ...(await expandPatterns(paths)).flatMap((path) => problems.attempt(() => sourcesAt(path)) ?? []),
    ...texts.flatMap((text) => finder.readText(text)),
  ];
  for (const warning of problems.warnings) onNote(formatProblem(warning));
  problems.throwIfAny();
  // Labels name the WAV files, so one that several files use is numbered.
  const labels = numberRepeats(sources.map(({ label }) => label));
  return sources.map((source, index) => ({ ...source, label: labels[index] }));
}

function phrasesOf(file: string): Source[] {
  return selectPhrases([readSpeechFile(file)]);
}

export function findLabel(sources: Source[], label: string): Source {
  const found = sources.find((source) => foldName(source.label) === foldName(label));
  if (found) return found;
  const hint = didYouMean(
    label,
    sources.map((source) => source.label),
  );
  throw new InputError(`there is no phrase "${label}"${hint || '; without --phrase, all are played and listed'}`);
}
