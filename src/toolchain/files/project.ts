/** `.rpj` project files: a setting on each line. The format is our own; TI's is not published. */

import { dirname } from 'node:path';
import { type DeviceName, parseDevice } from '../../isa/devices.ts';
import { CUSTOMER_FIELDS } from '../../isa/memory-map.ts';
import { displayPath } from '../../support/display-path.ts';
import { InputError } from '../../support/errors.ts';
import { Problems, quote } from '../../support/problems.ts';
import { didYouMean } from '../../support/suggest.ts';
import { readText } from '../../support/text.ts';
import { type Origin, type Source, sourceOf } from '../assembler/source.ts';
import { LIMITS } from '../limits.ts';
import { parseDefine } from './defines.ts';
import { BUNDLED_INCLUDE_DIRS, extensionOf, findFile, findFolder } from './paths.ts';

export const PROJECT_VERSION = 1;

/** All paths are absolute. */
export interface Project {
  device?: DeviceName;
  sources: string[];
  libraries: string[];
  dataRom: string[];
  includeDirs: string[];
  defines: Record<string, string>;
  /** The customer fields and the protection word, as assembly whose errors point into the project file. */
  fixedWords?: Source;
}

const FILE_LISTS = { source: 'sources', library: 'libraries', 'data-rom': 'dataRom' } as const;

const CUSTOMER_SETTINGS = {
  'mask-number': CUSTOMER_FIELDS.mask,
  'code-version': CUSTOMER_FIELDS.version,
  'code-revision': CUSTOMER_FIELDS.revision,
};

const SETTINGS = [
  'device',
  ...Object.keys(FILE_LISTS),
  'include',
  'define',
  'protect',
  ...Object.keys(CUSTOMER_SETTINGS),
  'mask-date',
];

interface Setting {
  readonly key: string;
  readonly value: string;
  readonly line: number;
  readonly excerpt: string;
  readonly keyColumn: number;
  readonly valueColumn: number;
}

/** A comment starts a line or follows a space, outside quotes; so a file's name may hold `#` or `;`. */
function withoutComment(line: string): string {
  for (const { 0: match, index } of line.matchAll(/"[^"]*"?|(?:^|\s)[;#]/g)) {
    if (match[0] !== '"') return line.slice(0, index);
  }
  return line;
}

function parseSettings(text: string): Setting[] {
  return text.split('\n').flatMap((excerpt, index) => {
    const content = withoutComment(excerpt).trimEnd();
    const match = /^(\s*)([^\s=:]+)[\s=:]*/.exec(content);
    if (content === '') return [];
    const [head, indent, key] = match ?? ['', '', content];
    const value = content.slice(head.length);
    return {
      key: key.toLowerCase(),
      value,
      line: index + 1,
      excerpt,
      keyColumn: indent.length + 1,
      valueColumn: head.length + 1,
    };
  });
}

/** `path` is absolute. `includeDirs` are searched for `<names>` after the project's own. */
export function readProject(path: string, includeDirs: readonly string[] = []): Project {
  return new ProjectReader(path, includeDirs).read(readText(displayPath(path), LIMITS.projectBytes));
}

class ProjectReader {
  private readonly project: Project = { sources: [], libraries: [], dataRom: [], includeDirs: [], defines: {} };
  private readonly problems = new Problems();
  private readonly assembly: { text: string; origin: Origin }[] = [];
  private readonly listed = new Set<string>();

  constructor(
    private readonly path: string,
    private readonly includeDirs: readonly string[],
  ) {}

  read(text: string): Project {
    const [header, ...settings] = parseSettings(text);
    this.checkHeader(header);
    // Include folders first, so that they serve the `<names>` above them too.
    for (const setting of settings.toSorted((a, b) => Number(b.key === 'include') - Number(a.key === 'include'))) {
      if (this.problems.count < LIMITS.messages) this.apply(setting);
    }
    if (this.problems.count === 0 && this.project.sources.length === 0) {
      this.problems.add({
        file: displayPath(this.path),
        message: 'it names no source; add a line such as "source main.asm"',
      });
    }
    this.problems.throwIfAny();
    if (this.assembly.length > 0) {
      const origins = this.assembly.map(({ origin }) => origin);
      this.project.fixedWords = sourceOf(this.path, this.assembly.map((line) => line.text).join('\n'), origins);
    }
    return this.project;
  }

