import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { randomProgram } from '../../testing/cmm/random-program.ts';
import {
  ARITHMETIC_OPERATORS,
  BINARY_OPERATORS,
  binary,
  convert,
  EDGES,
  literal,
} from '../../testing/cmm/reference.ts';
import { buildUnderStress, finish, powerUp, sourcesOf } from '../../testing/cmm/run.ts';
import { buildFirmware } from '../index.ts';

/** Set CMM_PROGRAMS for a longer search. */
const numRuns = Number(process.env.CMM_PROGRAMS ?? 15);
const seeds = fc.noShrink(fc.noBias(fc.nat()));

function expectSameResults(seed, period) {
  const { source, result, globals } = randomProgram(seed);
  const run = finish(powerUp(buildUnderStress(sourcesOf(source), period), seed));
  const bytesAt = (name, count) =>
    run
      .words(`_${name}`, Math.ceil(count / 2))
      .flatMap((word) => [(word >> 8) & 0xff, word & 0xff])
      .slice(0, count);
  const found = Object.entries(globals).map(([name, bytes]) => [name, bytesAt(name, bytes.length)]);
  expect({ result: run.result(), globals: Object.fromEntries(found) }, source).toEqual({ result, globals });
  return run;
}

describe('random programs agree with an independent evaluation', { timeout: 0 }, () => {
  test('undisturbed', () => {
    fc.assert(
      fc.property(seeds, (seed) => void expectSameResults(seed, 0)),
      { seed: 1, numRuns },
    );
  });

  test('with a timer interrupt every few dozen cycles', () => {
    const property = fc.property(seeds, fc.integer({ min: 40, max: 60 }), (seed, period) => {
      const { words, machine } = expectSameResults(seed, period);
      const startUpCycles = 1000;
      expect(words('interrupts')[0] & 0xffff).toBeGreaterThan((machine.cycles - startUpCycles) / period - 1);
    });
    fc.assert(property, { seed: 2, numRuns });
  });
});

describe.each(BINARY_OPERATORS)('%s is right at the edges', (operator) => {
  test.each(['int', 'unsigned'])('of %s, between variables, constants or both', (type) => {
    const texts = EDGES.map((edge) => literal(type, edge));
    const assigns = ARITHMETIC_OPERATORS.includes(operator);
    const rows = texts.map(
      (text, k) => `
        b = ${text}; out[${k}][0] = a ${operator} b; out[${k}][1] = a ${operator} ${text}; out[${k}][2] = ${text} ${operator} a;
        out[${k}][3] = folded[row][${k}]; b = a; out[${k}][4] = ${assigns ? `b ${operator}= ${text}` : `b ${operator} ${text} ? 1 : 0`};`,
    );
    const folded = texts.map((a) => `{ ${texts.map((b) => `${a} ${operator} ${b}`)} }`);
    const source = `
      constant ${type} edges[] = { ${texts} }, folded[][${texts.length}] = { ${folded} };
      ${type} out[${texts.length}][5];
      cmm_func report() {}
      cmm_func main() {
        ${type} a, b, row;
        for (row = 0; row < ${texts.length}; row++) { a = edges[row]; ${rows.join('')} report(); }
      }`;
    const run = powerUp(buildFirmware(sourcesOf(source)));
    const [, rule] = binary(operator, type, type);
    const expected = (a, b) => Number(convert('int', rule(convert(type, a), convert(type, b))));
    for (const a of EDGES) {
      expect(run.machine.run({ breakpoints: [run.firmware.symbols.get('_report').value] })).toBe('until');
      const wanted = EDGES.flatMap((b) => [
        expected(a, b),
        expected(a, b),
        expected(b, a),
        expected(a, b),
        expected(a, b),
      ]);
      expect(run.words('_out', wanted.length), `a = ${a}`).toEqual(wanted);
    }
    finish(run);
  });
});
