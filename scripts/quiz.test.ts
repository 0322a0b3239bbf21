/** The quiz toy's goldens are right, and its suite catches the bugs that such a toy is apt to have. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readPcm } from '../src/audio/wav/read.ts';
import { Simulation } from '../src/simulation/simulation.ts';
import { readSpeechFile } from '../src/speech/qfm/speech-file.ts';
import { readSuites } from '../src/suite/suite-file.ts';
import { readTranscript } from '../src/suite/transcript/file.ts';
import { packagePath } from '../src/support/package-path.ts';
import { Problems } from '../src/support/problems.ts';
import { scratchFolder } from '../src/testing/command.ts';
import { expectedPlayback, expectSameSamples } from '../src/testing/speech-firmware.ts';

const LEADING_SILENCE = 2;
const FADED_SAMPLES = 63;

const FOLDER = packagePath('firmware', 'quiz');
const SOURCES = Object.fromEntries(readdirSync(FOLDER).map((name) => [name, readFileSync(join(FOLDER, name), 'utf8')]));
const [{ cases }] = readSuites([packagePath('vectors', 'quiz.csv')], new Problems());
const { phrases } = readSpeechFile(join(FOLDER, 'words.qfm'));

test('the toy has no assembly of its own', () => {
  expect(Object.entries(SOURCES).filter(([name, text]) => /\.(asm|irx)$/.test(name) || /#\s*asm/i.test(text))).toEqual(
    [],
  );
});

test.each(cases)('the golden of $name is what the reference decoder makes of its phrases', async ({ name }) => {
  const golden = packagePath('golden', 'quiz', name);
  const rest = readPcm(`${golden}.wav`).samples.slice();
  for (const { label, first, end, cut } of readTranscript(`${golden}.said.txt`)) {
    const { words } = phrases.find((phrase) => phrase.label === label);
    const decoded = (await expectedPlayback([words])).subarray(LEADING_SILENCE);
    const unfaded = cut ? end - first - FADED_SAMPLES : decoded.length;
    expectSameSamples(rest.subarray(first, end - (cut ? FADED_SAMPLES : 0)), decoded.subarray(0, unfaded));
    rest.fill(0, first, end);
  }
  expect(
    rest.some((sample) => sample !== 0),
    'sound outside the phrases',
  ).toBe(false);
});

describe('a planted bug is caught, and its cause named:', () => {
  /** The failures and warnings of one case of the suite, after a change to one source. */
  function messagesWith(file, right, wrong, name) {
    expect(SOURCES[file]).toContain(right);
    const folder = scratchFolder({ ...SOURCES, [file]: SOURCES[file].replace(right, wrong) });
    const { settings } = cases.find((each) => each.name === name);
    const { failures, diagnostics } = new Simulation({ ...settings, firmware: join(folder, 'quiz.rpj') }).run();
    const warnings = diagnostics.filter(({ severity }) => severity === 'warning');
    return [...failures, ...warnings].map(({ message }) => message.replaceAll(`${folder}/`, ''));
  }
  const lineOf = (file, text) => `${file}:${SOURCES[file].slice(0, SOURCES[file].indexOf(text)).split('\n').length}`;

  test('a table off by one', () => {
    expect(messagesWith('voice.cmm', 'number / 10 - 2', 'number / 10 - 1', 'wrong-answer')).toEqual([
      expect.stringMatching(/no_it_is fifty four .*, but .* no_it_is sixty four/),
    ]);
  });

  test('no debounce', () => {
    const [first] = messagesWith('keypad.cmm', 'DEBOUNCE_MS 12', 'DEBOUNCE_MS 0', 'every-digit');
    expect(first).toMatch(/but said is .* (\w+) \1 /);
  });

  test('a stack overflow', () => {
    const start = 'if (number >= 20) {';
    expect(messagesWith('voice.cmm', start, `int digits[250]; ${start}`, 'greets')).toEqual([
      expect.stringMatching(/^stack overflow.*sayNumber \(voice.cmm.*askQuestion \(main.cmm.*_main /),
    ]);
  });

  test('an LED left on in sleep', () => {
    const off = 'port_clear(PORT_G, LED_PIN);\n    ticks';
    expect(messagesWith('voice.cmm', off, off.replace('clear', 'set'), 'falls-asleep')).toEqual([
      expect.stringContaining('the LED is lit'),
      expect.stringContaining('the LED busy is lit as the chip goes into deep sleep'),
    ]);
  });

  test.each([
    ['so that the decoder falls behind', 3500],
    ['so that the buffer empties under it', 6000],
  ])('a tick that takes too long, %s', (_, passes) => {
    const messages = messagesWith(
      'voice.cmm',
      'speak_stop();',
      `speak_stop(); for (int i = ${passes}; i; i--);`,
      'key-interrupts',
    );
    expect(messages[0]).toMatch(
      new RegExp(`^talk_tick took \\d+ cycles.*${lineOf('voice.cmm', 'speak_stop();')},.*tick-overrun`),
    );
    expect(messages.join()).not.toContain('dac-underrun');
  });
});
