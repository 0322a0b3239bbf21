import { describe, expect, test } from 'vitest';
import { randomPhrase } from '../testing/speech-signals.ts';
import { buildTalking } from '../testing/talking-program.ts';
import { Simulation } from './simulation.ts';

const words = randomPhrase('pcm', 1, { samples: 800, streamWords: 400 });
const spin = (passes) => `for (int i = ${passes}; i; i--);`;

/** `tick` is line 8 of the program, and `main` line 9. */
function findingsOf(tick, main, { coded = words, ...more } = {}) {
  const source = `int ticks;\ncmm_func talk_tick() {\n${tick} }\ncmm_func main() { talk_init(); ${main} }`;
  const firmware = buildTalking({ words: coded }, source, ['TALK_TICK']);
  return new Simulation({ firmware, ...more }).run({ duration: { seconds: 0.3 } }).diagnostics;
}

test.each(['translator', 'interpreter'])('one long tick is one finding, with its length, on the %s', (engine) => {
  const findings = findingsOf(`if (++ticks == 9) ${spin(8000)}`, 'speak(words);', { engine });
  expect(findings).toMatchObject([{ code: 'tick-overrun', symbol: '_talk_tick', line: 8 }]);
  expect(Number(/took (\d+) cycles/.exec(findings[0].message)[1]) / (8000 * 6)).toBeCloseTo(1.02, 1);
});

test('so is a tick that never returns', () => {
  expect(findingsOf('if (++ticks == 9) for (;;);', 'speak(words);')).toMatchObject([
    { code: 'tick-overrun', message: expect.stringContaining('has not returned') },
  ]);
});

test('a tick that is long but in time is no finding, and is not blamed for a late speak', () => {
  expect(findingsOf(spin(3000), 'speak(words);')).toEqual([]);
  expect(findingsOf(spin(3000), `speak_more(words); ${spin(9000)} speak(words);`)).toMatchObject([
    { code: 'dac-underrun', symbol: '_main', message: expect.stringMatching(/speak_more .* after 5\d{4} cycles/) },
  ]);
});

describe('with a decoder that leaves little time', () => {
  const coded = randomPhrase('melp', 1, { samples: 2000, streamWords: 60 });

  test('a tick over its budget gets a warning at its line, though the buffer lasted', () => {
    expect(findingsOf(`if (++ticks % 20 == 0) ${spin(1600)}`, 'speak(words);', { coded })).toMatchObject([
      { code: 'long-tick', severity: 'warning', line: 8, count: 3, message: expect.stringContaining('melp') },
    ]);
  });

  test('a tick of 7,000 cycles, which the manual allows, gets none', () => {
    expect(findingsOf(spin(1167), 'speak(words);', { coded })).toEqual([]);
  });

  test('an underrun that comes after the tick has returned is still at its line', () => {
    expect(findingsOf(spin(4000), 'speak(words);', { coded })).toMatchObject([{ code: 'tick-overrun', line: 8 }]);
  });

  test('and one in the phrase after a late join is at the line that was late', () => {
    const main = `speak_more(words); ${spin(5100)} speak(words);`;
    expect(findingsOf('', main, { coded })).toMatchObject([
      { code: 'dac-underrun', symbol: '_main', message: expect.stringContaining('must follow speak_more') },
    ]);
  });
});

test.each([
  ['runs on', 'for (;;);'],
  [
    'sleeps with the PLL off',
    'port_out(TIMER2_COUNT, 99); port_set(INT_GEN_CTRL, TIMER2_ENABLE | TIMER2_ON_REFERENCE | INT_TIMER2); sleep_mid(); for (;;);',
  ],
])('a sentence that is never finished is named, if the chip %s', (_, rest) => {
  expect(findingsOf('', `speak_more(words); ${rest}`)).toMatchObject([
    { code: 'dac-underrun', line: 9, message: expect.stringMatching(/speak_more .* none came/) },
  ]);
});

describe('a C-- handler during speech', () => {
  const withHandler = (passes, tick = '') =>
    findingsOf(
      `${tick} }\ninterrupt cmm_func timer1_isr() { static int n; if (++n == 50) ${spin(passes)}`,
      'port_out(TIMER1_COUNT, 4000); port_set(INT_GEN_CTRL, TIMER1_ENABLE | INT_TIMER1); speak(words);',
    );

  test('loses nothing if its interrupt comes once meanwhile', () => {
    expect(withHandler(1000)).toEqual([]);
  });

  test('loses an interrupt that comes twice', () => {
    expect(withHandler(1600)).toMatchObject([{ code: 'lost-interrupt', count: 1, symbol: '_timer1_isr' }]);
  });

  test('is blamed for its own time, even inside a tick', () => {
    expect(withHandler(9000, spin(3000)).filter(({ severity }) => severity === 'error')).toMatchObject([
      { code: 'dac-underrun', message: expect.stringContaining('(TIMER1) was still running') },
    ]);
  });
});
