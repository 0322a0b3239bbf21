import { expect, test } from 'vitest';
import { randomPhrase } from '../testing/speech-signals.ts';
import { buildTalking } from '../testing/talking-program.ts';
import { Simulation } from './simulation.ts';

const words = randomPhrase('pcm', 1, { samples: 800, streamWords: 400 });
const spin = (passes) => `for (int i = ${passes}; i; i--);`;

function findingsOf(tick, main, more = {}) {
  const source = `int ticks;\ncmm_func talk_tick() { ${tick} }\ncmm_func main() { talk_init(); ${main} }`;
  const firmware = buildTalking({ words }, source, ['TALK_TICK']);
  return new Simulation({ firmware, ...more }).run({ duration: { seconds: 0.3 } }).diagnostics;
}

test.each(['translator', 'interpreter'])('one long tick is one finding, with its length, on the %s', (engine) => {
  const findings = findingsOf(`if (++ticks == 9) ${spin(8000)}`, 'speak(words);', { engine });
  expect(findings).toMatchObject([{ code: 'tick-overrun', symbol: '_talk_tick' }]);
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
    { code: 'dac-underrun', symbol: '_main' },
  ]);
});
