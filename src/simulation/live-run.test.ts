import { join } from 'node:path';
import crc32 from 'crc-32';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toSound } from '../audio/sound.ts';
import { playThroughSpeaker } from '../audio/speaker.ts';
import { readSuites } from '../suite/suite-file.ts';
import { packagePath } from '../support/package-path.ts';
import { Problems } from '../support/problems.ts';
import { scratchFolder } from '../testing/command.ts';
import { LiveRun } from './live-run.ts';
import { saveTest } from './saved-test.ts';
import { BuildCache, loadInputs, Simulation } from './simulation.ts';

const cache = new BuildCache();
const product = (stem) => ({
  firmware: packagePath(`firmware/${stem}.rpj`),
  board: packagePath(`firmware/${stem}.board`),
});
const [QUIZ, CLOCK] = [product('quiz/quiz'), product('clock/display/display')];
const start = (cells) => new LiveRun({}, loadInputs(cells, cache, new Problems()));

function listen(run, milliseconds) {
  return Array.from({ length: milliseconds / 10 }, () => [...run.advance(10)]).flat();
}

function replay({ stimulusFile, stimulus, suite }) {
  const problems = new Problems();
  const folder = scratchFolder({ [stimulusFile]: stimulus, 'suite.csv': suite });
  const [{ cases }] = readSuites([join(folder, 'suite.csv')], problems);
  problems.throwIfAny();
  const simulation = new Simulation(cases[0].settings, cache);
  const { failures } = simulation.run();
  return { failures, checksum: crc32.buf(new Uint8Array(simulation.machine.recording.samples.slice().buffer)) >>> 0 };
}

test.each([
  ['quiz', QUIZ, ['5', '4', '#', '*']],
  ['clock', CLOCK, ['speak', 'hour', 'minute', 'day']],
])('whatever is done to the %s, the saved test passes with the same samples', (_, cells, keys) => {
  const wait = fc.oneof({ weight: 6, arbitrary: fc.nat(60) }, { weight: 1, arbitrary: fc.constant(1700) });
  const step = fc.tuple(
    fc.constantFrom('press', 'press', 'release', 'release', 'release', 'reset'),
    fc.constantFrom(...keys),
    wait,
  );
  const property = fc.property(fc.array(step, { maxLength: 14, size: 'max' }), (steps) => {
    const run = start(cells);
    run.advance(300);
    for (const [action, key, slices] of steps) {
      run[action](key);
      for (let slice = 0; slice < slices; slice++) run.advance(10);
    }
    expect(replay(saveTest(run, 'review', cells))).toEqual({ failures: [], checksum: run.checksum });
  });
  fc.assert(property, { numRuns: 6, seed: 1, endOnFailure: true });
});

test('a click of no length is a press that the firmware notices, and so is a second one', () => {
  const run = start(QUIZ);
  run.advance(4000);
  for (const action of ['press', 'release', 'press', 'release']) run[action]('7');
  run.advance(1500);
  expect(run.events.map(({ milliseconds }) => milliseconds)).toEqual([4001, 4081, 4131, 4211]);
  expect(run.chip.said.slice(-2).map(({ label }) => label)).toEqual(['seven', 'seven']);
});

test('the live sound is the recording, from the time at which the DAC starts', () => {
  const simulation = new Simulation({ ...QUIZ, duration: { seconds: 1 } }, cache);
  simulation.run();
  const { recording, dacBursts } = simulation.machine;
  const lead = 6 * Math.floor((8000 * dacBursts[0].time) / 2 ** 27);
  const worstError = (heard, wanted) =>
    Math.max(...wanted.slice(0, 4000).map((sample, index) => Math.abs(sample - heard(index))));
  const [dac, speaker] = [
    toSound({ samples: recording.samples, sampleRate: 8000 }).samples,
    playThroughSpeaker(recording).samples,
  ];
  expect(Math.max(...dac.slice(0, 4000))).toBeGreaterThan(0.1);

  const straight = listen(start(QUIZ), 1000);
  expect(Math.abs(straight.length - 48_000)).toBeLessThanOrEqual(6);
  expect(worstError((index) => straight[lead + 6 * (index + 8)], dac)).toBeLessThan(1e-6);

  const run = start(QUIZ);
  run.sound.useSpeaker(true);
  const modelled = listen(run, 1000);
  expect(worstError((index) => modelled[lead + 12_000 + index], speaker.subarray(12_000))).toBeLessThan(1e-4);
});

test('it keeps no samples', () => {
  const run = start(QUIZ);
  listen(run, 1000);
  expect([run.chip.machine.samplesRecorded > 4000, run.chip.machine.recording.samples.length]).toEqual([true, 0]);
});
