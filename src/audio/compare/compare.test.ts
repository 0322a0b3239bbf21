import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../support/errors.ts';
import { babble, noiseSource, sine } from '../../testing/sounds.ts';
import { toPcm } from '../sound.ts';
import { compareSounds } from './compare.ts';
import { parseTolerance } from './tolerance.ts';

const golden = babble();
const speech = [...golden.samples];
const tone = [...toPcm(sine(500, 8000, 1)).samples];
const pcm = (samples, sampleRate = 8000) => ({ samples: Int16Array.from(samples), sampleRate });
const zeros = (count) => Array(count).fill(0);
const scaled = (samples, gain) => samples.map((sample) => 32 * Math.round((sample * gain) / 32));

function noisy(samples, level, start = 0, end = samples.length) {
  const noise = noiseSource(5);
  return samples.map((sample, i) => (i >= start && i < end ? sample + Math.round(level * noise()) : sample));
}

const held = speech.toSpliced(3296, 0, ...Array(80).fill(speech[3295]));
const late = [...zeros(80), ...speech];

describe('kinds of difference', () => {
  test('equal sounds have none', () => {
    expect(compareSounds(golden, pcm(speech))).toEqual({ passed: true });
  });

  test('the message names the first differing sample and its time', () => {
    const message = 'differs from 0.412 s (sample 3296): 80 samples repeated, identical after that';
    const difference = { kind: 'repeated', sample: 3296, seconds: 0.412, message };
    expect(compareSounds(golden, pcm(held))).toEqual({ passed: false, difference });
  });

  test.each([
    ['shifted', /later by 80 samples \(10 ms\), otherwise identical$/, late],
    ['shifted', /later by 80 samples \(10 ms\), otherwise identical$/, late.slice(0, 8000)],
    ['shifted', /earlier by 1 sample \(0.125 ms\), otherwise identical$/, speech.slice(1)],
    ['shifted', /earlier by 500 samples .*, otherwise identical$/, speech.slice(500)],
    ['shifted', /later by 80 samples .*, with noise at 3\d\.\d dB SNR$/, noisy(late, 100)],
    ['shifted', /later by 80 samples .* and softer by 6.0 dB/, scaled(late, 0.5)],
    ['gain', /louder by 3.0 dB, otherwise the same but for rounding$/, scaled(speech, 1.4125)],
    ['gain', /softer by 0.50 dB/, scaled(speech, 0.944)],
    ['gain', /softer by 30.0 dB/, scaled(speech, 0.0316)],
    ['gain', /: inverted, otherwise identical$/, scaled(speech, -1)],
    ['cut-short', /sample 6000\): cut short by 2000 samples \(0.250 s\), identical before/, speech.slice(0, 6000)],
    ['cut-short', /silence in place of the last 2000 samples/, [...speech.slice(0, 6000), ...zeros(2000)]],
    ['cut-short', /cut short by 8000 samples/, []],
    ['longer', /longer by 40 samples \(5 ms\) of silence/, [...speech, ...zeros(40)]],
    ['dropped', /: 160 samples dropped, identical after that$/, speech.toSpliced(4000, 160)],
    [
      'dropped',
      /: 1 sample dropped, identical after that, and cut short by 99/,
      speech.toSpliced(4000, 1).slice(0, -99),
    ],
    ['dropped', /: 7 samples dropped in 2 places up to 0.625 s/, speech.toSpliced(5000, 4).toSpliced(2000, 3)],
    ['repeated', /: 160 samples repeated, identical/, speech.toSpliced(4000, 0, ...speech.slice(3840, 4000))],
    [
      'repeated',
      /: 1000 samples repeated in \d+ places/,
      speech.flatMap((s, i) => (i >= 1000 && i < 3000 && i % 2 ? [s, s] : s)),
    ],
    ['inserted', /: 50 samples of silence inserted/, speech.toSpliced(4000, 0, ...zeros(50))],
    [
      'noise',
      /sample 2000\): noise at \d+\.\d dB SNR over 800 samples \(0.100 s\), .* overall/,
      noisy(speech, 300, 2000, 2800),
    ],
    ['noise', /over 1 sample .*; it is 7 instead of -?\d+$/, speech.with(5000, 7)],
    ['noise', /in place of silence/, speech.with(10, 32)],
    ['noise', /noise at -\d\.\d dB SNR/, speech.toReversed()],
    ['noise', /by up to 96$/, speech.map((sample) => 128 * Math.trunc(sample / 128))],
  ])('%s: %s', (kind, message, actual) => {
    expect(compareSounds(golden, pcm(actual)).difference).toMatchObject({
      kind,
      message: expect.stringMatching(message),
    });
  });

  test('another sample rate', () => {
    const { kind, message } = compareSounds(golden, pcm(speech, 10_000)).difference;
    expect(kind).toBe('sample-rate');
    expect(message).toContain('10000 Hz instead of 8000 Hz; the samples are identical');
  });

  test('the SNR is that of the error', () => {
    const actual = tone.map((sample, i) => sample + (i % 2 ? 116 : -116));
    expect(compareSounds(pcm(tone), pcm(actual)).difference.message).toContain('noise at 40.0 dB SNR');
  });

  test('a steady tone does not make a blemish or a gain look like a shift', () => {
    const kindOf = (actual) => compareSounds(pcm(tone), pcm(actual)).difference.kind;
    expect([tone.with(4001, 0), tone.with(1, 0), scaled(tone, 0.5), tone.slice(3)].map(kindOf)).toEqual([
      'noise',
      'noise',
      'gain',
      'shifted',
    ]);
  });

  test('any stretch that is dropped is measured exactly', () => {
    fc.assert(
      fc.property(fc.integer({ min: 300, max: 6000 }), fc.integer({ min: 2, max: 1500 }), (start, length) => {
        const { message } = compareSounds(golden, pcm(speech.toSpliced(start, length))).difference;
        expect(message).toContain(`: ${length} samples dropped`);
      }),
      { seed: 4 },
    );
  });

  test('any two sounds get a sane message exactly when they differ', () => {
    const sound = fc.array(fc.constantFrom(0, 0, 32, -32, 32767, -32768), { maxLength: 40 });
    fc.assert(
      fc.property(sound, sound, (expected, actual) => {
        const { passed, difference } = compareSounds(pcm(expected), pcm(actual));
        expect(passed).toBe(String(expected) === String(actual));
        expect(difference?.message ?? '').not.toMatch(/NaN|Infinity|undefined/);
      }),
      { seed: 5, numRuns: 2000 },
    );
  });
});

