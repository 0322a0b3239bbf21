import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { harnessScript } from '../testing/command.ts';
import { runOptionsFor, sampleProject } from '../testing/sample-project.ts';
import { runSuites } from './run-suites.ts';

vi.mock('../support/package-path.ts', async (original) => ({
  ...(await original()),
  workerPath: (name) => join(dirname(harnessScript()), `${name}.worker.cjs`),
}));

const run = (path, options, listener) => runSuites(runOptionsFor(path, options), listener);
const statuses = ({ cases }) => cases.map(({ status }) => status);

describe('a run', () => {
  const SUITE = 'name,firmware,expect,timeout\nslow,endless.asm,,10min\nb,quiet.asm,count=0\nc,quiet.asm,count=0';

  test('goes on after a fault, and announces results in the order of the suite', async () => {
    const announced = [];
    const report = await run(sampleProject(SUITE), { jobs: 2 }, { caseEnded: ({ name }) => announced.push(name) });
    expect(statuses(report)).toEqual(['failed', 'passed', 'passed']);
    expect(announced).toEqual(['slow', 'b', 'c']);
  });

  test('with bail skips the rest', async () => {
    expect(statuses(await run(sampleProject(SUITE), { bail: true }))).toEqual(['failed', 'skipped', 'skipped']);
  });

  test('does not start while any row, source or stimulus file has a fault', async () => {
    const suite = `name,firmware,speech,expect,stimulus,duration
good,raw.asm,ramp.qfm
a,raw.asm,gone.qfm,cont=1,,2
b,bad.asm,,,keys.csv
c,bad.asm`;
    const path = sampleProject(suite, {
      'vectors/bad.asm': ' NOP\n FROB',
      'vectors/keys.csv': 'time,pin,level\n1s,PX,1',
    });
    const { problems } = await run(path, { update: true }).catch((error) => error);
    expect(problems.map(({ file, line }) => `${file.split(/[\\/]/).at(-1)}:${line}`)).toEqual([
      ...['suite.csv:3', 'suite.csv:3', 'suite.csv:3'],
      ...['bad.asm:2', 'keys.csv:2'],
    ]);
    expect(existsSync(path('golden'))).toBe(false);
  });
});
