/** What somebody did in a live run, as a stimulus file and the row of a suite that repeats it. */
import { hex } from '../isa/memory-map.ts';
import type { LiveRun } from './live-run.ts';

export interface SavedTest {
  stimulusFile: string;
  stimulus: string;
  /** The suite's header and the row. */
  suite: string;
}

function csv(rows: readonly (string | number)[][]): string {
  const quoted = (cell: string): string => (/[",;\n]|^#/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return rows.map((row) => `${row.map((cell) => quoted(String(cell))).join(',')}\n`).join('');
}

/** `cells` set the chip up as the live run had it. */
export function saveTest(run: LiveRun, name: string, cells: Readonly<Record<string, string>>): SavedTest {
  const events = run.events.map(({ milliseconds, pin, level }) => [`${milliseconds}ms`, pin, level]);
  const labels = run.chip.said.flatMap(({ label }) => label ?? []);
  const row = {
    name,
    ...cells,
    stimulus: `${name}.csv`,
    duration: `${run.milliseconds}ms`,
    expect: `said=${labels.join(' ') || 'none'}`,
    notes: `The samples had the CRC-32 ${hex(run.checksum, 8)} on the page`,
  };
  return {
    stimulusFile: row.stimulus,
    stimulus: csv([['time', 'pin', 'level'], ...events]),
    suite: csv([Object.keys(row), Object.values(row)]),
  };
}
