import { basename, dirname, join } from 'node:path';
import { isSpeechFile } from '../../../speech/qfm/file-name.ts';
import { displayPath } from '../../../support/display-path.ts';
import { InputError } from '../../../support/errors.ts';
import { quote } from '../../../support/problems.ts';
import { readText } from '../../../support/text.ts';
import { isReservedName } from '../../assembler/first-pass.ts';
import { BUNDLED_INCLUDE_DIRS, FIRMWARE_FOLDER, findFile } from '../../files/paths.ts';
import { standInFor } from '../../files/stand-in.ts';
import { type Diagnostics, fail, type Position, type SourceFile } from '../diagnostics.ts';
import { MAX_SOURCE_BYTES } from '../limits.ts';
import { type Token, tokenize } from './lexer.ts';
import { spell } from './macros.ts';

/** Holds the run-time library and its headers. */
export const LIBRARY_FOLDER = join(FIRMWARE_FOLDER, 'cmm');

const INCLUDE_FOLDER = join(FIRMWARE_FOLDER, 'include');
const CHIP_HEADER = join(INCLUDE_FOLDER, 'msp50.h');
const CHIP_EQUATES = join(INCLUDE_FOLDER, 'msp50.irx');

/** The name of the file, if it is one of the headers that come with the compiler. */
export function bundledHeaderOf({ source: { path } }: Position): string | undefined {
  return [LIBRARY_FOLDER, INCLUDE_FOLDER].includes(dirname(path)) ? basename(path) : undefined;
}

/** The bundled header that a program lacks if it uses `name` undeclared. */
export function headerDeclaring(name: string): string | undefined {
  const declares = (path: string): boolean =>
    readSource(path).lines.some(
      (line) => /^(?:#define |cmm_func [\w ]*?\*?)?(\w+)(?:\(| +equ )/.exec(line)?.[1] === name,
    );
  const path = [CHIP_HEADER, CHIP_EQUATES, join(INCLUDE_FOLDER, 'talk.h'), join(LIBRARY_FOLDER, 'cmm_func.h')].find(
    declares,
  );
  return path && basename(path === CHIP_EQUATES ? CHIP_HEADER : path);
}

export function readSource(path: string): SourceFile {
  const name = displayPath(path);
  return { path, name, lines: (standInFor(path) ?? readText(name, MAX_SOURCE_BYTES)).split('\n') };
}

/** Finds the files that directives name, and reads each of them once. */
export class IncludedFiles {
  private readonly tokensByPath = new Map<string, Token[][]>();
  private readonly found = new Map<string, string | undefined>();

  constructor(
    private readonly includeDirs: readonly string[],
    private readonly diagnostics: Diagnostics,
  ) {}

  get paths(): string[] {
    return [...this.tokensByPath.keys()];
  }

  /** Takes `"name"` or `<name>` from the front of `tokens`, and gives the file's path and the tokens that follow. */
  find(directive: Token, tokens: Token[]): { path: string; rest: Token[] } {
    const [first] = tokens;
    const bracketed = first?.text === '<';
    const last = bracketed ? tokens.findIndex(({ text }) => text === '>') : 0;
    if (bracketed ? last < 0 : first?.kind !== 'string') {
      fail(first ?? directive, 'expected a file name in "quotes" or <angle brackets>');
    }
    const name = spell(tokens.slice(0, last + 1)).slice(1, -1);
    const beside = [dirname(directive.source.path)];
    const searched = [...this.includeDirs, LIBRARY_FOLDER, ...BUNDLED_INCLUDE_DIRS];
    const key = [beside, bracketed, name].join('\n');
    if (!this.found.has(key)) {
      const found = findFile(name, bracketed ? [...searched, ...beside] : [...beside, ...searched]);
      // Programs had an msp50.h of their own before one was bundled.
      this.found.set(key, (found === CHIP_HEADER && findFile(name, beside)) || found);
    }
    const path = this.found.get(key);
    if (!path) this.diagnostics.stop(first, `cannot find ${quote(name)} beside this file or in the include folders`);
    return { path, rest: tokens.slice(last + 1) };
  }

  /** The logical lines of a source, or the labels of a speech file. */
  read(path: string, directive: Token): Token[][] {
    const known = this.tokensByPath.get(path);
    if (known) return known;
    let source: SourceFile;
    try {
      source = readSource(path);
    } catch (error) {
      if (error instanceof InputError) this.diagnostics.stop(directive, error.message);
      throw error;
    }
    if (path === CHIP_EQUATES) source = { ...source, lines: source.lines.map(asDefine) };
    const lines = isSpeechFile(path) ? labelsOf(source) : tokenize(source, this.diagnostics);
    this.tokensByPath.set(path, lines);
    return lines;
  }
}

/** A line of equates as C: conditionals are the same in both languages. */
function asDefine(line: string): string {
  return line.replace(/\s*;.*/, '').replace(/^(\w+)\s+equ\s+(.*)/, '#define $1 ($2)');
}

function labelsOf(source: SourceFile): Token[][] {
  return source.lines.flatMap((content, index): Token[][] => {
    const [, inFirstColumn, beforeColon] = /^(?:([A-Za-z_]\w*)|\s+([A-Za-z_]\w*):)/.exec(content) ?? [];
    const text = inFirstColumn ?? beforeColon;
    if (text === undefined || isReservedName(text)) return [];
    return [[{ kind: 'phrase', text, spaced: true, source, line: index + 1, column: content.indexOf(text) + 1 }]];
  });
}
