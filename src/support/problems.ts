import { formatProblem, InputError, type Problem } from './errors.ts';

/** The row that a value came from. Options of the command line have neither part. */
export type Place = Pick<Problem, 'file' | 'line'>;

/** More than anyone reads: a file with so many faults is not what it was taken for. */
const MAX_PROBLEMS = 1000;
const MAX_QUOTED = 60;

/** A piece of input as a message shows it: quoted, short and on one line. */
export function quote(text: string): string {
  const shown = text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text;
  return `"${shown.replace(/\p{Cc}/gu, ' ')}"`;
}

/** Gathers faults, so that the user gets all of them at once, and each only once. */
export class Problems {
  private readonly found = new Map<string, Problem>();

  get list(): Problem[] {
    return [...this.found.values()];
  }

  /** Adds a problem. One that has no line of its own is put at `place`, under the heading `topic`. */
  add(problem: Problem, place: Place = {}, topic?: string): void {
    let located = problem;
    if (problem.line === undefined) {
      const text = formatProblem(problem);
      if (topic !== undefined) located = { ...place, message: `${topic}: ${text}` };
      else if (place.file !== undefined) located = { ...place, message: text };
    }
    this.found.set(formatProblem(located), located);
    if (this.found.size >= MAX_PROBLEMS) {
      throw new InputError([...this.list, { message: `stopped after ${MAX_PROBLEMS} faults` }]);
    }
  }

  /** The result of `action`, or nothing if it refuses its input. */
  attempt<T>(action: () => T, place: Place = {}, topic?: string): T | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      for (const problem of error.problems) this.add(problem, place, topic);
      return undefined;
    }
  }

  throwIfAny(): void {
    if (this.found.size > 0) throw this.toError();
  }

  /** All that was found, file by file and line by line. */
  toError(): InputError {
    const files = [...new Set(this.list.map(({ file }) => file))];
    const order = (a: Problem, b: Problem): number =>
      files.indexOf(a.file) - files.indexOf(b.file) || (a.line ?? 0) - (b.line ?? 0);
    return new InputError(this.list.sort(order));
  }
}

/** Like `map`, but tries every item before it throws their faults together. */
export function mapAll<Item, Result>(items: readonly Item[], convert: (item: Item) => Result): Result[] {
  const problems = new Problems();
  const results = items.map((item) => problems.attempt(() => convert(item)));
  problems.throwIfAny();
  return results as Result[];
}