describe('tolerance', () => {
  test.each([
    ['peak<=64', 'peak<=63', speech.with(5000, speech[5000] + 64)],
    ['snr>=30dB', 'snr>=40dB', noisy(speech, 100)],
    ['snr>=30dB; peak<=100', 'snr>=30dB; peak<=90', noisy(speech, 100)],
    ['shift<=10ms', 'shift<=79', late],
    ['shift<=80', 'snr>=10dB', late.slice(0, 8000)],
    ['shift<=80, snr>=30', 'shift<=80', noisy(late, 100)],
    ['gain<=1dB', 'gain<=0.3dB', scaled(speech, 0.944)],
    ['gain<=1dB snr>=20dB', 'gain<=1dB', noisy(scaled(speech, 0.944), 400)],
    ['length<=0.25s', 'length<=1999', speech.slice(0, 6000)],
    ['length<=1', 'peak<=32767', speech.slice(0, -1)],
  ])('%s accepts what %s does not', (enough, tooTight, actual) => {
    expect(compareSounds(golden, pcm(actual), parseTolerance(enough))).toMatchObject({ passed: true, difference: {} });
    const { passed, difference } = compareSounds(golden, pcm(actual), parseTolerance(tooTight));
    expect(passed).toBe(false);
    expect(difference.message).toContain(`beyond the tolerance ${tooTight}`);
  });

  test.each([
    ['silence', pcm(zeros(8000))],
    ['another rate', pcm(speech, 8064)],
  ])('a wide tolerance does not accept %s', (_, actual) => {
    expect(compareSounds(golden, actual, parseTolerance('snr>=3dB; gain<=20dB; shift<=1s')).passed).toBe(false);
  });

  test('is read as people write it', () => {
    expect(parseTolerance(' ')).toBeUndefined();
    expect(parseTolerance('SNR ≥ 40,5 dB and Peak <= 64, shift<=2 samples; pause<=50 ms')).toMatchObject({
      snr: 40.5,
      peak: 64,
      shift: { samples: 2 },
      pause: 0.05,
    });
  });

  test.each([
    ['peek<=64', 'did you mean "peak"'],
    ['40dB', 'write one like snr>=40dB'],
    ['snr<=40dB', 'write it like snr>=40dB'],
    ['peak<=3dB', 'write it like peak<=64'],
    ['peak<=1; peak<=2', 'twice'],
  ])('refuses %s', (text, message) => {
    expect(() => parseTolerance(text)).toThrow(message);
  });

  test('a mutated one gives bounds or a message', () => {
    const text = 'snr>=40dB; peak<=64, shift<=2ms';
    fc.assert(
      fc.property(fc.nat(text.length), fc.nat(4), fc.string({ maxLength: 4 }), (start, removed, inserted) => {
        try {
          return !JSON.stringify(
            parseTolerance(text.slice(0, start) + inserted + text.slice(start + removed)),
          ).includes(':null');
        } catch (error) {
          return error instanceof InputError;
        }
      }),
      { seed: 6, numRuns: 2000 },
    );
  });
});
