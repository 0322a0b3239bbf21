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
const ENTRY = String.raw`[a-z_][\w:[\]+-]*\s?(?:[<>!=]=?|[≤≥≠])\s?(?:[^\s;,]+|"[^"]*")`;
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

/** A cell under a heading that takes any text. */
interface FreeCell {
  line: number;
  /** The whole line, as it was written. */
  source: string;
  heading: string;
  text: string;
  /** The cell to its left. */
  previous: string;
  isRemark: boolean;
}

export function checkFreeCell(cell: FreeCell, { file, delimiter }: Layout, problems: Problems): void {
  const { line, source, heading, text, previous, isRemark } = cell;
  if (!ENTRIES.test(text)) return;
  // A tag such as `priority=1` may follow a comma, but a spreadsheet puts no blank before it.
  const joints = delimiter === ';' ? [';', '; '] : delimiter === ',' ? [', ', ...(isRemark ? [','] : [])] : [];
  const unchecked = `${quote(text)} stands under ${quote(heading)}, where nothing checks it`;
  if (RELATION.test(previous) && joints.some((joint) => source.includes(joint + text))) {
    problems.add({ file, line, message: `${unchecked}; put quotes round a cell that holds ${quote(delimiter)}` });
  } else if (isRemark) {
    problems.warn({ file, line, message: `${unchecked}; move it, or put it in words` });
  }
}
