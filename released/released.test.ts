import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transformSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../src/support/package-path.ts';
import { harness, harnessScript, scratchFolder } from '../src/testing/command.ts';

describe('the files of release dbb9690', () => {
  const original = packagePath('released/dbb9690');
  const read = (...path) => readFileSync(join(...path), 'utf8');

  function copy() {
    const folder = scratchFolder();
    cpSync(original, folder, { recursive: true });
    return folder;
  }

  test.each([
    ['speech, images, projects and goldens', '.', 13],
    ['the project of harness init', 'init', 2],
  ])('%s pass', (_, folder, cases) => {
    const { status, stdout, stderr } = harness(join(copy(), folder), ['run', 'suite'], { CI: 'true' });
    expect(stdout + stderr).toContain(`\n${cases} passed in`);
    expect(status).toBe(0);
  });

  test('an image keeps its words, symbols and source lines', () => {
    const folder = copy();
    expect(harness(folder, ['build', 'images/book.hex', '-o', 'images/again.hex'])).toMatchObject({ stderr: '' });
    for (const kind of ['hex', 'data.hex'])
      expect(read(folder, `images/again.${kind}`)).toBe(read(folder, `images/book.${kind}`));
    const { stdout } = harness(folder, ['exec', 'images/pauses.bin', '--until', 'pause']);
    expect(stdout).toMatch(/^stopped .* at _pause \(firmware\/pauses.cmm:8\)/);
  });

  test('the reports of shards merge', () => {
    const folder = copy();
    const { status, stdout } = harness(folder, ['merge', 'shards', '--reporter', 'junit', '--reporter', 'html']);
    expect(stdout).toContain('1 failed, 6 passed');
    expect(status).toBe(1);
    expect(read(folder, 'out/junit.xml')).toMatch(/ATTACHMENT\|shards.\d.suite.lpc\.wav/);
  });

  test('earlier output is replaced or removed', () => {
    const folder = copy();
    expect(harness(folder, ['preview', 'speech/melp.qfm', '-o', 'previews']).status).toBe(0);
    expect(read(folder, 'previews/one.wav')).not.toBe(read(original, 'previews/one.wav'));
    expect(harness(folder, ['run', 'suite', '--grep', 'lpc', '--out', 'shards/2', '--reporter', 'json']).status).toBe(0);
    expect(readdirSync(join(folder, 'shards/2'), { recursive: true })).toEqual(['report.json', 'suite']);
    expect(harness(folder, ['build', 'firmware/pauses.cmm', '-o', 'images/pauses.bin']).status).toBe(0);
  });

  test('a program that uses each export of the library runs', () => {
    const folder = copy();
    const library = pathToFileURL(join(dirname(harnessScript()), 'index.js')).href;
    const { code } = transformSync(read(folder, 'library.ts').replace('msp50-harness', library), { loader: 'ts' });
    writeFileSync(join(folder, 'library.mjs'), code);
    const output = execFileSync(process.execPath, ['library.mjs'], { cwd: folder, encoding: 'utf8' });
    expect(output).toBe('the library works\n');
  });

  test('every option is still offered', () => {
    const offered = {};
    const missing = read(original, 'options.txt')
      .trim()
      .split('\n')
      .filter((line) => {
        const [command, ...spellings] = line.split(' ');
        offered[command] ??= harness(original, [command, '--help']).stdout.match(/^ {2,6}(-\w, )?--[\w-]+/gm);
        const names = offered[command].flatMap((entry) => entry.trim().split(', '));
        return !spellings.every((spelling) => names.includes(spelling));
      });
    expect(missing).toEqual([]);
  });
});
