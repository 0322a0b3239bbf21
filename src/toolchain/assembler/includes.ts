/** Finds the files that INCLUDE names. */

import { dirname } from 'node:path';
import { displayPath } from '../../support/display-path.ts';
import { quote } from '../../support/problems.ts';
import { BUNDLED_INCLUDE_DIRS, findFile } from '../files/paths.ts';
import { type Cursor, stringOf } from './lexer.ts';
import { atColumn, LineError } from './messages.ts';
import type { Line, Source, SourceReader } from './source.ts';

export interface IncludeName {
  readonly name: string;
  /** It was written in angle brackets. */
  readonly searchesFirst: boolean;
  readonly column: number;
}

// include name = '"' path '"' | "<" path ">"
export function parseIncludeName(cursor: Cursor, { text }: Line): IncludeName {
  const { column } = cursor.current;
  if (cursor.current.text !== '<') {
    const name = stringOf(cursor.expect('string', 'a file name in quotes or angle brackets'));
    cursor.expectEnd();
    return { name, searchesFirst: false, column };
  }
  const name = /^<([^>]*)>\s*(;|$)/.exec(text.slice(column - 1))?.[1];
  if (name === undefined) throw new LineError(column, 'expected a file name and then ">" to end the line');
  return { name, searchesFirst: true, column };
}

export class Includes {
  private readonly found = new Map<string, string | undefined>();

  /** `projectDirs` stand in for the including file's folder when a name is not found there. */
  constructor(
    private readonly reader: SourceReader,
    private readonly projectDirs: readonly string[],
    private readonly includeDirs: readonly string[],
  ) {}

  open({ name, searchesFirst, column }: IncludeName, from: Line): Source {
    const local = [dirname(from.file), ...this.projectDirs];
    const searched = [...this.includeDirs, ...BUNDLED_INCLUDE_DIRS];
    const key = [local[0], searchesFirst, name].join('\n');
    if (!this.found.has(key)) {
      this.found.set(key, findFile(name, searchesFirst ? [...searched, ...local] : [...local, ...searched]));
    }
    const path = this.found.get(key);
    if (path === undefined) {
      const places = `beside ${displayPath(from.file)}, in the project or in the include folders`;
      throw new LineError(column, `cannot find ${quote(name)} ${places}`);
    }
    return atColumn(column, () => this.reader.read(path));
  }
}
