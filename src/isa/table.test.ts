import { expect, test } from 'vitest';
import { formOf } from './decode.ts';
import { encode, fieldsOf } from './fields.ts';
import { FORMS } from './table.ts';

const WORDS = Array.from({ length: 1 << 17 }, (_, word) => word);

test('has 143 rows of 17 bits, 49 of them documented, and 89 mnemonics', () => {
  expect(FORMS.map(({ pattern }) => pattern.length)).toEqual(Array(143).fill(17));
  expect(FORMS.filter(({ source }) => source)).toHaveLength(49);
  expect(new Set(FORMS.flatMap(({ mnemonic, stringMnemonic }) => [mnemonic, stringMnemonic ?? mnemonic])).size).toBe(
    89,
  );
});

test('the rows do not overlap and leave 9523 words unassigned', () => {
  const covered = FORMS.reduce((sum, { pattern }) => sum + 2 ** pattern.replace(/[01]/g, '').length, 0);
  expect(covered).toBe(121_549);
  expect(WORDS.filter((word) => !formOf(word))).toHaveLength(9523);
});

test('encoding the fields of a word gives it back, bar the bits that do not matter', () => {
  const changed = WORDS.filter((word) => {
    const form = formOf(word);
    if (!form) return false;
    const unused = Number.parseInt(form.pattern.replace(/[^x]/g, '0').replaceAll('x', '1'), 2);
    return encode(form, fieldsOf(form, word)) !== (word & ~unused);
  });
  expect(changed).toEqual([]);
});
