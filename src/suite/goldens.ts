/** The golden folder: a `.wav`, a `.pdm.txt` and a `.said.txt` for each case, which change together or are known not to have. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Pcm } from '../audio/sound.ts';
import { holdsSound, originOf } from '../audio/wav/origin.ts';
import { encodeWav, wavPieces } from '../audio/wav/write.ts';
import { foreignFileError, readStart, removeFiles, writeTogether } from '../support/files.ts';
import { isInput, isSameFile } from '../support/write-guard.ts';
import { type CaseFiles, caseFiles, filesWithStem, foldName, suiteFolder } from './file-names.ts';
import type { Suite } from './suite-file.ts';

/** The content of a case's files. */
export interface GoldenContent {
  pcm: Pcm;
  digest: string;
  transcript: string;
}

const CASE_FILE = /\.(?:wav|pdm\.txt|said\.txt|unfinished)$/;
const DRAFT = /^\..*\.[0-9a-f]{8}\.draft$/s;
/** A younger draft may belong to another shard that is recording now. */
const DRAFT_LIFE_MS = 10_000;

/**
 * All files are written in full before any takes its place. Several renames cannot be made one, so a marker stands
 * beside them meanwhile, and a golden that has it never passes.
 */
export function recordGolden({ wav, digest, transcript, marker }: CaseFiles, sound: GoldenContent): void {
  writeTogether([
    [marker, 'Recording this golden was interrupted. Record it again with --update.\n'],
    [wav, wavPieces(sound.pcm)],
    [digest, sound.digest],
    [transcript, sound.transcript],
  ]);
  removeFiles([marker]);
}

export function addTranscript({ transcript }: CaseFiles, sound: GoldenContent): void {
  writeTogether([[transcript, sound.transcript]]);
}

/** A WAV with its other files beside it is a golden, however damaged. One without may be a recording that lies there. */
function standsAlone({ wav, ...others }: CaseFiles): boolean {
  return !Object.values(others).some(existsSync) && holdsSound(wav);
}

/** Whether recording `sound` as this golden, or removing the golden, could lose a file of the user's. */
export function isRecordingAmongGoldens(files: CaseFiles, sound?: GoldenContent): boolean {
  if (!standsAlone(files) || originOf(files.wav) === 'harness') return false;
  const bytes = sound && encodeWav(sound.pcm);
  return !bytes || !readStart(files.wav, bytes.length + 1)?.equals(bytes);
}

/** Nobody edits the output, and its WAV is never written without a digest. */
function isRecordingInOutput({ wav, digest }: CaseFiles): boolean {
  return existsSync(wav) && (!existsSync(digest) || originOf(wav) === 'recording');
}

export function saveOutput(files: CaseFiles, sound: GoldenContent): void {
  if (isRecordingInOutput(files)) throw foreignFileError(files.wav);
  writeTogether([
    [files.wav, wavPieces(sound.pcm)],
    [files.digest, sound.digest],
    [files.transcript, sound.transcript],
  ]);
}

export function removeOutput(files: CaseFiles): void {
  const own = [...(isRecordingInOutput(files) ? [] : [files.wav]), files.digest, files.transcript];
  removeFiles(own.filter((file) => existsSync(file) && !isInput(file)));
}

/** The paths of the files in `folder`; none if it cannot be listed. */
export function listFiles(folder: string): string[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true }).filter((entry) => !entry.isDirectory());
    return entries.map(({ name }) => join(folder, name)).sort();
  } catch {
    return [];
  }
}

/** Clears away the temporary files that a killed run left. */
export function sweepDrafts(folder: string): void {
  const isOld = (file: string): boolean =>
    Date.now() - (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Date.now()) > DRAFT_LIFE_MS;
  removeFiles(listFiles(folder).filter((file) => DRAFT.test(basename(file)) && isOld(file)));
}

/** The goldens in a suite's folder that none of its cases owns, whether selected or not. */
export function findOrphans(root: string, suite: Suite): string[] {
  const owners = new Map<string, string>();
  for (const testCase of suite.cases) {
    for (const file of Object.values(caseFiles(root, testCase))) owners.set(foldName(file), file);
  }
  return listFiles(suiteFolder(root, suite.name)).filter((file) => {
    const owned = owners.get(foldName(file));
    // Where the file system ignores case, `Hello.wav` is the golden of a case that was renamed to `hello`.
    if (!CASE_FILE.test(file) || owned === file || (owned && isSameFile(owned, file)) || isInput(file)) return false;
    return !file.endsWith('.wav') || !standsAlone(filesWithStem(file.replace(CASE_FILE, '')));
  });
}
