import { chmodSync, rmSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { bundle } from '../../scripts/bundle.ts';
import { packagePath } from '../support/package-path.ts';

/** Global test set-up: a private build, so that tests never meet a stale `dist`. `HARNESS_UNDER_TEST` names another. */
export default async function buildOnce(): Promise<() => void> {
  if (process.env.HARNESS_UNDER_TEST) return () => {};
  const folder = packagePath('.build', `test-${process.pid}`);
  await bundle(folder);
  process.env.HARNESS_UNDER_TEST = join(folder, 'harness.js');
  // As `npm link` does, so that a command that the harness prints can be run.
  chmodSync(process.env.HARNESS_UNDER_TEST, 0o755);
  symlinkSync('harness.js', join(folder, 'harness'));
  process.env.PATH = `${folder}${delimiter}${process.env.PATH}`;
  return () => rmSync(folder, { recursive: true, force: true });
}
