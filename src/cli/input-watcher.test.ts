import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../testing/command.ts';
import { InputWatcher } from './input-watcher.ts';

test.each(['toy.cmm', 'toy.bin', 'toy.ihx'])('after a failed build a new %s counts as a change', async (name) => {
  const folder = scratchFolder();
  const watcher = new InputWatcher();
  watcher.add([join(folder, 'suite.csv')]);
  const change = watcher.nextChange(true);
  for (const file of ['notes.txt', name]) writeFileSync(join(folder, file), '');
  expect(await change).toBe(join(folder, name));
});
