/** Which folder holds a suite's goldens, and which suite they belong to when several have one name. */

import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { displayPath } from '../support/display-path.ts';
import { InputError } from '../support/errors.ts';
import { foreignFileError, isForeign, readStart, writeWhole } from '../support/files.ts';
import { portablePath } from '../support/portable-path.ts';
import { Problems } from '../support/problems.ts';
import { decodeText } from '../support/text.ts';
import { isSameFile, readOwnFiles } from '../support/write-guard.ts';
import { pathWithin } from '../toolchain/files/paths.ts';
import { caseFiles, foldName, suiteFolder } from './file-names.ts';
import { listFiles } from './goldens.ts';
import { DEFAULT_GOLDEN_FOLDER, projectFolder, SUITE_FOLDER } from './project-folder.ts';
import { isFoundByName, readSuites, type Suite, suiteName } from './suite-file.ts';

const OWNER_SIGNATURE = 'msp50-golden-owner 1';
const OWNER_LINE = new RegExp(`^${OWNER_SIGNATURE} (.+)`);
/** Other suites of the same name are sought in this many folders, the shallowest first. */
const MAX_SEARCHED_FOLDERS = 2000;

function ownerFile(golden: string, { name }: Suite): string {
  return `${suiteFolder(golden, name)}.owner.txt`;
}

function ownerLine(golden: string, { file }: Suite): string {
  return `${OWNER_SIGNATURE} ${portablePath(relative(golden, file))}`;
}

/** Nothing if no owner is recorded, or if that suite has since been moved or removed. */
function recordedOwner(golden: string, suite: Suite): string | undefined {
  const path = OWNER_LINE.exec(decodeText(readStart(ownerFile(golden, suite), 8192) ?? Buffer.alloc(0)).trim())?.[1];
  const file = path && resolve(golden, path.trim());
  return file && existsSync(file) ? file : undefined;
}

/** The project whose default folder of goldens this is, if any. */
function projectOf(golden: string): string | undefined {
  return basename(resolve(golden)) === DEFAULT_GOLDEN_FOLDER ? dirname(resolve(golden)) : undefined;
}

/** A case's output looks just like its golden, so only the folder can tell. */
export function holdsGoldens(folder: string, suite: Suite): boolean {
  return (
    existsSync(ownerFile(folder, suite)) ||
    (projectOf(folder) !== undefined && existsSync(suiteFolder(folder, suite.name)))
  );
}

/** The project's other suites of this name, apart from those of a project inside it that has its own goldens. */
function namesakes(project: string, suite: Suite): Suite[] {
  const files: string[] = [];
  const folders = [project];
  for (let index = 0; index < Math.min(folders.length, MAX_SEARCHED_FOLDERS); index++) {
    const folder = folders[index];
    if (index > 0 && existsSync(join(folder, DEFAULT_GOLDEN_FOLDER))) continue;
    for (const entry of entriesOf(folder)) {
      const { name } = entry;
      if (entry.isDirectory()) {
        if (!name.startsWith('.') && name !== 'node_modules') folders.push(join(folder, name));
      } else if (suiteName(name) !== name && foldName(suiteName(name)) === foldName(suite.name)) {
        files.push(join(folder, name));
      }
    }
  }
  const others = files.filter((file) => !isSameFile(file, suite.file));
  return others.flatMap((file) => readOwnFiles(() => readSuites([file], new Problems())));
}

function entriesOf(folder: string) {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/**
 * The other suite to which the goldens under this suite's name belong. Without a record, it is a namesake that has
 * cases for more of them. A tie goes to the suite that `harness run NAME` finds, and else to the other, to be safe.
 */
function otherOwner(golden: string, suite: Suite): string | undefined {
  const files = new Set(listFiles(suiteFolder(golden, suite.name)).map(foldName));
  if (files.size === 0) return undefined;
  const recorded = recordedOwner(golden, suite);
  if (recorded) return isSameFile(recorded, suite.file) ? undefined : recorded;
  const project = projectOf(golden);
  if (!project) return undefined;
  const share = ({ cases }: Suite): number =>
    cases.filter((each) => files.has(foldName(caseFiles(golden, each).wav))).length;
  const needed = Math.max(1, share(suite) + (isFoundByName(suite, project) ? 1 : 0));
  return namesakes(project, suite).find((other) => share(other) >= needed)?.file;
}

/** Why this suite may not change the goldens under its name, if it may not. */
export function ownerConflict(golden: string, suite: Suite): InputError | undefined {
  const owner = otherOwner(golden, suite);
  if (!owner) return undefined;
  const message =
    `${suiteFolder(golden, suite.name)} is taken to hold the goldens of ${displayPath(owner)}; rename one suite, or give ` +
    `this one another --golden. If they are this suite's, write "${ownerLine(golden, suite)}" in ${ownerFile(golden, suite)}`;
  return new InputError({ file: suite.file, message });
}

/** Records whose goldens they are, unless the suite's name says so. */
export function claimGoldens(golden: string, suite: Suite): void {
  const file = ownerFile(golden, suite);
  const project = projectOf(golden);
  const needsNoRecord = project !== undefined && isFoundByName(suite, project) && !existsSync(file);
  if (needsNoRecord || listFiles(suiteFolder(golden, suite.name)).length === 0) return;
  if (isSameFile(recordedOwner(golden, suite) ?? file, suite.file)) return;
  if (isForeign(file, /msp50-golden-owner/)) throw foreignFileError(file);
  writeWhole(file, `${ownerLine(golden, suite)}\n`);
}

/** The folder of the goldens for a command without `--golden` that is given in `from`. It is absolute. */
export function defaultGoldenFolder(suites: readonly Suite[], from: string): string {
  const project = projectFolder(from);
  const [near, shared] = [resolve(from, DEFAULT_GOLDEN_FOLDER), join(project, DEFAULT_GOLDEN_FOLDER)];
  const belongs = (suite: Suite): boolean =>
    pathWithin(project, resolve(suite.file)) !== undefined &&
    (isSameFile(dirname(suite.file), join(project, SUITE_FOLDER)) || existsSync(suiteFolder(shared, suite.name))) &&
    !otherOwner(shared, suite);
  return near !== shared && suites.every(belongs) ? shared : near;
}

/** For a suite that has no goldens in `golden`, but has some in its own project. */
export function adviceOnGoldens(golden: string, suite: Suite): string | undefined {
  const own = join(projectFolder(dirname(suite.file)), DEFAULT_GOLDEN_FOLDER);
  if (existsSync(suiteFolder(golden, suite.name)) || !existsSync(suiteFolder(own, suite.name))) return undefined;
  if (otherOwner(own, suite)) return undefined;
  const advice = `run from that project's folder, or give --golden ${portablePath(relative('.', own))}`;
  return `${suite.file}: warning: it has no goldens in ${golden}, but has some in ${displayPath(own)}; ${advice}`;
}
