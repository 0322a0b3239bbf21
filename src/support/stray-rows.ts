/** Finds what looks like a row or an entry of a table, but stands where the reader would pass over it. */
import { CsvError, parse } from 'csv-parse/sync';
import { type Problems, quote } from './problems.ts';

/** A table as its header lays it out. */
export interface Layout {
  file: string;
  delimiter: string;
  /** Whether these cells, in the header's order, look like a row of data rather than prose. */
  isRow(cells: readonly string[]): boolean;
}

/** `x=1` or `load<=60%`, or a list of such. A remark in words has blanks elsewhere. */
const ENTRY = String.raw`[a-z_][\w:@.[\]+-]*\s?(?:[<>!=]=?|[≤≥≠])\s?(?:[^\s;,]+|"[^"]*")`;
const ENTRIES = new RegExp(String.raw`^${ENTRY}(?:[;,]\s?${ENTRY})*;?$`, 'i');
const RELATION = /[=<>≤≥≠]/;

function splitLine(text: string, delimiter: string): string[] {
  try {
    if (text.includes('"')) return parse(text, { delimiter, trim: true, relax_quotes: true })[0] ?? [];
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
  }
  return text.split(delimiter).map((cell) => cell.replaceAll('"', '').trim());
}

/** Quotes make `#` part of the first cell, unless a spreadsheet has put them round every cell of a comment. */
export function isQuotedRow(text: string, { delimiter, isRow }: Layout): boolean {
  const isQuotedComment = /^\s*"#\s/.test(text) && text.includes(`"${delimiter}"`);
  return /^\s*"#/.test(text) && !isQuotedComment && isRow(splitLine(text, delimiter));
}

/** A line that is not read as a row of its own. */
export interface HiddenLine {
  text: string;
  line: number;
  /** The line on which the quote that holds it opens. Without one it is a title or a comment. */
  quotedFrom?: number;
}

/** Looks at the lines that are not rows. `# ` with its blank is how a row is left out on purpose. */
export function checkHiddenLines(lines: readonly HiddenLine[], layout: Layout, problems: Problems): void {
  const { file, delimiter, isRow } = layout;
  const suspects = lines.filter(({ text }) => text.includes(delimiter) && !/^\s*#(?:\s|#|$)/.test(text));
  for (const { text, line, quotedFrom } of suspects) {
    const cells = splitLine(text, delimiter);
    if (!isRow(cells)) continue;
    if (quotedFrom !== undefined) {
      problems.add({
        file,
        line,
        message: `this row is inside a quote that opens on line ${quotedFrom}; close it there`,
      });
    } else if (!cells[0].startsWith('#') || isQuotedRow(text, layout)) {
      problems.add({
        file,
        line,
        message: 'this row stands above the header, where it would not be read; move it below',
      });
    } else {
      const advice = 'to use it put quotes round its first cell only, and to leave it out start it with "# "';
      problems.warn({ file, line, message: `the row ${quote(cells[0])} is skipped as a comment; ${advice}` });
    }
  }
}

/** A cell that may have been meant as the rest of the one to its left. */
interface Cell {
  line: number;
  /** The whole line, as it was written. */
  source: string;
  heading: string;
  /** `free` takes any text, as tags do, and `parsed` would give the text another meaning. */
  kind: 'remark' | 'free' | 'parsed';
  text: string;
  /** The cell to its left. */
  previous: string;
  /** The column to its left would take the text as further entries. */
  continues: boolean;
}

export function checkSpill(cell: Cell, { file, delimiter }: Layout, problems: Problems): void {
  const { line, source, heading, kind, text, previous, continues } = cell;
  const follows = (joint: string): boolean => source.includes(previous + joint + text);
  const where = `${quote(text)} stands under ${quote(heading)}`;
  const advice = `put quotes round a cell that holds ${quote(delimiter)}`;
  const doubt = (): void =>
    problems.warn({ file, line, message: `${where}, apart from ${quote(previous)}; ${advice}` });
  if (kind === 'parsed') {
    // People put a blank between entries. It is a sign only in a row that has none between its other cells.
    const isTight = (piece: string, index: number): boolean => index > 0 && /^\S/.test(piece);
    if (continues && follows(`${delimiter} `) && source.split(delimiter).some(isTight)) doubt();
    return;
  }
  if (/[=<>]\s?-?[1-9]\d{0,2}$/.test(previous) && /^\d{3}$/.test(text) && follows(',')) doubt();
  if (!continues && !ENTRIES.test(text)) return;
  // A tag such as `priority=1` may follow a comma, but a spreadsheet puts no blank before it.
  const joints = delimiter === ';' ? [';', '; '] : delimiter === ',' ? [', ', ...(kind === 'remark' ? [','] : [])] : [];
  const unchecked = `${where}, where nothing checks it`;
  const isUnquoted = joints.some((joint) => source.includes(joint + text));
  if (isUnquoted && RELATION.test(previous)) {
    problems.add({ file, line, message: `${unchecked}; ${advice}` });
  } else if (isUnquoted && continues && previous !== '') {
    doubt();
  } else if (kind === 'remark') {
    problems.warn({ file, line, message: `${unchecked}; move it, or put it in words` });
  }
}
