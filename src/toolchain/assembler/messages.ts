/** Errors and warnings are collected, so that one run reports them all. */
import { displayPath } from '../../support/display-path.ts';
import { InputError, type Problem } from '../../support/errors.ts';
import { didYouMean } from '../../support/suggest.ts';
import { LIMITS } from '../limits.ts';
import type { Line } from './source.ts';

export interface SourcePosition {
  readonly line: Line;
  readonly column?: number;
}

/** Abandons the line being read; the next line is read as usual. */
export class LineError extends Error {
  constructor(
    readonly column: number,
    message: string,
  ) {
    super(message);
  }
}

interface Message extends SourcePosition {
  readonly text: string;
}

/** Looking for a near name takes a pass over all names, so only the first few errors get one. */
const ERRORS_WITH_SUGGESTIONS = 50;

/** The result of `read`, whose refusal abandons the line. */
export function atColumn<T>(column: number, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new LineError(column, error.message) : error;
  }
}

export function describeLine({ file, line }: Line): string {
  return `${displayPath(file)}:${line}`;
}

export class Messages {
  private readonly errors: Message[] = [];
  private readonly warnings: Message[] = [];

  error({ line, column }: SourcePosition, text: string): void {
    if (this.errors.length === LIMITS.messages) this.stop({ line }, `stopping after ${LIMITS.messages} errors`);
    this.errors.push({ line, column, text });
  }

  warn({ line, column }: SourcePosition, text: string): void {
    if (this.warnings.length < LIMITS.messages) this.warnings.push({ line, column, text: `warning: ${text}` });
  }

  /** Ends the build here, with the errors found so far. */
  stop(position: SourcePosition, text: string): never {
    throw new InputError(this.endingWith(position, text));
  }

  endingWith({ line, column }: SourcePosition, text: string, note?: string): Problem[] {
    return [...inOrder(this.errors), { ...problemOf({ line, column, text }), ...(note && { note }) }];
  }

  suggest(name: string, candidates: Iterable<string>): string {
    return this.errors.length < ERRORS_WITH_SUGGESTIONS ? didYouMean(name, candidates) : '';
  }

  adopt(other: Messages): void {
    for (const error of other.errors) this.error(error, error.text);
    this.warnings.push(...other.warnings.slice(0, LIMITS.messages - this.warnings.length));
  }

  get hasErrors(): boolean {
    return this.errors.length > 0;
  }

  throwIfFailed(): void {
    if (this.hasErrors) throw new InputError(inOrder(this.errors));
  }

  listWarnings(): Problem[] {
    return inOrder(this.warnings);
  }
}

function inOrder(messages: readonly Message[]): Problem[] {
  return messages.toSorted((a, b) => a.line.order - b.line.order || (a.column ?? 0) - (b.column ?? 0)).map(problemOf);
}

function problemOf({ line: { file, line, written, text: excerpt }, column, text }: Message): Problem {
  return {
    file: displayPath(file),
    line,
    column: column ?? Math.max(excerpt.search(/\S/), 0) + 1,
    excerpt,
    ...written,
    message: text,
  };
}
