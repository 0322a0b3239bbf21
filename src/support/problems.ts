import { formatProblem, InputError, type Problem } from './errors.ts';

/** Where a value came from. Options of the command line have no part of it. */
export type Origin = Omit<Problem, 'message'>;

/** More than anyone reads: a file with so many faults is not what it was taken for. */
const MAX_PROBLEMS = 1000;
const MAX_QUOTED = 60;

/** A piece of input as a message shows it: quoted, short and on one line. */
export function quote(text: string): string {
  const shown = text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text;
  return `"${shown.replace(/\p{Cc}/gu, ' ')}"`;
}

/** Gathers input errors, so that the user gets all of them at once, and each only once. */
export class Problems {
  /** What is worth saying about input that can still be used. Each message starts with `warning:`. */
  readonly warnings: Problem[] = [];
  private readonly found = new Map<string, Problem>();

  get count(): number {
    return this.found.size;
  }

  get list(): Problem[] {
    return [...this.found.values()];
  }

  /** Adds a problem. One that has no line of its own is put at `origin`, under the heading `topic`. */
  add(problem: Problem, origin: Origin = {}, topic?: string): void {
    let located = problem;
    if (problem.line === undefined) {
      const text = formatProblem(problem);
      if (topic !== undefined) located = { ...origin, message: `${topic}: ${text}` };
      else if (origin.file !== undefined) located = { ...origin, message: text };
    }
    this.found.set(formatProblem(located), located);
    if (this.found.size >= MAX_PROBLEMS) {
      throw new InputError([...this.list, { message: `stopped after ${MAX_PROBLEMS} faults` }]);
    }
  }

  warn(problem: Problem): void {
    this.warnings.push({ ...problem, message: `warning: ${problem.message}` });
  }

  /** The result of `action`, or nothing if it refuses its input. */
  attempt<T>(action: () => T, origin: Origin = {}, topic?: string): T | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      for (const problem of error.problems) this.add(problem, origin, topic);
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

/** Like `map`, but tries every item before it throws their errors together. */
export function mapAll<Item, Result>(items: readonly Item[], convert: (item: Item) => Result): Result[] {
  return gather((problems) => items.map((item) => problems.attempt(() => convert(item)) as Result));
}

/** The result of `read`, unless it reports any problem: then all of them are thrown together. */
export function gather<T>(read: (problems: Problems) => T): T {
  const problems = new Problems();
  const result = read(problems);
  problems.throwIfAny();
  return result;
}

/** Whether `read` takes its input. */
export function accepts(read: () => unknown): boolean {
  const problems = new Problems();
  problems.attempt(read);
  return problems.count === 0;
}

/** The result of `read`. A refusal is put under the name of the option whose value it was reading. */
export function forOption<T>(option: string, read: () => T): T {
  return gather((problems) => problems.attempt(read, {}, `--${option}`) as T);
}
