import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildUnderStress, finish, powerUp, sourcesOf } from '../../testing/cmm/run.ts';

const LONGEST = 5;
const GUARD = 0x5a5a;
const CALLS = [
  ...['add', 'sub', 'and', 'or', 'xor'].map((name) => `${name}_string(out, a, b, length)`),
  ...['not', 'neg', 'copy'].map((name) => `${name}_string(out, a, length)`),
  ...['mul', 'umul'].map((name) => `${name}_string(out, a, b[0], length, productLength)`),
  'rshift_string(out, a, count, length)',
  'copy_string(out, a, length), rshift_string(out, out, count, length)',
];

const SOURCE = `
  #include <cmm_func.h>
  cmm_func upset();
  int a[${LONGEST}], b[${LONGEST}], length, productLength, count;
  int results[${CALLS.length}][${LONGEST + 1}], truths[10];
  constant int relations[] = { EQS_N, NES_N, LTS_N, LES_N, GES_N, GTS_N, ULTS_N, ULES_N, UGES_N, UGTS_N };
  cmm_func test() {
    int *out, k;
    ${CALLS.map((call, index) => `out = results[${index}]; upset(); ${call};`).join('\n')}
    for (k = 0; k < 10; k++) truths[k] = (upset(), test_string(a, b, length, relations[k]));
  }`;

const word = fc.oneof(fc.constantFrom(0, 1, 0x7fff, 0x8000, 0xffff), fc.nat(0xffff));
const string = fc.array(word, { minLength: LONGEST, maxLength: LONGEST });
const size = fc.integer({ min: 1, max: LONGEST });

test('the string functions agree with big integers', () => {
  const firmware = buildUnderStress(sourcesOf(SOURCE), 59);
  const property = fc.property(string, string, size, size, fc.nat(90), (a, b, words, productWords, count) => {
    const run = powerUp(firmware);
    const set = (name, values) => {
      const first = firmware.symbols.get(name).value / 2;
      for (const [index, value] of values.entries()) run.machine.set(`ram:${first + index}`, value);
    };
    run.machine.run({ breakpoints: [firmware.symbols.get('_main').value] });
    set('_a', [...a, ...b, words - 2, productWords - 2, count]);
    set('_results', new Array(CALLS.length * (LONGEST + 1)).fill(GUARD));
    finish(run);

    const [x, y] = [a, b].map((list) =>
      list.slice(0, words).reduceRight((sum, part) => (sum << 16n) + BigInt(part), 0n),
    );
    const [signedX, signedY] = [x, y].map((value) => BigInt.asIntN(16 * words, value));
    const row = (value, length = words) =>
      Array.from({ length: LONGEST + 1 }, (_, k) =>
        k < length ? Number(BigInt.asIntN(16, value >> BigInt(16 * k))) : GUARD,
      );
    const expected = [
      ...[x + y, x - y, x & y, x | y, x ^ y, ~x, -x, x].map((value) => row(value)),
      row(signedX * BigInt.asIntN(16, y), productWords),
      row(x * BigInt(b[0]), productWords),
      row(signedX >> BigInt(count)),
      row(signedX >> BigInt(count)),
    ];
    expect(run.words('_results', expected.flat().length)).toEqual(expected.flat());
    const orders = (p, q) => [p < q, p <= q, p >= q, p > q];
    expect(run.words('_truths', 10)).toEqual(
      [x === y, x !== y, ...orders(signedX, signedY), ...orders(x, y)].map(Number),
    );
  });
  const equal = [1, 0x8000, 3, 4, 5];
  fc.assert(property, { seed: 3, numRuns: 50, examples: [[equal, equal, 2, 3, 16]] });
});
