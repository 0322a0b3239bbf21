import { FLACDecoder } from '@wasm-audio-decoders/flac';
import { expect, test } from 'vitest';
import { babble, noiseSource } from '../testing/sounds.ts';
import { encodeFlac } from './flac.ts';

const noise = noiseSource(1);

test.each([
  [
    'speech of more than 2,048 blocks',
    Int16Array.from(
      Array(140)
        .fill([...babble().samples])
        .flat(),
    ),
    8000,
  ],
  ['full-scale noise', Int16Array.from({ length: 1500 }, () => 32_768 * noise()), 16_000],
  ['a click in silence', new Int16Array(1025).with(700, -32_768).with(701, 32_767), 7936],
  ['two samples', Int16Array.of(-32_768, 0), 10_000],
])('libFLAC gives back %s', async (_, samples, sampleRate) => {
  const decoder = new FLACDecoder();
  await decoder.ready;
  const decoded = await decoder.decodeFile(new Uint8Array(encodeFlac({ samples, sampleRate })));
  expect([decoded.errors, decoded.sampleRate, decoded.samplesDecoded]).toEqual([[], sampleRate, samples.length]);
  // The library's full scale is 32,767.
  expect(decoded.channelData[0].findIndex((sample, i) => Math.round(sample * 32_767) !== samples[i])).toBe(-1);
});

test("the DAC's output takes less than half of a WAV", () => {
  expect(encodeFlac(babble()).length).toBeLessThan(babble().samples.length);
});
