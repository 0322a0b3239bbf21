import { expect, test } from 'vitest';
import { harness, scratchFolder } from '../testing/command.ts';

/** Only the strict checks see that `count` is read before it is written. */
const files = { 'a.asm': 'count resw 1\nstart mov a0, *count\n out 0x2C, a0\n idle\n end start' };
const exec = (line) => harness(scratchFolder(files), ['exec', 'a.asm', ...line.split(' ')]);

test.each([
  ['--strict=1', 1],
  ['--strict=0', 0],
  ['--strict=yes --no-strict', 0],
])('%s is obeyed', (line, status) => expect(exec(line).status).toBe(status));

test.each([
  ['--strict=maybe', '--strict is a switch, and cannot be "maybe"'],
  ['--no-wav', 'there is no --no-wav'],
  ['--no-device', 'there is no --no-device'],
  ['--wav.name=a', 'Unknown argument'],
  ['--expect ', '--expect is empty'],
  ['--expect count=0 --expect ;', '--expect is empty'],
  ['--strict help', 'Unknown argument: help'],
  ['-- --strict', '"--strict" stands after "--"'],
  ['--firmware b.asm', '--firmware is no option'],
])('%s is refused', (line, message) => {
  expect(exec(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test.each(['run s --suites t', 'build a.asm --sources b.asm', 'merge a --reports b'])('%s is refused', (line) => {
  const { status, stderr } = harness(scratchFolder(), line.split(' '));
  expect([status, stderr]).toEqual([2, expect.stringContaining('is no option')]);
});

test.each([
  ['--duration 1s --duration=2s', '--duration is given again, and only the last counts'],
  ['--oversample 2', 'oversample is checked only together with sample_rate'],
])('%s gets a warning', (line, warning) => {
  expect(exec(line)).toMatchObject({ status: 0, stderr: `warning: ${warning}\n` });
});

test('what only sources take is reported when an image is converted', () => {
  const folder = scratchFolder(files);
  harness(folder, ['build', 'a.asm']);
  const convert = (...more) => harness(folder, ['build', 'a.bin', '-o', 'a.hex', ...more]).stderr;
  expect([convert(), convert('-D', 'X')]).toEqual(['', expect.stringContaining('a.bin: warning: it is built already')]);
});

test('an empty value is reported', () => {
  expect(exec('--until=')).toMatchObject({ status: 0, stderr: 'warning: --until is empty, and has no effect\n' });
});

test('a warning about the settings is given once, at its first row, however many workers there are', () => {
  const suite = 'name,firmware,expect\na,a.asm,stack<=9\nb,a.asm,stack<=9';
  const folder = scratchFolder({ 'a.asm': `stack resw 9\n${files['a.asm']}`, 's.csv': suite });
  expect(harness(folder, ['run', 's', '--jobs', '2']).stderr).toMatch(/^s.csv:2: warning: "stack" [^\n]*\n$/);
});

test.each(['help', 'run help', 'run suite --help'])('%s shows the help', (line) => {
  const { status, stdout } = harness(scratchFolder(), line.split(' '));
  expect([status, stdout]).toEqual([0, expect.stringContaining('Examples:')]);
});

test('an expectation that has slipped into the tags is reported, and a tag of that form is not', () => {
  const suite = 'name,firmware,expect,tags\na,a.asm,PG=0,count=1\nb,a.asm,PG=0,priority=1';
  const { stderr } = harness(scratchFolder({ ...files, 's.csv': suite }), ['run', 's', '--jobs', '1']);
  expect(stderr).toMatch(/^s.csv:2: warning: "count=1" is a tag[^\n]*\n$/);
});

test('a disassembly does not replace the source of its image, unless that is an earlier disassembly', () => {
  const folder = scratchFolder(files);
  const status = (line) => harness(folder, line.split(' ')).status;
  const lines = [
    'build a.asm',
    'disasm a.bin -o a.asm',
    'disasm a.bin -o b.asm',
    'build b.asm',
    'disasm b.bin -o b.asm',
  ];
  expect(lines.map(status)).toEqual([0, 2, 0, 0, 0]);
});
