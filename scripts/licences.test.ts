import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../src/support/package-path.ts';
import { harnessScript } from '../src/testing/command.ts';

test('no dependency is under the GPL, and none with parts under the LGPL is bundled', () => {
  const { packages } = JSON.parse(readFileSync(packagePath('package-lock.json'), 'utf8'));
  expect(Object.keys(packages).filter((name) => /(?<!L)GPL/.test(packages[name].license))).toEqual([]);
  const bundled = readFileSync(join(dirname(harnessScript()), 'LICENCES.txt'), 'utf8').match(/^===== .*/gm);
  expect(bundled.join()).toContain('yargs');
  expect(bundled.filter((heading) => /GPL|mpg123|decode|flite/.test(heading))).toEqual([]);
});
