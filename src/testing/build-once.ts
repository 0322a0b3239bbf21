import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { bundle } from '../../scripts/bundle.ts';
import { packagePath } from '../support/package-path.ts';

/** Global test set-up: a private build, so that tests never meet a stale `dist`. `HARNESS_UNDER_TEST` names another. */
export default async function buildOnce(): Promise<() => void> {
  if (process.env.HARNESS_UNDER_TEST) return () => {};
  const folder = packagePath('.build', `test-${process.pid}`);
  await bundle(folder);
  process.env.HARNESS_UNDER_TEST = join(folder, 'harness.js');
  return () => rmSync(folder, { recursive: true, force: true });
}