  private checkHeader(header: Setting | undefined): void {
    const file = displayPath(this.path);
    const line = header?.line ?? 1;
    if (header?.key !== 'project' || !/^\d+$/.test(header.value)) {
      const advice = `start with "project ${PROJECT_VERSION}", then give a line "source FILE" for each source`;
      throw new InputError({ file, line, message: `this is not one of our projects (TI's cannot be read); ${advice}` });
    }
    if (Number(header.value) !== PROJECT_VERSION) {
      const message = `this project has format ${header.value}, but this harness reads format ${PROJECT_VERSION}; upgrade it`;
      throw new InputError({ file, line, message });
    }
  }

  private refuse({ line, excerpt, valueColumn }: Setting, message: string, column = valueColumn): void {
    this.problems.add({ file: displayPath(this.path), line, column, excerpt, message });
  }

  private apply(setting: Setting): void {
    const { key, value } = setting;
    if (!SETTINGS.includes(key)) {
      const advice = didYouMean(key, SETTINGS) || `; the settings are ${SETTINGS.join(', ')}`;
      this.refuse(setting, `unknown setting ${quote(key)}${advice}`, setting.keyColumn);
    } else if (value === '') this.refuse(setting, `"${key}" needs a value`);
    else if (key in FILE_LISTS) this.addFile(setting, FILE_LISTS[key as keyof typeof FILE_LISTS]);
    else if (key === 'include') this.addIncludeDir(setting);
    else if (key === 'device') this.setDevice(setting);
    else if (key === 'define') this.define(setting);
    else if (key === 'mask-date') this.setDate(setting);
    else if (key === 'protect') this.addAssembly(setting, ` .PROTECT ${value}`);
    else
      this.addAssembly(setting, ` AORG ${CUSTOMER_SETTINGS[key as keyof typeof CUSTOMER_SETTINGS]}`, ` DATA ${value}`);
  }

  private addFile(setting: Setting, list: 'sources' | 'libraries' | 'dataRom'): void {
    const bracketed = /^<(.*)>$/.exec(setting.value)?.[1];
    const name = bracketed ?? unquote(setting.value);
    const searched = bracketed ? [...this.project.includeDirs, ...this.includeDirs, ...BUNDLED_INCLUDE_DIRS] : [];
    const file = findFile(name, [...searched, dirname(this.path)]);
    if (!file) this.refuse(setting, `cannot find ${quote(name)}${bracketed ? ' in the include folders' : ''}`);
    else if (extensionOf(file) === '.rpj') this.refuse(setting, 'a project cannot hold another project');
    else if (this.listed.has(file)) this.refuse(setting, `${quote(name)} is listed twice`);
    else {
      this.listed.add(file);
      this.project[list].push(file);
    }
  }

  private addIncludeDir(setting: Setting): void {
    const folder = findFolder(unquote(setting.value), dirname(this.path));
    if (!folder) this.refuse(setting, `cannot find the folder ${quote(unquote(setting.value))}`);
    else if (!this.project.includeDirs.includes(folder)) this.project.includeDirs.push(folder);
  }

  private setDevice(setting: Setting): void {
    const { line, valueColumn: column, excerpt, value } = setting;
    const device = this.problems.attempt(() => parseDevice(value), {
      file: displayPath(this.path),
      line,
      column,
      excerpt,
    });
    if (device && this.project.device) this.refuse(setting, `the device is already the ${this.project.device}`);
    else this.project.device ??= device;
  }

  private define(setting: Setting): void {
    const definition = parseDefine(setting.value);
    if (definition) this.project.defines[definition[0]] = definition[1];
    else this.refuse(setting, 'expected a name, and then its value if it is not 1');
  }

  /** The date's fields hold its decimal digits as hexadecimal ones. */
  private setDate(setting: Setting): void {
    const [, year, month, day] = /^(\d{4})-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])$/.exec(setting.value) ?? [];
    if (year) this.addAssembly(setting, ` AORG ${CUSTOMER_FIELDS.year}`, ` DATA 0x${year}, 0x${month}${day}`);
    else this.refuse(setting, 'expected a date such as 1999-08-16');
  }

  private addAssembly({ line }: Setting, ...lines: string[]): void {
    for (const text of lines) this.assembly.push({ text, origin: { file: this.path, line } });
  }
}

function unquote(text: string): string {
  return /^"(.*)"$/.exec(text)?.[1] ?? text;
}
