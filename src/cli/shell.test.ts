import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { harness, harnessScript, scratchFolder } from '../testing/command.ts';
import { rampSpeech } from '../testing/sample-firmware.ts';
import { sampleProject } from '../testing/sample-project.ts';
import { userShell } from './shell.ts';

const NO_HARNESS = [dirname(process.execPath), '/usr/bin', '/bin'].join(delimiter);
const acceptIn = ({ stdout }) => /accept: (.*)/.exec(stdout)[1];
const sh = (cwd, command, env = {}) =>
  spawnSync('sh', ['-c', command], { cwd, encoding: 'utf8', env: { ...process.env, CI: '', ...env } });

describe('a printed command', () => {
  test('removes the goldens of its own case, and no orphan', () => {
    const path = sampleProject('name,firmware,speech\nquiet,raw.asm,ramp.qfm\nold,raw.asm,ramp.qfm');
    harness(path(), ['run', 'suite', '--update']);
    writeFileSync(path('vectors/suite.csv'), 'name,firmware,expect\nquiet,quiet.asm,count=0');
    expect(sh(path(), acceptIn(harness(path(), ['run', 'suite']))).status).toBe(0);
    expect(readdirSync(path('golden/suite')).sort()).toEqual(['old.pdm.txt', 'old.said.txt', 'old.wav']);
  });

  test("works in a sub-folder, on the project's goldens, and with no harness on the PATH", () => {
    const path = sampleProject('name,firmware,speech\na,raw.asm,ramp.qfm', { 'firmware/notes.txt': '' });
    expect(harness(path('vectors'), ['run', 'suite', '--update']).status).toBe(0);
    writeFileSync(path('vectors/ramp.qfm'), rampSpeech(9));
    const env = { PATH: NO_HARNESS };
    expect(sh(path('firmware'), acceptIn(harness(path('firmware'), ['run', 'suite'], env)), env).status).toBe(0);
    expect(harness(path(), ['run', 'suite']).status).toBe(0);
    expect(['vectors/golden', 'firmware/golden'].filter((folder) => existsSync(path(folder)))).toEqual([]);
    expect(harness(scratchFolder(), ['run', path('vectors/suite.csv')]).stderr).toContain(
      `has some in ${path('golden')}`,
    );
  });

  test('starts with npx where npm found the harness, from the folder in which npm was called', () => {
    const bin = join(scratchFolder(), 'node_modules', '.bin');
    mkdirSync(bin, { recursive: true });
    symlinkSync(harnessScript(), join(bin, 'harness'));
    const env = { PATH: bin, npm_execpath: 'npm-cli.js', INIT_CWD: 'firmware' };
    expect(userShell(harnessScript(), env)).toMatchObject({ launcher: ['npx', '--no', 'harness'], folder: 'firmware' });
    expect(userShell(harnessScript(), { PATH: bin }).launcher).toEqual(['harness']);
    expect(userShell('other/harness.js', env).launcher).toEqual(['node', 'other/harness.js']);
  });

  test.each([
    [{ PROMPT: '$P$G' }, 'cmd'],
    [{ SHELL: '/usr/bin/bash' }, 'posix'],
    [{}, 'powershell'],
  ])('on Windows with %j is for %s', (env, dialect) => expect(userShell('h.js', env, 'win32').dialect).toBe(dialect));
});
