import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { harness, scratchFolder } from '../testing/command.ts';
import { pcmPhrase, phraseSource } from '../testing/talking-firmware.ts';

const WORDS = { hello: pcmPhrase(800, 1), one: pcmPhrase(400, 2), two: pcmPhrase(480, 3), three: pcmPhrase(560, 4) };
const toy = (second) => `#define TALK_PCM 1
#include <talk.h>
#include "words.qfm"
constant int key[] = { 0 };
constant int names[] = { one, ${second}, three };
cmm_func main() { talk_init(); speak(hello); speak(names[key[0]]); }
`;

function project() {
  const folder = scratchFolder({
    'words.qfm': phraseSource(WORDS),
    'toy.cmm': toy('two'),
    's.csv': 'name,firmware,set\na,toy.cmm,key=0\nb,toy.cmm,key=1\nc,toy.cmm,key=2\n',
  });
  const path = (name) => join(folder, name);
  const run = (...options) => harness(folder, ['run', 's', '--jobs', '1', ...options]);
  return { folder, path, run };
}

test('a wrong word stands apart from a new greeting, and --phrase accepts only the greeting', () => {
  const { path, run } = project();
  expect(run('--update').stdout).toContain('accepted in 3 cases: there was no usable golden');
  writeFileSync(path('words.qfm'), phraseSource({ ...WORDS, hello: pcmPhrase(1200, 9) }));
  writeFileSync(path('toy.cmm'), toy('three'));

  const { stdout } = run('--reporter', 'github', '--reporter', 'json');
  const greeting = 'hello has new speech data (0.100 s, now 0.150 s)';
  expect(stdout.split('\n').filter((line) => line.startsWith('✗'))).toEqual([
    expect.stringMatching(/^✗ b {2}said three at 0\.15\d s, where the golden has two$/),
    `✗ 2 cases  ${greeting}, and nothing else differs`,
  ]);
  expect(stdout).toMatch(/accept: .* --update --phrase hello\n/);
  expect(stdout.match(/^::error .*?::/gm)).toEqual([
    expect.stringContaining('s/b'),
    expect.stringContaining('2 cases'),
  ]);
  const { cases } = JSON.parse(readFileSync(path('out/report.json'), 'utf8'));
  expect(cases[1].said).toMatchObject([{ label: 'hello', seconds: 0.15, cut: false }, { label: 'three' }]);

  expect(run('--phrase', 'hello').status).toBe(2);
  expect(run('--update', '--phrase', 'helo')).toMatchObject({ status: 2, stderr: expect.stringContaining('"hello"?') });
  const updated = run('--update', '--phrase', 'hello');
  expect(updated.stdout).toContain(`accepted in 2 cases: ${greeting}\n    a, c\n`);
  expect(updated.stdout).toContain('1 failed, 2 updated');
  expect(run('--update').stdout).toContain('accepted in 1 case: said three where the golden has two\n    b\n');
});

test('a golden without a transcript passes, and --update adds one and touches nothing else', () => {
  const { path, run } = project();
  run('--update', '--grep', 'a');
  const transcript = readFileSync(path('golden/s/a.said.txt'), 'utf8');
  rmSync(path('golden/s/a.said.txt'));
  const digest = `${readFileSync(path('golden/s/a.pdm.txt'), 'utf8')}# a remark\n`;
  writeFileSync(path('golden/s/a.pdm.txt'), digest);
  expect(run('--grep', 'a').status).toBe(0);
  expect(existsSync(path('golden/s/a.said.txt'))).toBe(false);
  expect(run('--update', '--grep', 'a').stdout).toContain('transcript added');
  expect(['said', 'pdm'].map((kind) => readFileSync(path(`golden/s/a.${kind}.txt`), 'utf8'))).toEqual([
    transcript,
    digest,
  ]);
});

test('exec shows the transcript in its summary, its JSON, the VCD and at breakpoints', () => {
  const { folder, path } = project();
  const { stdout } = harness(folder, ['exec', 'toy.cmm', '--break', 'speak', '--vcd', 'a.vcd']);
  expect(stdout.match(/A0=0x\w{4} \(\w+\)/g).map((text) => text.slice(10))).toEqual(['(hello)', '(one)']);
  expect(stdout).toMatch(/ {2}said +0\.00\d+ s {2}hello \(0\.100 s\)\n +0\.10\d s {2}one \(0\.050 s\)\n/);

  const { said } = JSON.parse(harness(folder, ['exec', 'toy.cmm', '--json']).stdout);
  const vcd = readFileSync(path('a.vcd'), 'utf8');
  const [, id] = /\$var wire 1 (\S+) SAID_one /.exec(vcd);
  const timeOf = (at) => Number(/#(\d+)[^#]*$/.exec(vcd.slice(at - 200, at))[1]) / 1e8;
  expect(timeOf(vcd.indexOf(`\n1${id}\n`) + 1)).toBeCloseTo(said[1].start, 6);
  expect(timeOf(vcd.lastIndexOf(`\n0${id}\n`) + 1)).toBeCloseTo(said[1].start + 0.05, 5);
  const times = vcd.match(/^#\d+/gm).map((line) => Number(line.slice(1)));
  expect(times).toEqual(times.toSorted((a, b) => a - b));
});
