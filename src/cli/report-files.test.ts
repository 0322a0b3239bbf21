import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { harness } from '../testing/command.ts';
import { program, rampSpeech } from '../testing/sample-firmware.ts';
import { sampleProject } from '../testing/sample-project.ts';

const SUITE = 'name,firmware,speech,load_at,expect\na,quiet.asm,,,count=0\nb,other.asm,ramp.qfm,0x4000,count=0';
const FILES = { 'vectors/other.asm': program(' INCLUDE "part.irx"'), 'vectors/part.irx': ' NOP\n' };
const ALL_REPORTS = ['--reporter', 'json,junit,html', '--coverage'];
const run = (path, ...args) => harness(path(), ['run', 'suite', '-j', '1', ...args]);

describe('the reports of a run that passed', () => {
  function passedProject() {
    const path = sampleProject(SUITE, FILES);
    expect(run(path, ...ALL_REPORTS).status).toBe(0);
    expect(readdirSync(path('out'))).toEqual(['junit.xml', 'lcov.info', 'report.html', 'report.json']);
    return path;
  }

  test('give way to the error when a source is refused', () => {
    const path = passedProject();
    writeFileSync(path('vectors/part.irx'), ' FROB');
    const args = ['run', 'suite', '--reporter', 'junit', '--reporter=github'];
    const { status, stdout } = harness(path(), args, {
      GITHUB_STEP_SUMMARY: path('summary.md'),
      GITHUB_WORKSPACE: path(),
    });
    expect([status, readdirSync(path('out'))]).toEqual([2, ['junit.xml']]);
    expect(readFileSync(path('out/junit.xml'), 'utf8')).toMatch(/tests="1" failures="0" errors="1".*part.irx:1: /s);
    expect(stdout).toMatch(/^::error file=vectors\/part.irx,line=1/);
    expect(readFileSync(path('summary.md'), 'utf8')).toMatch(/✗ Refused.*part.irx:1: /s);
  });

  test('go when the command line is refused, but not when a list is', () => {
    const path = passedProject();
    cpSync(path('out'), path('other'), { recursive: true });
    expect([run(path, '--list', '--grep', 'none').status, readdirSync(path('out')).length]).toEqual([2, 4]);
    expect([run(path, '--strikt').status, readdirSync(path('out'))]).toEqual([2, []]);
    const { status } = harness(path(), ['merge', 'nowhere', '--out', 'other']);
    expect([status, readdirSync(path('other'))]).toEqual([2, []]);
  });

  test('go when an option stands before the command', () => {
    const path = passedProject();
    const { status } = harness(path(), ['--jobs', '1', 'run', 'nowhere']);
    expect([status, readdirSync(path('out'))]).toEqual([2, []]);
  });

  test('go when a later run fails, while those of a failure stay', () => {
    const path = passedProject();
    writeFileSync(path('vectors/suite.csv'), SUITE.replace('count=0', 'count=1'));
    expect([run(path).status, readdirSync(path('out'))]).toEqual([1, ['last-failed.json', 'lcov.info']]);
    run(path, ...ALL_REPORTS);
    expect([run(path).status, readdirSync(path('out')).length]).toEqual([1, 5]);
  });
});

test("another tool's report is neither replaced nor removed", () => {
  const theirs = {
    'junit.xml': '<testsuites name="jest">',
    'report.html': '<p>Mine',
    'report.json': '{}',
    'lcov.info': 'TN:\nSF:a.js\nFNF:0',
  };
  const path = sampleProject(SUITE, { ...FILES, ...theirs });
  expect(run(path, '--out', '.', ...ALL_REPORTS)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('did not write it'),
  });
  for (const [name, content] of Object.entries(theirs)) expect(readFileSync(path(name), 'utf8')).toBe(content);
});

describe('merge', () => {
  const shard = (path, index, ...args) => run(path, '--shard', `${index}/3`, '--out', `shards/${index}`, ...args);

  test('takes an empty shard, and shards from checkouts with other paths and line ends', () => {
    const [here, there] = [sampleProject(SUITE, FILES), sampleProject(SUITE.replaceAll('\n', '\r\n'), FILES)];
    shard(here, 1);
    shard(there, 2);
    expect(shard(there, 3, '--reporter', 'html,junit')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('no cases in'),
    });
    const merged = harness(here(), ['merge', 'shards', there('shards')]);
    expect(merged).toMatchObject({ status: 0, stdout: expect.stringContaining('2 passed') });
    const { status, stderr } = harness(here(), ['merge', 'shards', '--out', 'shards/1']);
    expect([status, stderr]).toEqual([2, expect.stringContaining('would replace this input')]);
    expect(readdirSync(here('shards/1'))).toEqual(['report.json']);
  });

  test('refuses shards that ran another suite, source, speech or option, even where only one of them used it', () => {
    const path = sampleProject(SUITE, FILES);
    shard(path, 1);
    writeFileSync(path('vectors/suite.csv'), SUITE.replace('count=0', 'count=1'));
    writeFileSync(path('vectors/part.irx'), ' NOP\n NOP\n');
    writeFileSync(path('vectors/ramp.qfm'), rampSpeech(9));
    shard(path, 2, '--strict', '--fill', 'random');
    const { status, stderr } = harness(path(), ['merge', 'shards']);
    expect(status).toBe(2);
    expect(stderr.match(/(?<=another )[^\s;]+/g)).toEqual(['--strict', '--fill', 'part.irx', 'ramp.qfm', 'suite.csv']);
  });
});
