import { InputError, type Problem } from '../../support/errors.ts';
import { MAX_ERRORS } from './limits.ts';

export interface SourceFile {
  /** Absolute. */
  path: string;
  /** As messages show it. */
  name: string;
  lines: readonly string[];
}

export interface Position {
  source: SourceFile;
  line: number;
  column: number;
}

/** Abandons the directive, declaration or statement at hand. `Diagnostics.attempt` records it, and work goes on. */
class Mistake extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

function problemAt({ source, line, column }: Position, message: string): Problem {
  return { file: source.name, line, column, excerpt: source.lines[line - 1], message };
}

export function fail(at: Position, message: string): never {
  throw new Mistake(problemAt(at, message));
}

export function describePosition({ source, line }: Position): string {
  return `${source.name}:${line}`;
}

/** The errors and warnings of one compilation. */
export class Diagnostics {
  readonly warnings: Problem[] = [];
  private readonly errors: Problem[] = [];

  warn(at: Position, message: string): void {
    if (this.warnings.length < MAX_ERRORS) this.warnings.push(problemAt(at, `warning: ${message}`));
  }

  error(at: Position, message: string): void {
    this.record(problemAt(at, message));
  }

  /** An error after which nothing more can be learnt. */
  stop(at: Position, message: string): never {
    throw new InputError([...this.errors, problemAt(at, message)]);
  }

  /** Gives the result of `work`, or nothing if it called `fail`. */
  attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      this.record(error.problem);
      return undefined;
    }
  }

  /** Runs a stage of the compiler. The next one would only echo its errors, so any error ends the compilation here. */
  stage<T>(work: () => T): T {
    const result = this.attempt(work);
    if (this.errors.length > 0) throw new InputError(this.errors);
    return result as T;
  }

  private record(problem: Problem): void {
    const last = this.errors.at(-1);
    if (last && last.file === problem.file && last.line === problem.line && last.column === problem.column) return;
    if (this.errors.length === MAX_ERRORS) {
      const { file, line } = problem;
      throw new InputError([...this.errors, { file, line, message: `stopping after ${MAX_ERRORS} errors` }]);
    }
    this.errors.push(problem);
  }
}
