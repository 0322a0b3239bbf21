/** Which lines of assembly and C-- ran, and which ways their branches went. */

import type { Machine } from '../chip/index.ts';
import { type InstructionCounts, isConditional } from '../chip/instruction-counts.ts';
import { displayPath } from '../support/display-path.ts';
import type { Firmware } from '../toolchain/index.ts';
import { codeOf } from './code.ts';
import { counted, grouped, percent } from './names.ts';

export interface LineCoverage {
  hits: number;
  /** For each conditional jump or call of the line: the times that it was taken, then the times that it was not. */
  branches: number[];
}

/** By absolute path and line number. Plain data, so that a worker can post it. */
export type Coverage = Map<string, Map<number, LineCoverage>>;

export function emptyCoverage(): Coverage {
  return new Map();
}

export class CoverageRecorder {
  private readonly counts: InstructionCounts;

  constructor(
    machine: Machine,
    private readonly firmware: Firmware,
  ) {
    this.counts = machine.countInstructions();
  }

  /** A line of several instructions, as in C--, counts as often as the one that ran most. */
  get coverage(): Coverage {
    const { runs, taken } = this.counts;
    const coverage = emptyCoverage();
    for (const { address, instruction, source } of codeOf(this.firmware)) {
      const line = lineIn(coverage, source.file, source.line);
      line.hits = Math.max(line.hits, runs[address]);
      if (instruction && isConditional(instruction)) line.branches.push(taken[address], runs[address] - taken[address]);
    }
    return coverage;
  }
}

function lineIn(coverage: Coverage, file: string, number: number): LineCoverage {
  const lines = coverage.get(file) ?? new Map<number, LineCoverage>();
  const line = lines.get(number) ?? { hits: 0, branches: [] };
  coverage.set(file, lines.set(number, line));
  return line;
}

/** Adds `part` to `total`. The order in which parts are added makes no difference. */
export function addCoverage(total: Coverage, part: Coverage): void {
  for (const [file, lines] of part) {
    for (const [number, { hits, branches }] of lines) {
      const line = lineIn(total, file, number);
      line.hits += hits;
      for (const [index, count] of branches.entries()) line.branches[index] = (line.branches[index] ?? 0) + count;
    }
  }
}

function tally(lines: readonly LineCoverage[]): Record<'linesHit' | 'branches' | 'branchesHit', number> {
  const branches = lines.flatMap((line) => line.branches);
  return {
    linesHit: lines.filter(({ hits }) => hits > 0).length,
    branches: branches.length,
    branchesHit: branches.filter((count) => count > 0).length,
  };
}

/** An lcov tracefile, as `genhtml` and the coverage services read it. */
export function formatLcov(coverage: Coverage): string {
  const records = [...coverage.keys()].sort().flatMap((file) => {
    const lines = [...(coverage.get(file) ?? [])].sort(([a], [b]) => a - b);
    const { linesHit, branches, branchesHit } = tally(lines.map(([, line]) => line));
    return [
      'TN:',
      `SF:${displayPath(file).replace(/[\r\n]/g, ' ')}`,
      ...lines.flatMap(([number, line]) =>
        line.branches.map((count, index) => `BRDA:${number},${index >> 1},${index & 1},${line.hits ? count : '-'}`),
      ),
      `BRF:${branches}`,
      `BRH:${branchesHit}`,
      ...lines.map(([number, { hits }]) => `DA:${number},${hits}`),
      `LF:${lines.length}`,
      `LH:${linesHit}`,
      'end_of_record',
    ];
  });
  return records.map((record) => `${record}\n`).join('');
}

export function describeCoverage(coverage: Coverage): string {
  const lines = [...coverage.values()].flatMap((file) => [...file.values()]);
  if (lines.length === 0) return 'no source lines, since no firmware that ran has any of its own';
  const { linesHit, branches, branchesHit } = tally(lines);
  const ofLines = `${grouped(linesHit)} of ${counted(lines.length, 'line')} (${percent(linesHit / lines.length)})`;
  const ofBranches = ` and ${grouped(branchesHit)} of ${grouped(branches)} branches (${percent(branchesHit / branches)})`;
  return `${ofLines}${branches > 0 ? ofBranches : ''} in ${counted(coverage.size, 'file')}`;
}
