/** The `expect` column of a stimulus file, which is judged at the time of its row. */
import { type Machine, TICKS_PER_SECOND, toTicks } from '../chip/index.ts';
import { formatDuration } from '../support/duration.ts';
import type { Problems } from '../support/problems.ts';
import { bindExpectation, type Subjects } from './expect.ts';
import { formatSeconds } from './outcome.ts';
import type { Stimulus } from './stimulus-file.ts';

/** Limits of a run, in cycles and in ticks. */
interface Moment {
  maxCycles: number;
  untilTime: number;
}

interface Row {
  at: number;
  /** Such as `keys.csv:5: at 1.5 s`. */
  heading: string;
  judges: (() => string | undefined)[];
}

export class TimedExpectations {
  readonly failures: string[] = [];
  /** How many entries the file has. */
  readonly count: number = 0;
  /** The rows that are still to be judged, last first. */
  private readonly waiting: Record<keyof Moment, Row[]> = { maxCycles: [], untilTime: [] };
  private readonly machine: Machine;

  constructor(subjects: Subjects, problems: Problems, stimulus?: Stimulus) {
    this.machine = subjects.machine;
    const { file, checks = [] } = stimulus ?? {};
    for (const { line, time, expect } of checks) {
      const judges = expect.flatMap(
        (entry) =>
          problems.attempt(() => bindExpectation(entry, subjects), { file, line }, `expect ${entry.text}`) ?? [],
      );
      const row = { heading: `${file}:${line}: at ${formatDuration(time)}`, judges };
      if ('cycles' in time) this.waiting.maxCycles.push({ ...row, at: time.cycles });
      else this.waiting.untilTime.push({ ...row, at: toTicks(time.seconds) });
      this.count += judges.length;
    }
    for (const rows of Object.values(this.waiting)) rows.sort((a, b) => a.at - b.at).reverse();
  }

  /** Where the run must pause next. It pauses between instructions, since only there is all of the chip's state current. */
  get next(): Moment {
    const first = (rows: Row[]): number => rows.at(-1)?.at ?? Number.POSITIVE_INFINITY;
    return { maxCycles: first(this.waiting.maxCycles), untilTime: first(this.waiting.untilTime) };
  }

  /** Judges the rows whose time has come. */
  judgeDue(): void {
    const { machine, waiting } = this;
    for (const [rows, now] of [
      [waiting.maxCycles, machine.cycles],
      [waiting.untilTime, machine.time],
    ] as const) {
      for (let row = rows.at(-1); row && row.at <= now; row = rows.at(-1)) {
        rows.pop();
        for (const failure of row.judges.flatMap((judge) => judge() ?? []))
          this.failures.push(`${row.heading}, ${failure}`);
      }
    }
  }

  /** The failure of a run that has ended too soon, if it has. */
  get unjudged(): string | undefined {
    const rows = [...this.waiting.maxCycles, ...this.waiting.untilTime];
    const first = rows.at(-1);
    if (!first) return undefined;
    const others = rows.length === 1 ? '' : ` and ${rows.length - 1} more`;
    const end = formatSeconds(this.machine.time / TICKS_PER_SECOND);
    return `${first.heading}, this row${others} could not be judged, since the run ended at ${end}`;
  }
}
