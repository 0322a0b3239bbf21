/** What a build is to do, merged from its files, its projects and its options. */
import { dirname, resolve } from 'node:path';
import type { DeviceName } from '../isa/devices.ts';
import type { Source } from './assembler/source.ts';
import { extensionOf } from './files/paths.ts';
import { readProject } from './files/project.ts';
import type { BuildOptions, Defines } from './firmware.ts';

/** All paths are absolute. */
export interface Plan {
  readonly sources: readonly string[];
  /** Sources that are not files; they are linked after those that are. */
  readonly texts: readonly Source[];
  readonly libraries: readonly string[];
  readonly dataRom: readonly string[];
  readonly projects: readonly string[];
  readonly projectDirs: readonly string[];
  readonly includeDirs: readonly string[];
  readonly defines: Defines;
  readonly device: DeviceName | undefined;
  readonly strict: boolean;
}

/** Options take precedence over projects. */
export function planBuild(paths: readonly string[], options: BuildOptions): Plan {
  const files = resolveAll(paths);
  const includeDirs = resolveAll(options.includeDirs);
  const projectFiles = files.filter((path) => extensionOf(path) === '.rpj');
  const projects = projectFiles.map((path) => readProject(path, includeDirs));
  const merge = (list: 'libraries' | 'dataRom' | 'includeDirs'): string[] =>
    resolveAll([...(options[list] ?? []), ...projects.flatMap((project) => project[list])]);
  return {
    sources: resolveAll(files.flatMap((path) => projects[projectFiles.indexOf(path)]?.sources ?? path)),
    texts: projects.flatMap(({ fixedWords }) => fixedWords ?? []),
    libraries: merge('libraries'),
    dataRom: merge('dataRom'),
    projects: projectFiles,
    projectDirs: projectFiles.map(dirname),
    includeDirs: merge('includeDirs'),
    defines: Object.assign({}, ...projects.map(({ defines }) => defines), options.defines),
    device: options.device ?? projects.find(({ device }) => device)?.device,
    strict: options.strict ?? false,
  };
}

/** A file that is named twice is linked once. */
function resolveAll(paths: readonly string[] = []): string[] {
  return [...new Set(paths.map((path) => resolve(path)))];
}
