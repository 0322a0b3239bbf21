import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Machine } from '../chip/index.ts';
import { scratchFolder } from '../testing/command.ts';
import { buildFirmware } from '../toolchain/index.ts';
import { addCoverage, CoverageRecorder, describeCoverage, emptyCoverage, formatLcov } from './coverage.ts';

function runsOf(name, source, settings) {
  const firmware = buildFirmware([join(scratchFolder({ [name]: source }), name)]);
  return settings.map((set) => {
    const machine = new Machine({ rom: firmware.rom });
    const recorder = new CoverageRecorder(machine, firmware);
    for (const [register, value] of Object.entries(set)) machine.set(register, value);
    machine.run({ maxCycles: 100_000 });
    return structuredClone(recorder.coverage);
  });
}

function merged(parts) {
  const total = emptyCoverage();
  for (const part of parts) addCoverage(total, part);
  return total;
}

const ASSEMBLY = `start   jz skip
        nop
skip    idle
        jc start
table   data 1, 2
        end start
`;

test('lcov has the lines of code and both ways of each branch, and leaves data out', () => {
  const [coverage] = runsOf('main.asm', ASSEMBLY, [{ ZF: 1 }]);
  expect(
    formatLcov(coverage)
      .replace(/SF:.*main/, 'SF:main')
      .trim()
      .split('\n'),
  ).toEqual([
    ...['TN:', 'SF:main.asm'],
    ...['BRDA:1,0,0,1', 'BRDA:1,0,1,0', 'BRDA:4,0,0,-', 'BRDA:4,0,1,-', 'BRF:4', 'BRH:1'],
    ...['DA:1,1', 'DA:2,0', 'DA:3,1', 'DA:4,0', 'LF:4', 'LH:2', 'end_of_record'],
  ]);
});

test('runs add up, in any order, and are left as they were', () => {
  const parts = runsOf('main.asm', ASSEMBLY, [{ ZF: 1 }, { ZF: 0 }, { ZF: 0 }]);
  const lcov = formatLcov(merged(parts));
  expect(lcov).toContain('BRDA:1,0,0,1\nBRDA:1,0,1,2\n');
  expect(lcov).toContain('DA:1,3\nDA:2,2\n');
  expect(formatLcov(merged(parts.toReversed()))).toBe(lcov);
  expect(describeCoverage(merged(parts))).toBe('3 of 4 lines (75.0%) and 2 of 4 branches (50.0%) in 1 file');
});

test('C-- is counted by its own lines, once for each time that a statement runs', () => {
  const source = `int sum;
cmm_func main() {
  int i;
  for (i = 0; i < 3; i++)
    sum = sum + i * 5;
  if (sum == 0)
    sum = 1;
}
`;
  const [coverage] = runsOf('main.cmm', source, [{}]);
  const [, lines] = [...coverage].find(([file]) => file.endsWith('main.cmm'));
  expect([1, 5, 6, 7].map((line) => lines.get(line)?.hits)).toEqual([undefined, 3, 1, 0]);
});

test('with no source lines there is no record, and the summary says why', () => {
  expect(formatLcov(emptyCoverage())).toBe('');
  expect(describeCoverage(emptyCoverage())).toContain('no source lines');
});
