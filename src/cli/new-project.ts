/** `harness init`: a copy of the template project. */
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../support/errors.ts';
import { writeTogether } from '../support/files.ts';
import { packagePath } from '../support/package-path.ts';

const TEMPLATE = packagePath('templates', 'project');

/** npm leaves some dot files out of a package, so the template spells the dot. */
function projectName(templateName: string): string {
  return templateName.replace(/^dot-/, '.');
}

/** Files that a folder may well have already. They are then left as they are. */
const OPTIONAL = ['README.md', 'package.json', '.gitignore', '.gitattributes'];

export interface NewProject {
  written: string[];
  kept: string[];
}

/** Never replaces a file. */
export function initProject(folder: string): NewProject {
  const templates = readdirSync(TEMPLATE, { recursive: true, encoding: 'utf8' })
    .filter((name) => statSync(join(TEMPLATE, name)).isFile())
    .sort();
  const isTaken = (name: string): boolean => existsSync(join(folder, projectName(name)));
  const kept = templates.filter(isTaken).map(projectName);
  const clashes = kept.filter((name) => !OPTIONAL.includes(name));
  if (clashes.length > 0) {
    throw new InputError(
      clashes.map((name) => ({ file: join(folder, name), message: 'it exists already; choose another folder' })),
    );
  }
  const fresh = templates.filter((name) => !isTaken(name));
  writeTogether(fresh.map((name) => [join(folder, projectName(name)), readFileSync(join(TEMPLATE, name))]));
  return { written: fresh.map(projectName), kept };
}
