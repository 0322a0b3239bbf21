import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { babble } from '../../testing/sounds.ts';
import { compareSounds } from './compare.ts';
import { parseTolerance } from './tolerance.ts';

const pcm = (samples) => ({ samples: Int16Array.from(samples), sampleRate: 8000 });
const compare = (golden, actual, tolerance) => compareSounds(pcm(golden), pcm(actual), parseTolerance(tolerance));
const passes = (...args) => compare(...args).passed;
const zeros = (count) => Array(count).fill(0);
const range = (from, to) => Array.from({ length: Math.max(0, to - from) }, (_, index) => from + index);
const energy = (samples) => samples.reduce((sum, sample) => sum + sample ** 2, 0);
const peak = (samples) => Math.max(0, ...samples.map(Math.abs));
const square = (level, count = 400) => range(0, count).map((i) => (i % 2 ? level : -level));

// The rules, as the manual states them. They share nothing with the comparison.
const withinPeak = (bound) => (pairs) => pairs.every(([golden, actual]) => Math.abs(actual - golden) <= bound);
const withinSnr = (bound) => (pairs) =>
  energy(pairs.map(([golden, actual]) => actual - golden)) * 10 ** (bound / 10) <=
  energy(pairs.map(([golden]) => golden));
const exact = withinPeak(0);
const zip = (golden, actual) => golden.slice(0, actual.length).map((sample, i) => [sample, actual[i]]);
const withinLength = (bound, golden, actual) => Math.abs(actual.length - golden.length) <= bound;

function withinShift(bound, rest, golden, actual) {
  return range(-bound, bound + 1).some((lag) => {
    if (actual.length !== golden.length && actual.length !== golden.length + lag) return false;
    const [a, b] = lag < 0 ? [golden, [...zeros(-lag), ...actual]] : [[...zeros(lag), ...golden], actual];
    const audible = (sample) => Math.max(0, Math.abs(sample) - peak(golden) / 100);
    const pairs = zip(a, b).map((pair, i) => (i < Math.abs(lag) ? pair.map(audible) : pair));
    const pastEnd = b.slice(a.length).map((sample) => [0, Math.max(0, Math.abs(sample) - peak(golden))]);
    const keepsHalf = 2 * energy(pairs.map(([sample]) => sample)) >= energy(golden.slice(0, actual.length));
    return keepsHalf && rest([...pairs, ...pastEnd]);
  });
}

/** `grain` widens the rule (or, negative, narrows it) by more than the search in steps can miss. */
function withinGain(bound, golden, actual, grain) {
  const step = (samples) => [128, 64, 32].find((size) => samples.every((sample) => sample % size === 0));
  const gains = range(-200, 201).map((index) => 10 ** ((1.01 * bound * index) / 200 / 20));
  const isRounding = (gain) =>
    withinPeak(step(golden) + step(actual) / gain + grain)(
      zip(
        golden,
        actual.map((sample) => sample / gain),
      ),
    );
  return !(Math.abs(10 * Math.log10(energy(actual) / energy(golden))) > 1.01 * bound) && gains.some(isRounding);
}

const sample = (steps) => fc.integer({ min: -steps, max: steps }).map((count) => 32 * count);
const sounds = fc
  .tuple(
    fc.nat(6),
    fc.constantFrom(1, 3, 30, 300).chain((steps) => fc.array(sample(steps), { minLength: 4, maxLength: 24 })),
    fc.nat(3),
  )
  .map(([lead, body, trail]) => [...zeros(lead), ...body, ...zeros(trail)]);
/** None, or a few samples that are off by a little or by a lot. */
const blemishes = fc.oneof(
  fc.constant([]),
  fc.array(fc.tuple(fc.nat(), fc.oneof(sample(3), sample(300))), { maxLength: 3 }),
);
const spoil = (samples, list) =>
  list
    .reduce((sound, [at, error]) => sound.with(at % sound.length, sound[at % sound.length] + error), samples)
    .map((value) => Math.max(-32768, Math.min(32640, value)));

/** Runs `property`, which gives the comparison's verdict, and makes sure that both verdicts were common. */
function bothWays(arbitraries, property) {
  const verdicts = [];
  const record = (...values) => void verdicts.push(property(...values));
  fc.assert(fc.property(...arbitraries, record), { seed: 12, numRuns: 500 });
  for (const verdict of [true, false]) expect(verdicts.filter((one) => one === verdict).length).toBeGreaterThan(40);
}

function agrees(golden, actual, tolerance, rule) {
  expect(passes(golden, actual, tolerance)).toBe(rule);
  return rule;
}

