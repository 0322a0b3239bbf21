/** The example clocks. A golden shows only that the sound has not changed; these tests show that it says the time. */
import { existsSync, readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readPcm } from '../src/audio/wav/read.ts';
import { Machine, TICKS_PER_SECOND } from '../src/chip/index.ts';
import { parseSettings } from '../src/simulation/settings/settings.ts';
import { BuildCache, Simulation } from '../src/simulation/simulation.ts';
import { describePhrase } from '../src/speech/phrase/describe.ts';
import { readSpeechFile, selectPhrases } from '../src/speech/qfm/speech-file.ts';
import { readSuites } from '../src/suite/suite-file.ts';
import { packagePath } from '../src/support/package-path.ts';
import { Problems } from '../src/support/problems.ts';
import { sourcesOf } from '../src/testing/cmm/run.ts';
import { expectedPlayback, expectSameSamples } from '../src/testing/speech-firmware.ts';
import { buildFirmware } from '../src/toolchain/index.ts';

const clockPath = (...parts) => packagePath('firmware', 'clock', ...parts);
const vocabulary = readdirSync(clockPath('speech')).map((name) => readSpeechFile(clockPath('speech', name)));
const [{ cases }] = readSuites([packagePath('vectors', 'clock.csv')], new Problems());
const settingsOf = (name) => cases.find((one) => one.name === name).settings;
const cache = new BuildCache();

/** What each case says, and how many seconds after its first sentence any other begins. */
const SENTENCES = {
  'speaks-12-00-am': [['it_is twelve am', 0]],
  'speaks-9-05-am': [['it_is nine oh five am', 0]],
  'speaks-11-59-pm': [['it_is eleven fifty nine pm', 0]],
  'speaks-across-midnight': [
    ['it_is eleven fifty nine pm', 0],
    ['it_is twelve am', 4],
  ],
  'speaks-after-24-hours': [['it_is twelve am', 0]],
  'bouncing-buttons': [['it_is one twenty am', 0]],
  'shows-9-05-am': [['it_is wednesday nine oh five am', 0]],
  'shows-across-midnight': [['it_is sunday twelve am', 0]],
};

describe.each(cases)('$name', ({ name, settings, tags }) => {
  const golden = packagePath('golden', 'clock', `${name}.wav`);

  test('has a golden with the right words, or none', async () => {
    expect(existsSync(golden)).toBe(name in SENTENCES);
    if (!(name in SENTENCES)) return;
    const { samples } = readPcm(golden);
    let end = 0;
    for (const [sentence, seconds] of SENTENCES[name]) {
      const sound = await expectedPlayback(selectPhrases(vocabulary, sentence.split(' ')).map(({ words }) => words));
      const lead = sound.findIndex((sample) => sample !== 0);
      const start = samples.findIndex((sample, index) => index >= end && sample !== 0) - lead;
      expect(start / 8000).toBeCloseTo(seconds, 1);
      end = start + sound.length;
      expectSameSamples(samples.subarray(start, end), sound);
    }
    expect(samples.length).toBe(end);
  });

  if (tags.includes('long')) return;
  test('passes from a random power-up', () => {
    const simulation = new Simulation({ ...settings, randomSeed: 5 }, cache);
    expect(simulation.run()).toMatchObject({ failures: [], diagnostics: [] });
    expectSameSamples(
      simulation.machine.recording.samples,
      name in SENTENCES ? readPcm(golden).samples : new Int16Array(),
    );
  });
});

test.each([
  ['rtc-one-minute', 61.5],
  ['speaks-12-00-am', 0.9],
  ['shows-9-05-am', 3.2],
])('%s is clean under the strict checks', (name, seconds) => {
  const settings = { ...settingsOf(name), expect: [], duration: { seconds }, strict: true, randomSeed: 6 };
  expect(new Simulation(settings, cache).run()).toMatchObject({ failures: [], diagnostics: [] });
});

test('the day turns within a millisecond of 24 hours', () => {
  const { machine, firmware } = new Simulation(settingsOf('rtc-24-hours'), cache);
  const timeAt = (seconds) => {
    machine.run({ untilTime: Math.round(seconds * TICKS_PER_SECOND) });
    return ['_day', '_hours', '_minutes', '_seconds'].map((name) =>
      machine.get(`ram:${firmware.symbols.get(name).value / 2}`),
    );
  };
  expect(timeAt(86_399.999)).toEqual([0, 23, 59, 59]);
  expect(timeAt(86_400.001)).toEqual([1, 0, 0, 0]);
});

test('a case fails if the display shows other text', () => {
  const settings = { ...settingsOf('shows-12-00-am'), ...parseSettings({ expect: 'display2="    12:01 AM"' }) };
  const { failures } = new Simulation(settings, cache).run();
  expect(failures).toMatchObject([{ message: expect.stringContaining('is "    12:00 AM"') }]);
});

test('the vocabulary is in MELP and CELP', () => {
  const coders = selectPhrases(vocabulary).map(({ words }) => describePhrase(words).coder);
  expect(new Set(coders)).toEqual(new Set(['melp', 'celp']));
});

test('every minute of the day is put into the right words', () => {
  const [driver] = sourcesOf({
    'driver.cmm': `
      #include "${clockPath('modules', 'say.h')}"
      #include "${clockPath('modules', 'time.h')}"
      int said;
      cmm_func heard() { }
      cmm_func speak_more(int phrase) { said = phrase; heard(); }
      cmm_func speak(int phrase) { speak_more(phrase); }
      cmm_func restartSecond() { }
      cmm_func main() { while (day == 0) { sayTime(); addSeconds(60); } }`,
    'talk.h': 'cmm_func speak(int phrase); cmm_func speak_more(int phrase);',
  });
  const sources = [driver, clockPath('modules', 'say.cmm'), clockPath('modules', 'time.cmm')];
  const { rom, symbols } = buildFirmware(sources, { includeDirs: [dirname(driver)] });
  const labels = new Map(selectPhrases(vocabulary).map(({ label }) => [symbols.get(label)?.value, label]));
  const machine = new Machine({ rom });
  const spoken = [];
  while (machine.run({ breakpoints: [symbols.get('_heard').value] }) === 'until') {
    spoken.push(labels.get(machine.get(`ram:${symbols.get('_said').value / 2}`)));
  }

  const ones = 'one two three four five six seven eight nine'.split(' ');
  const teens = 'ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen'.split(' ');
  const decade = (tens) => [tens, ...ones.map((one) => `${tens} ${one}`)];
  const minutes = [
    '',
    ...ones.map((one) => `oh ${one}`),
    ...teens,
    ...['twenty', 'thirty', 'forty', 'fifty'].flatMap(decade),
  ];
  const hours = ['twelve', ...ones, 'ten', 'eleven'];
  const expected = ['am', 'pm'].flatMap((half) =>
    hours.flatMap((hour) => minutes.map((minute) => `${hour} ${minute} ${half}`)),
  );
  expect(spoken).toEqual(expected.join(' ').split(/ +/));
});
