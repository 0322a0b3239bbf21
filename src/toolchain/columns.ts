/** Plain-text tables, for listings and maps. */
import { hex } from '../isa/memory-map.ts';

/** Hexadecimal without its `0x`, for a column of its own. */
export function hexDigits(value: number, digits: number): string {
  return hex(value, digits).slice(2);
}

/** One long cell is left to stick out, and does not widen every row. */
const WIDEST_COLUMN = 48;

/** Pads rows into columns. `alignment` has an `l` or `r` for each. */
export function formatColumns(rows: readonly (readonly string[])[], alignment: string): string[] {
  const widths = [...alignment].map((_, column) =>
    rows.reduce((width, row) => Math.max(width, Math.min(row[column]?.length ?? 0, WIDEST_COLUMN)), 0),
  );
  const pad = (cell: string, column: number): string =>
    alignment[column] === 'r' ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}