describe('a bound accepts exactly what its rule does', () => {
  const noiseBounds = fc.oneof(
    fc.nat(100).map((bound) => [`peak<=${bound}`, withinPeak(bound)]),
    fc.nat(40).map((bound) => [`snr>=${bound}.5`, withinSnr(bound + 0.5)]),
  );

  test('peak and snr, with length', () => {
    const arbitraries = [sounds, blemishes, noiseBounds, fc.nat(3), fc.nat(3), fc.array(sample(300), { maxLength: 3 })];
    bothWays(arbitraries, (golden, list, [text, rule], bound, cut, more) => {
      const actual = [...spoil(golden, list).slice(0, golden.length - cut), ...(cut === 0 ? more : [])];
      const holds = withinLength(bound, golden, actual) && rule(zip(golden, actual));
      return agrees(golden, actual, `${text}; length<=${bound}`, holds);
    });
  });

  test('shift, alone and with peak or snr', () => {
    const rests = fc.oneof(fc.constant(['', exact]), noiseBounds);
    const arbitraries = [sounds, blemishes, rests, fc.nat(4), fc.integer({ min: -3, max: 3 }), fc.boolean()];
    bothWays(arbitraries, (golden, list, [text, rule], bound, lag, isStopped) => {
      const shifted = lag < 0 ? golden.slice(-lag) : [...zeros(lag), ...golden];
      const actual = spoil(isStopped ? [...shifted, ...zeros(3)].slice(0, golden.length) : shifted, list);
      return agrees(golden, actual, `shift<=${bound}; ${text}`, withinShift(bound, rule, golden, actual));
    });
  });

  test('gain', () => {
    const arbitraries = [sounds, blemishes, fc.constantFrom(0.1, 0.5, 1, 3), fc.integer({ min: -30, max: 30 })];
    bothWays(arbitraries, (golden, list, bound, tenths) => {
      const actual = spoil(
        golden.map((value) => 32 * Math.round((value * 10 ** (tenths / 200)) / 32)),
        list,
      );
      const passed = passes(golden, actual, `gain<=${bound}dB`);
      expect(withinGain(bound, golden, actual, passed ? 12 : 0)).toBe(passed);
      return passed;
    });
  });
});

describe('gain', () => {
  test.each([64, 1024, 8192])('of 3.5 dB is seen in a square wave of height %i', (level) => {
    const verdicts = ['gain<=0.1dB', 'gain<=3.4dB', 'gain<=3.6dB'].map((bound) =>
      passes(square(level), square(1.5 * level), bound),
    );
    expect(verdicts).toEqual([false, false, true]);
  });

  test('of 6 dB is a halving', () => expect(passes(square(16384), square(8192), 'gain<=6dB')).toBe(true));

  test('is undone before peak applies', () => {
    const actual = square(2048).with(7, 2048 + 128);
    expect([40, 20].map((bound) => passes(square(1024), actual, `gain<=7dB; peak<=${bound}`))).toEqual([true, false]);
  });
});

describe('shift', () => {
  const speech = [...babble().samples];
  const burst = square(31000, 144);

  test.each([
    ['a burst before the start', speech, [...burst, ...speech]],
    [
      'a burst after a silent end',
      [...speech, ...zeros(400)],
      [...speech.slice(144), ...zeros(400), ...square(320, 144)],
    ],
    ['a burst after a run that was stopped', speech, [...speech.slice(144), ...burst]],
    ['the loss of the first sound', speech.slice(200), speech.slice(344)],
  ])('does not hide %s', (_, golden, actual) => {
    expect(compare(golden, actual, 'shift<=20ms')).toMatchObject({
      passed: false,
      difference: { message: expect.stringContaining('sound is gained or lost at its start or end') },
    });
  });

  test.each([3000, 5000, 7000])('accepts either direction in a run that is stopped after %i samples', (length) => {
    const [early, late] = [speech.slice(144, length + 144), speech.slice(0, length)];
    expect([passes(early, late, 'shift<=20ms'), passes(late, early, 'shift<=20ms')]).toEqual([true, true]);
  });

  test('accepts the loss or gain of the hiss before a word', () => {
    const hissing = [...square(32, 144), ...speech];
    expect([passes(hissing, speech, 'shift<=20ms'), passes(speech, hissing, 'shift<=20ms')]).toEqual([true, true]);
  });

  test('is found anywhere in a long sound, though its start is no guide', () => {
    const noise = (seed, count) => fc.sample(sample(300), { seed, numRuns: count, unbiased: true });
    const golden = [...noise(1, 70_000).map((value) => value / 32), ...noise(2, 70_000)];
    for (const lag of [-7001, 7001]) {
      const actual = [...noise(3, 70_000 + lag).map((value) => value / 32), ...golden.slice(70_000)];
      const verdicts = ['7000', '7001'].map((bound) => passes(golden, actual, `shift<=${bound}; snr>=20; gain<=1`));
      expect(verdicts).toEqual([false, true]);
    }
  });

  test('in milliseconds is not rounded up to a sample', () => {
    expect(['0.1ms', '0.125ms'].map((time) => passes(speech, [0, ...speech], `shift<=${time}`))).toEqual([false, true]);
  });
});
