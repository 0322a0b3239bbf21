import { describe, expect, test } from 'vitest';
import { countHoles } from '../../../audio/holes.ts';
import { decibels, energyOf, peakOf, toSound } from '../../../audio/sound.ts';
import { hardSignals, syntheticSpeech } from '../../../testing/speech-signals.ts';
import { splitIntoPassages } from '../../dsp/passages.ts';
import { decodePhrase, encodePhrase } from '../../phrase/codec.ts';
import { describePhrase } from '../../phrase/describe.ts';
import { headerWordsFor } from '../../phrase/header.ts';
import { FRAME_SAMPLES } from '../format.ts';
import { TABLES } from '../tables.generated.ts';
import { cutToFit, rangeCoded } from './budget.ts';
import { Planner } from './first-pass.ts';

async function roundTrip(samples, bitrate, sampleRate = 8000) {
  const words = await encodePhrase(samples, { coder: 'celp', sampleRate, bitrate });
  return { words, decoded: await decodePhrase(words), rate: describePhrase(words).bitrate };
}

/** Of the steps from sample to sample, which leaves out the DC that the encoder removes. */
function snr(original, decoded) {
  const steps = (samples) => Float64Array.from(samples, (sample, n) => sample - (samples[n - 1] ?? sample));
  const error = Float64Array.from(original, (sample, n) => sample - decoded[n]);
  return decibels(energyOf(steps(original)) / energyOf(steps(error)));
}

const gain = (original, decoded) => decibels(energyOf(decoded) / energyOf(original));

describe('speech', () => {
  test.each([8000, 10000])(
    'at %i Hz fills each ceiling, keeps its level, and gains by the bits',
    async (sampleRate) => {
      const speech = syntheticSpeech(1, sampleRate);
      let leastSnr = 6;
      for (const bitrate of [4800, 11000]) {
        const { decoded, rate } = await roundTrip(speech, bitrate, sampleRate);
        expect(rate).toBeLessThanOrEqual(bitrate);
        expect(rate).toBeGreaterThan(0.94 * bitrate);
        expect(Math.abs(gain(speech, decoded))).toBeLessThan(1.5);
        expect(snr(speech, decoded)).toBeGreaterThan(leastSnr);
        leastSnr = snr(speech, decoded) + 3;
      }
    },
  );

  test('keeps the upper formants of its vowels, even at the lowest rate', async () => {
    const speech = syntheticSpeech(1.5);
    const { decoded } = await roundTrip(speech, 3000);
    const { vowels, holes } = countHoles(...[speech, decoded].map((samples) => toSound({ samples, sampleRate: 8000 })));
    expect(vowels).toBeGreaterThan(40);
    expect(holes).toBeLessThan(0.1 * vowels);
  });

  test('of several passages runs on across their joins, and shares its bits by where the sound is', async () => {
    const samples = Int16Array.from({ length: 200_000 }, (_, n) =>
      n < 60_000 || n > 102_000 ? 0 : 8000 * Math.sin(n / 3) + 4000 * Math.sin(n / 1.1),
    );
    const [{ end: join }] = splitIntoPassages(samples, FRAME_SAMPLES);
    expect(join).toBeLessThan(100_000);
    const { decoded, rate } = await roundTrip(samples, 3000);
    const snrFrom = (start) => snr(samples.subarray(start, start + 100), decoded.subarray(start, start + 100));
    expect(rate).toBeLessThanOrEqual(3000);
    for (const start of [join - 100, join, join + 100, 101_000]) expect(snrFrom(start)).toBeGreaterThan(25);
  });

  test('gets the bits that a pause saves', async () => {
    const speech = syntheticSpeech(0.5);
    const withPause = new Int16Array(2 * speech.length);
    withPause.set(speech);
    const [plain, paused] = [await roundTrip(speech, 4800), await roundTrip(withPause, 4800)];
    expect(snr(speech, paused.decoded)).toBeGreaterThan(snr(speech, plain.decoded) + 3);
    expect(peakOf(paused.decoded.subarray(speech.length + 400))).toBeLessThan(16);
  });

  test.each([1, 26, 48, 49, 192, 193, 700])(
    'of %i samples exceeds the ceiling by its header at most',
    async (length) => {
      const { words, decoded } = await roundTrip(syntheticSpeech(0.25).subarray(900, 900 + length), 4800);
      expect(decoded).toHaveLength(length);
      expect(16 * (words.length - headerWordsFor(length))).toBeLessThanOrEqual((4800 * length) / 8000);
    },
  );

  test('that overruns its budget loses only its end', () => {
    const samples = syntheticSpeech(0.25);
    const { frames } = new Planner(8000, TABLES).plan(samples, { start: 0, end: samples.length }, 1400).firstPass;
    const bitsOf = (frames) => rangeCoded(frames, TABLES).bitLength;
    const cut = cutToFit(frames, (candidate) => bitsOf(candidate) <= 900);
    expect(bitsOf(cut)).toBeLessThanOrEqual(900);
    expect(bitsOf(cut)).toBeGreaterThan(800);
    expect(cut[3].subframes).toEqual(frames[3].subframes);
    expect(cut.at(-1).subframes[0]).toMatchObject({ pitchGain: 0, density: 0 });
  });
});

describe('what is no speech', () => {
  const { silence, square, dc, noise, click } = hardSignals();
  const tone = Int16Array.from({ length: 4000 }, (_, n) => 32767 * Math.sin(n / 20));

  test('digital silence is silent, and nearly free', async () => {
    const { decoded, rate } = await roundTrip(silence, 4800);
    expect(peakOf(decoded)).toBe(0);
    expect(rate).toBeLessThan(300);
  });

  test.each(Object.entries({ square, tone, click }))('a full-scale %s is followed', async (_, signal) => {
    const { decoded, rate } = await roundTrip(signal, 4800);
    expect(rate).toBeLessThanOrEqual(4800);
    expect(snr(signal, decoded)).toBeGreaterThan(6);
  });

  test('DC, which a speaker cannot give, is removed', async () => {
    expect(peakOf((await roundTrip(dc, 4800)).decoded)).toBe(0);
  });

  test('the sharp filter of a low tone does not hum on in the silence after it', async () => {
    const toneThenSilence = new Int16Array(7000);
    toneThenSilence.set(tone);
    expect(peakOf((await roundTrip(toneThenSilence, 4800)).decoded.subarray(6000))).toBeLessThan(16);
  });

  test('white noise, which no rate can match, is made up by the decoder', async () => {
    const hiss = noise.map((sample) => sample / 8);
    const { decoded, rate } = await roundTrip(hiss, 3000);
    expect(rate).toBeLessThanOrEqual(3000);
    expect(Math.abs(gain(hiss, decoded))).toBeLessThan(3);
  });
});
