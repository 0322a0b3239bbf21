/** The manual's tables of checks and instructions must not fall behind the code. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FORMS } from '../isa/table.ts';
import { packagePath } from '../support/package-path.ts';
import { CHECKS } from './index.ts';

const page = (name) => readFileSync(packagePath('docs', name), 'utf8');

test('every check is listed under the right heading, with its default', () => {
  const listed = page('guides/debugging.md')
    .split(/^### Checks .*/m)
    .slice(1)
    .flatMap((part, strict) =>
      [...part.matchAll(/^\| `([\w-]+)` +\| (\w+)/gm)].map(([, code, severity]) => [code, severity, strict === 1]),
    );
  expect(listed).toEqual(
    Object.entries(CHECKS).map(([code, { severity, strict = false }]) => [code, severity, strict]),
  );
});

test('every mnemonic is in the instruction reference', () => {
  const words = new Set(page('reference/instructions.md').match(/(?<=`)\w+/g));
  const mnemonics = FORMS.flatMap(({ mnemonic, stringMnemonic }) => [mnemonic, stringMnemonic ?? mnemonic]);
  expect(mnemonics.filter((mnemonic) => !words.has(mnemonic))).toEqual([]);
});
