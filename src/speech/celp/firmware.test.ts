import { expect, it } from 'vitest';
import { expectFirmwareMatchesDecoder, randomPhrase, syntheticSpeech } from '../../testing/speech-firmware.ts';
import { encodePhrase } from '../phrase/codec.ts';

it.each([4800, 11000])('plays speech at %i bit/s as the TypeScript decoder does', async (bitrate) => {
  const words = await encodePhrase(syntheticSpeech(1, 8000), { coder: 'celp', sampleRate: 8000, bitrate });
  const { worstLoad } = await expectFirmwareMatchesDecoder(words);
  expect(worstLoad).toBeLessThan(0.8);
});

it.each([1, 2, 3])('plays random stream %i', async (seed) => {
  await expectFirmwareMatchesDecoder(randomPhrase('celp', seed, { samples: 8000, streamWords: 1000 }));
});
