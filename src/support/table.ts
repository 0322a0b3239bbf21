/** Reads CSV as spreadsheets and people write it. Suites and stimulus files share this. */
import { CsvError, type Info, parse } from 'csv-parse/sync';
import { InputError } from './errors.ts';
import { type Problems, quote } from './problems.ts';
import { didYouMean } from './suggest.ts';

export interface TableFormat {
  columns: readonly string[];
  required: readonly string[];
  maxRows: number;
}

export interface Row {
  line: number;
  /** The cells that are not empty, trimmed, by the name of their column. */
  cells: Record<string, string>;
}

interface Header {
  /** Where its line starts in the text. */
  offset: number;
  line: number;
  delimiter: string;
}

interface CsvRecord {
  line: number;
  cells: string[];
}

/** Columns for people to read, which any table may have. */
const REMARK_COLUMNS = ['note', 'notes', 'comment', 'comments', 'remark', 'remarks', 'description'];
const DELIMITERS = [',', ';', '\t', '|'];
const MAX_ROW_CHARACTERS = 65_536;
const ROW_TOO_LONG = `the row has more than ${MAX_ROW_CHARACTERS} characters`;
const MAX_TITLE_LINES = 100;

/** `Sample Rate`, `sample-rate` and `SampleRate` are all `sample_rate`. */
function findColumn(heading: string, columns: readonly string[]): string | undefined {
  const squeeze = (name: string): string => name.toLowerCase().replace(/[\s"_-]/g, '');
  const wanted = squeeze(heading);
  return columns.find((column) => squeeze(column) === wanted);
}

/** The header is the first line that names every required column, or failing that the line that names most. */
function findHeader(text: string, { columns, required }: TableFormat): Header | undefined {
  let delimiters = DELIMITERS;
  let best: Header | undefined;
  let bestCount = 0;
  let titleLines = 0;
  for (let offset = 0, line = 1, end = 0; offset < text.length; offset = end + 1, line++) {
    end = text.indexOf('\n', offset);
    if (end < 0) end = text.length;
    const content = text.slice(offset, Math.min(end, offset + MAX_ROW_CHARACTERS));
    if (/^\s*(?:"?#|$)/.test(content)) continue;
    if (++titleLines > MAX_TITLE_LINES) break;
    const declared = /^"?sep=([^\w"#])/i.exec(content);
    if (declared) delimiters = [declared[1]];
    for (const delimiter of delimiters) {
      const named = content.split(delimiter, MAX_TITLE_LINES).flatMap((heading) => findColumn(heading, columns) ?? []);
      if (required.every((column) => named.includes(column))) return { offset, line, delimiter };
      if (named.length > bestCount) [best, bestCount] = [{ offset, line, delimiter }, named.length];
    }
  }
  return best;
}

/** A quick look, so that a file past the limits is not parsed first. Empty rows and comments count as rows. */
function checkSize(body: string, file: string, firstLine: number, maxRows: number): void {
  for (let start = 0, row = 0; start < body.length; row++) {
    const end = body.indexOf('\n', start) + 1 || body.length;
    const line = firstLine + row;
    if (end - start > MAX_ROW_CHARACTERS) throw new InputError({ file, line, message: ROW_TOO_LONG });
    if (row > maxRows) throw new InputError({ file, line, message: `the limit is ${maxRows} rows; split the file` });
    start = end;
  }
}

/** A spreadsheet may end a file with a million rows of bare delimiters, which would be slow to parse. */
function endOfContent(text: string, delimiter: string): number {
  let end = text.length;
  while (text[end - 1] === delimiter || text[end - 1] === '\n') end--;
  return end;
}

function readRecords(text: string, file: string, header: Header, maxRows: number): CsvRecord[] {
  const body = text.slice(header.offset, endOfContent(text, header.delimiter));
  checkSize(body, file, header.line, maxRows);
  const records: CsvRecord[] = [];
  let linesRead = 0;
  const keep = (record: string[], { lines }: Info): undefined => {
    linesRead = lines;
    const cells = record.map((cell) => cell.trim());
    if (cells.every((cell) => cell === '') || cells[0].startsWith('#')) return;
    const line = header.line + lines - record.join('').split('\n').length;
    records.push({ line, cells });
  };
  try {
    parse(body, {
      delimiter: header.delimiter,
      record_delimiter: '\n',
      comment: '#',
      comment_no_infix: true,
      ltrim: true,
      relax_quotes: true,
      relax_column_count: true,
      skip_empty_lines: true,
      max_record_size: MAX_ROW_CHARACTERS,
      on_record: keep,
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const lines = body.split('\n');
    const broken = lines.findIndex((content, index) => index >= linesRead && !/^\s*(?:#|$)/.test(content));
    const message =
      error.code === 'CSV_MAX_RECORD_SIZE'
        ? `${ROW_TOO_LONG}; is a closing quote missing?`
        : 'a quote opens on this row and never closes';
    throw new InputError({ file, line: header.line + Math.max(broken, 0), message });
  }
  return records;
}

/** The column of each heading, with gaps for cells to pass over. Nothing if a required one is missing. */
function nameColumns(
  { line, cells }: CsvRecord,
  file: string,
  format: TableFormat,
  problems: Problems,
): (string | undefined)[] | undefined {
  const named = new Set<string>();
  const columns = cells.map((heading): string | undefined => {
    if (heading === '' || findColumn(heading, REMARK_COLUMNS)) return undefined;
    const column = findColumn(heading, format.columns);
    if (column === undefined) {
      const advice = didYouMean(heading, format.columns) || `; the columns are ${format.columns.join(', ')} and notes`;
      problems.add({ file, line, message: `unknown column ${quote(heading)}${advice}` });
    } else if (named.has(column)) {
      problems.add({ file, line, message: `the column "${column}" appears twice; keep one` });
    } else {
      named.add(column);
    }
    return column;
  });
  const missing = format.required.filter((column) => !named.has(column));
  for (const column of missing) problems.add({ file, line, message: `the header needs a "${column}" column` });
  return missing.length === 0 ? columns : undefined;
}

/** The rows that can be read. Every fault goes to `problems`. */
export function parseTable(text: string, file: string, format: TableFormat, problems: Problems): Row[] {
  if (text.includes('\0')) {
    const advice = /^PK|^ÐÏ/.test(text)
      ? 'a spreadsheet workbook; save it as CSV'
      : 'not a text file; it should be CSV';
    problems.add({ file, message: `it is ${advice}` });
    return [];
  }
  const header = findHeader(text, format);
  const [headings, ...records] =
    (header && problems.attempt(() => readRecords(text, file, header, format.maxRows))) ?? [];
  if (header === undefined) {
    problems.add({ file, line: 1, message: `no header; the file should start with "${format.required.join(',')}"` });
  }
  const columns = headings && nameColumns(headings, file, format, problems);
  if (header === undefined || columns === undefined) return [];

  const rows: Row[] = [];
  for (const { line, cells } of records) {
    const stray = cells.find((cell, index) => cell !== '' && !headings.cells[index]);
    if (stray !== undefined) {
      const delimiter = header.delimiter === '\t' ? 'a tab' : quote(header.delimiter);
      const message = `${quote(stray)} stands under no column; put quotes round a cell that holds ${delimiter}`;
      problems.add({ file, line, message });
      continue;
    }
    const row: Row = { line, cells: {} };
    for (const [index, column] of columns.entries()) if (column && cells[index]) row.cells[column] = cells[index];
    rows.push(row);
  }
  return rows;
}
