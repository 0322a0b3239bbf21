/** Source files and their lines, as the assembler reads them. */
import { displayPath } from '../../support/display-path.ts';
import { InputError } from '../../support/errors.ts';
import { readText } from '../../support/text.ts';
import { standInFor } from '../files/stand-in.ts';
import { LIMITS } from '../limits.ts';

export interface Origin {
  readonly file: string;
  readonly line: number;
  /** What a message shows in place of a line that a compiler made. */
  readonly written?: { readonly excerpt: string; readonly column: number };
}

export interface Source {
  /** An absolute path. */
  readonly path: string;
  readonly lines: readonly string[];
  /** In characters. */
  readonly size: number;
  /** For a compiler's output: where each line came from. */
  readonly origins?: readonly Origin[];
}

/** One reading of one line. `file` and `line` say where its author wrote it, which for compiled code is in C--. */
export interface Line extends Origin {
  readonly text: string;
  /** Its place among all the lines of the build, which puts messages in order. */
  readonly order: number;
}

export function sourceOf(path: string, text: string, origins?: readonly Origin[]): Source {
  const lines = text.split('\n', LIMITS.sourceLines + 2);
  if (lines.at(-1) === '') lines.pop();
  if (lines.length > LIMITS.sourceLines) {
    throw new InputError({
      file: displayPath(path),
      message: `it has more than ${LIMITS.sourceLines} lines, the limit`,
    });
  }
  return { path, lines, size: text.length, origins };
}

/** Reads each file of a build once, and remembers which were read. */
export class SourceReader {
  private readonly sources = new Map<string, Source>();

  get paths(): string[] {
    return [...this.sources.keys()];
  }

  hasRead(path: string): boolean {
    return this.sources.has(path);
  }

  read(path: string): Source {
    let source = this.sources.get(path);
    if (!source) {
      const file = displayPath(path);
      const text = standInFor(path) ?? readText(file, LIMITS.sourceBytes);
      if (text.includes('\0')) throw new InputError({ file, message: 'it is a binary file, not assembly source' });
      source = sourceOf(path, text);
      this.sources.set(path, source);
    }
    return source;
  }
}
