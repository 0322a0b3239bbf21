/** Where the files of a case go. Any name is allowed, and none leads out of its folder. */
import { join } from 'node:path';

/** File systems stop at 255 bytes, and the extension needs some. */
export const MAX_STEM_BYTES = 200;

const UNSAFE = /[\p{Cc}/\\<>:"|?*%]|^[. ]|[. ]$/gu;
const WINDOWS_DEVICE = /^(?=(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))./i;

/** The name, with `%XX` for each character that is a separator or that some system refuses in a file name. */
export function fileStem(name: string): string {
  const encode = (character: string): string =>
    `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  return name.normalize().replace(UNSAFE, encode).replace(WINDOWS_DEVICE, encode);
}

/** Equal for two names that Windows or macOS takes for the same file. */
export function foldName(name: string): string {
  return name.normalize().toUpperCase().toLowerCase();
}

export interface CaseFiles {
  wav: string;
  digest: string;
  transcript: string;
  /** Exists only while the others are being replaced. */
  marker: string;
}

export function suiteFolder(root: string, suite: string): string {
  return join(root, fileStem(suite));
}

export function filesWithStem(stem: string): CaseFiles {
  return {
    wav: `${stem}.wav`,
    digest: `${stem}.pdm.txt`,
    transcript: `${stem}.said.txt`,
    marker: `${stem}.unfinished`,
  };
}

export function caseFiles(root: string, { suite, name }: { suite: string; name: string }): CaseFiles {
  return filesWithStem(join(suiteFolder(root, suite), fileStem(name)));
}
