import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { buildUnderStress, finish, powerUp, sourcesOf } from '../../testing/cmm/run.ts';

const folder = join(import.meta.dirname, 'programs');

describe.each(readdirSync(folder).filter((name) => name.endsWith('.cmm')))('%s', (name) => {
  const path = join(folder, name);

  test.each([0, 43])('passes its own checks, with an interrupt every %i cycles', (period) => {
    const { words, firmware } = finish(powerUp(buildUnderStress([path], period), period));
    expect(words('_failed_line'), 'the line that failed').toEqual([0]);
    expect(words('_checks')[0]).toBeGreaterThanOrEqual(readFileSync(path, 'utf8').split('CHECK(').length - 1);
    expect(firmware.warnings).toEqual([]);
  });
});

test('a check that does not hold gives its line', () => {
  const source = `#include "${join(folder, 'check.h')}"\ncmm_func test() {\nCHECK(1);\nCHECK(checks == 0);\n}`;
  expect(finish(powerUp(buildUnderStress(sourcesOf(source)))).words('_failed_line')).toEqual([4]);
});
