/** Reads CSV as spreadsheets and people write it. Suites and stimulus files share this. */
import { CsvError, type Info, parse } from 'csv-parse/sync';
import { InputError } from './errors.ts';
import { accepts, type Problems, quote } from './problems.ts';
import { checkHiddenLines, checkSpill, type HiddenLine, isQuotedRow, type Layout } from './stray-rows.ts';
import { didYouMean } from './suggest.ts';

export interface TableFormat {
  columns: readonly string[];
  required: readonly string[];
  /** The header needs at least one of these too. */
  oneOf?: readonly string[];
  /** Columns that take any text, so that an entry which slips into one is not refused by its parser. */
  freeText?: readonly string[];
  /** For columns of entries: reads a cell, or throws. It tells an entry that has slipped into the next column. */
  lists?: Partial<Record<string, (cell: string) => unknown>>;
  maxRows: number;
  /** Tells a row of data from prose, so that one in a title, a comment or a quote can be reported. */
  isRow?(cells: Row['cells']): boolean;
}

export interface Row {
  line: number;
  /** The cells that are not empty, trimmed, by the name of their column. */
  cells: Record<string, string>;
  /** What its columns of remarks hold. */
  notes?: string;
}

interface Header {
  /** Where its line starts in the text. */
  offset: number;
  line: number;
  delimiter: string;
}

interface CsvRecord {
  line: number;
  lastLine: number;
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
function findHeader(text: string, { columns, required, oneOf }: TableFormat): Header | undefined {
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
      const isNamed = (column: string): boolean => named.includes(column);
      if (required.every(isNamed) && (oneOf?.some(isNamed) ?? true)) return { offset, line, delimiter };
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
    if (cells.every((cell) => cell === '')) return;
    const line = header.line + lines - record.join('').split('\n').length;
    records.push({ line, lastLine: header.line + lines - 1, cells });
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
  const { oneOf } = format;
  if (!oneOf || oneOf.some((column) => named.has(column))) return missing.length === 0 ? columns : undefined;
  problems.add({ file, line, message: `the header needs a ${oneOf.map(quote).join(' or a ')} column` });
  return undefined;
}

/** The lines of the file that are neither the header nor the start of a row. */
function hiddenLines(lines: readonly string[], read: readonly CsvRecord[], all: readonly CsvRecord[]): HiddenLine[] {
  const starts = new Set(read.map(({ line }) => line));
  const quotes = new Map<number, number>();
  for (const { line, lastLine } of all) for (let inner = line + 1; inner <= lastLine; inner++) quotes.set(inner, line);
  return lines.flatMap((text, index) =>
    starts.has(index + 1) ? [] : { text, line: index + 1, quotedFrom: quotes.get(index + 1) },
  );
}

/** The rows that can be read. Every input error and warning goes to `problems`. */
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
    const example = [...format.required, ...(format.oneOf ?? [])].join(',');
    problems.add({ file, line: 1, message: `no header; the file should start with "${example}"` });
  }
  const columns = headings && nameColumns(headings, file, format, problems);
  if (header === undefined || columns === undefined) return [];

  const { delimiter } = header;
  const byColumn = (cells: readonly string[]): Row['cells'] =>
    Object.fromEntries(columns.flatMap((column, index) => (column && cells[index] ? [[column, cells[index]]] : [])));
  const layout: Layout = { file, delimiter, isRow: (cells) => format.isRow?.(byColumn(cells)) ?? false };
  const lines = text.slice(0, endOfContent(text, delimiter)).split('\n');
  const read = records.filter(({ line, cells }) => !cells[0].startsWith('#') || isQuotedRow(lines[line - 1], layout));
  checkHiddenLines(hiddenLines(lines, [headings, ...read], [headings, ...records]), layout, problems);

  const isRemark = headings.cells.map((heading) => findColumn(heading, REMARK_COLUMNS) !== undefined);
  return read.flatMap(({ line, cells }) => {
    const stray = cells.find((cell, index) => cell !== '' && !headings.cells[index]);
    if (stray !== undefined) {
      const advice = `put quotes round a cell that holds ${delimiter === '\t' ? 'a tab' : quote(delimiter)}`;
      problems.add({ file, line, message: `${quote(stray)} stands under no column; ${advice}` });
      return [];
    }
    for (const [index, text] of cells.entries()) {
      if (text === '') continue;
      const kind = isRemark[index] ? 'remark' : format.freeText?.includes(columns[index] ?? '') ? 'free' : 'parsed';
      const readList = format.lists?.[columns[index - 1] ?? ''];
      const continues = readList !== undefined && accepts(() => readList(text));
      const where = { line, source: lines[line - 1], heading: headings.cells[index], kind } as const;
      checkSpill({ ...where, text, previous: cells[index - 1] ?? '', continues }, layout, problems);
    }
    const notes = cells.filter((cell, index) => isRemark[index] && cell !== '').join('; ');
    return { line, cells: byColumn(cells), ...(notes && { notes }) };
  });
}
