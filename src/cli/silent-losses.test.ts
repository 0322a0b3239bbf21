import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Chip } from '../library/chip.ts';
import { parseQfm } from '../speech/qfm/text.ts';
import { harness, scratchFolder } from '../testing/command.ts';
import { RAW_PLAYER, rampSpeech } from '../testing/sample-firmware.ts';

test('an update puts zeros in place of sound only with --prune', () => {
  const folder = scratchFolder({
    's.csv': 'name,firmware,speech\na,raw.asm,r.qfm',
    'raw.asm': RAW_PLAYER,
    'r.qfm': rampSpeech(),
  });
  const golden = join(folder, 'golden/s/a.wav');
  expect(harness(folder, ['run', 's', '--update']).status).toBe(0);
  const sound = readFileSync(golden);

  writeFileSync(join(folder, 'r.qfm'), rampSpeech(0));
  expect(harness(folder, ['run', 's', '--update'])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/every sample is zero.*accept: .* --prune/s),
  });
  const chip = new Chip(join(folder, 'raw.asm'), { speech: parseQfm(rampSpeech(0), 'r.qfm') });
  chip.run();
  expect(chip.compareWithGolden(golden, { update: true }).passed).toBe(false);
  expect(readFileSync(golden)).toEqual(sound);

  expect(harness(folder, ['run', 's', '--update', '--prune']).status).toBe(0);
  expect(readFileSync(golden)).not.toEqual(sound);
});

test("a run and a listing print a suite's warnings, each with its line", () => {
  const suite = 'name,firmware,expect\ncafé,raw.asm,count=40\n#2,raw.asm\nb,raw.asm,stack<9';
  const folder = scratchFolder({ 's.csv': Buffer.from(suite, 'latin1'), 'raw.asm': RAW_PLAYER });
  const linesOf = (...more) => harness(folder, ['run', 's', ...more]).stderr.match(/(?<=^s\.csv:)\d(?=: warning)/gm);
  expect([linesOf(), linesOf('--list')]).toEqual([
    ['2', '3', '4'],
    ['2', '3'],
  ]);
});
