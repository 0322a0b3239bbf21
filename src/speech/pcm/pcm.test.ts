import { expect, test } from 'vitest';
import {
  expectFirmwareMatchesDecoder,
  hardSignals,
  randomPhrase,
  syntheticSpeech,
} from '../../testing/speech-firmware.ts';
import { decodePhrase, encodePhrase } from '../phrase/codec.ts';

const encode = (samples) => encodePhrase(samples, { coder: 'pcm', sampleRate: 8000 });

test('a phrase is its header, then a byte for each sample', async () => {
  const words = await encode(Int16Array.of(0x1234, -0x0100, 0x7fff, -0x8000, 0x0080));
  expect([...words]).toEqual([0xb720, 5, 3, 0x12ff, 0x7f80, 0x0100]);
});

test('no sample moves by more than half a step', async () => {
  const speech = syntheticSpeech(0.5);
  const decoded = await decodePhrase(await encode(speech));
  expect(decoded.length).toBe(speech.length);
  expect(Math.max(...speech.map((sample, index) => Math.abs(sample - decoded[index])))).toBe(128);
});

test('the firmware plays what the decoder gives', async () => {
  const signals = [syntheticSpeech(0.1), ...Object.values(hardSignals(300))];
  const random = randomPhrase('pcm', 1, { samples: 999, streamWords: 500 });
  await expectFirmwareMatchesDecoder([...(await Promise.all(signals.map(encode))), random]);
});
