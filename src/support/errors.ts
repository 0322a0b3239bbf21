/** Something wrong with a file or an argument, and where it stands. Lines and columns count from 1. */
export interface Problem {
  message: string;
  file?: string;
  line?: number;
  column?: number;
  /** The text of the line, shown with a caret under `column`. */
  excerpt?: string;
  /** Shown last, on a line of its own. */
  note?: string;
}

/** Bad input: the command prints every problem, without a stack trace, and exits with status 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly problems: readonly Problem[];

  constructor(problems: string | Problem | readonly Problem[]) {
    const list = typeof problems === 'string' ? [{ message: problems }] : [problems].flat();
    super(list.map(formatProblem).join('\n'));
    this.problems = list;
  }
}

const EXCERPT_WIDTH = 120;

/** `file:line: message`, then the line, a caret and a note when they are known. */
export function formatProblem(problem: Problem): string {
  return problem.note === undefined ? withExcerpt(problem) : `${withExcerpt(problem)}\n  ${problem.note}`;
}

function withExcerpt({ message, file, line, column, excerpt }: Problem): string {
  const place = [file, line].filter((part) => part !== undefined).join(':');
  const heading = place ? `${place}: ${message}` : message;
  if (excerpt === undefined) return heading;
  const caret = (column ?? 1) - 1;
  const start = caret < EXCERPT_WIDTH ? 0 : caret - EXCERPT_WIDTH / 2;
  const shown = excerpt.slice(start, start + EXCERPT_WIDTH).replace(/[^\P{Cc}\t]/gu, '\uFFFD');
  if (column === undefined) return `${heading}\n    ${shown}`;
  const indent = shown.slice(0, caret - start).replace(/[^\t]/g, ' ');
  return `${heading}\n    ${shown}\n    ${indent}^`;
}
