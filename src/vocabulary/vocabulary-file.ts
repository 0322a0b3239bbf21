/** The vocabulary as CSV: reading its cells, and writing them so that a spreadsheet leaves them as they are. */

import { dirname, isAbsolute, join, relative } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import { portablePath } from '../support/portable-path.ts';
import type { Origin, Problems } from '../support/problems.ts';
import { parseTable, type TableFormat } from '../support/table.ts';
import { readText } from '../support/text.ts';
import { RECORDING_FILE } from './recordings.ts';
import { type Cells, COLUMNS } from './row.ts';

const MAX_FILE_BYTES = 1 << 25;
const FORMAT: TableFormat = {
  columns: COLUMNS,
  required: [],
  oneOf: ['file', 'text'],
  maxRows: 100_000,
  isRow: ({ label = '', file = '', text }) =>
    RECORDING_FILE.test(file) || (/^#?\w+$/.test(label) && text !== undefined),
};

const WRITTEN_COLUMNS = [...COLUMNS, 'notes'] as const;
/** The others hold numbers and keywords, which a spreadsheet may read as it likes. */
const PROSE_COLUMNS = ['label', 'file', 'from', 'to', 'text', 'voice', 'notes'] as const;
const MONTH = '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*';
/** What a spreadsheet would take for a formula, a number, a date or a truth value. An apostrophe in front stops that. */
const NOT_TEXT = new RegExp(
  `^'*(?:[=+\\-@]|(?:true|false)$|(?:${MONTH} ?)?[$€£(]?\\.?\\d[\\d.,:/ %)-]*(?:e[+-]?\\d+|[ap]m|${MONTH})?$)`,
  'i',
);

/** Excel needs the mark to take a file for UTF-8. */
export const CSV_HEADER = `\uFEFF${WRITTEN_COLUMNS.join(',')}\r\n`;

export interface WrittenRow {
  cells: Cells;
  origin: Origin;
}

function mapProse(cells: Cells, convert: (text: string) => string): Cells {
  const converted = { ...cells };
  for (const column of PROSE_COLUMNS) if (cells[column]) converted[column] = convert(cells[column]);
  return converted;
}

export function readVocabularyFile(file: string, problems: Problems): WrittenRow[] {
  const before = problems.count;
  const rows = parseTable(readText(file, MAX_FILE_BYTES, problems), file, FORMAT, problems);
  if (rows.length === 0 && problems.count === before)
    problems.add({ file, message: 'it has no phrases; add a row for each' });
  return rows.map(({ line, cells: written, notes }) => {
    const cells = mapProse({ ...written, notes }, (text) => (NOT_TEXT.test(text) ? text.replace(/^'/, '') : text));
    const path = cells.file?.replaceAll('\\', '/');
    if (path !== undefined) cells.file = isAbsolute(path) ? path : join(dirname(file), path);
    return { cells, origin: { file, line } };
  });
}

/** The path of `file` from `folder`, the same on every system. */
export function portablePathFrom(folder: string, file: string): string {
  return portablePath(relative(folder, file));
}

/** A line of a vocabulary file that lies in `folder`. */
export function formatRow(cells: Cells, folder: string): string {
  const file = cells.file && portablePathFrom(folder, cells.file);
  const written = mapProse({ ...cells, file }, (text) => (NOT_TEXT.test(text) ? `'${text}` : text));
  // A spreadsheet in another country splits at semicolons.
  const options = { record_delimiter: 'windows', quoted_match: /[;\t\n\r]/ };
  return stringify([WRITTEN_COLUMNS.map((column) => written[column] ?? '')], options);
}

/** The line in three pieces, so that a page can put another coder and bit rate in the middle. */
export function formatAroundCoding(cells: Cells, folder: string): Record<'before' | 'coding' | 'after', string> {
  // No cell that has been read holds this character.
  const [before, after] = formatRow({ ...cells, coder: '\0', bitrate: '' }, folder).split('\0,');
  return { before, coding: `${cells.coder ?? ''},${cells.bitrate ?? ''}`, after };
}
