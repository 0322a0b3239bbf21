import { expect, test } from 'vitest';
import { harness, scratchFolder } from '../testing/command.ts';

test('the help of every command has examples', () => {
  const folder = scratchFolder();
  const commands = harness(folder, ['--help']).stdout.match(/(?<=^ {2}harness )\w+(?= <)/gm);
  expect(commands).toEqual(expect.arrayContaining(['run', 'init']));
  const hasExamples = (command) =>
    harness(folder, [command, '--help']).stdout.includes(`Examples:\n  harness ${command} `);
  expect(commands.filter((command) => !hasExamples(command))).toEqual([]);
});

test('a mistyped command gets a suggestion', () => {
  const { status, stderr } = harness(scratchFolder(), ['rn']);
  expect([status, stderr]).toEqual([2, 'Did you mean run? See harness --help\n']);
});
