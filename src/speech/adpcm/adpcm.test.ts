import { expect, test } from 'vitest';
import { decibels, energyOf } from '../../audio/sound.ts';
import {
  expectFirmwareMatchesDecoder,
  hardSignals,
  randomPhrase,
  syntheticSpeech,
} from '../../testing/speech-firmware.ts';
import { decodePhrase, encodePhrase } from '../phrase/codec.ts';
import { describePhrase } from '../phrase/describe.ts';
import { packPhrase } from '../phrase/header.ts';
import { AdpcmState } from './state.ts';

const encode = (samples, sampleRate = 8000) => encodePhrase(samples, { coder: 'adpcm', sampleRate });
const snr = (original, decoded) =>
  decibels(energyOf(original) / energyOf(Float64Array.from(original, (sample, index) => sample - decoded[index])));

// Bare pitch pulses come without warning, so less is gained on the vowels than on the hiss.
test.each([
  ['vowels', syntheticSpeech(0.75), 0.25],
  ['a hiss', syntheticSpeech(1).subarray(6000), 0.8],
])('on %s, looking ahead beats taking the nearest code', async (_, speech, gain) => {
  const state = new AdpcmState();
  const greedy = speech.map((sample) => {
    const misses = Array.from({ length: 16 }, (_, code) => Math.abs(state.sampleFor(code) - sample));
    return state.advance(state, misses.indexOf(Math.min(...misses)));
  });
  const searched = snr(speech, await decodePhrase(await encode(speech)));
  expect(searched).toBeGreaterThan(19);
  expect(searched).toBeGreaterThan(snr(speech, greedy) + gain);
});

test.each([96, 97, 1001, 66_003])('%i samples keep within 32,000 bit/s, header included', async (length) => {
  expect(describePhrase(await encode(new Int16Array(length))).bitrate).toBeLessThanOrEqual(32_000);
});

test('silence stays below one step of the DAC, and other hard signals are followed', async () => {
  const { silence, square, dc } = hardSignals();
  expect(Math.max(...(await decodePhrase(await encode(silence))).map(Math.abs))).toBeLessThan(14);
  expect(snr(square, await decodePhrase(await encode(square)))).toBeGreaterThan(12);
  expect(snr(dc, await decodePhrase(await encode(dc)))).toBeGreaterThan(20);
});

test('the firmware plays what the decoder gives, in 300 words of ROM', async () => {
  const signals = [syntheticSpeech(0.5), ...Object.values(hardSignals(600))];
  const { romWords } = await expectFirmwareMatchesDecoder(await Promise.all(signals.map((samples) => encode(samples))));
  expect(romWords).toBeLessThanOrEqual(300);
});

test('also on random codes, and on those that drive the weights and the step to their limits', async () => {
  const repeated = (word) =>
    packPhrase({ coder: 'adpcm', sampleRate: 10000, samples: 2000 }, new Uint16Array(500).fill(word));
  const random = randomPhrase('adpcm', 1, { samples: 4000, streamWords: 1000, sampleRate: 10000 });
  await expectFirmwareMatchesDecoder([random, ...[0x7777, 0xffff, 0x7f7f, 0x77ff, 0x0000].map(repeated)]);
});
