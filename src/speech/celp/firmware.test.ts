import { expect, test } from 'vitest';
import { attachStrictChecks } from '../../debug/strict/index.ts';
import {
  expectFirmwareMatchesDecoder,
  hardSignals,
  randomPhrase,
  syntheticSpeech,
} from '../../testing/speech-firmware.ts';
import { BitWriter } from '../phrase/bits.ts';
import { encodePhrase } from '../phrase/codec.ts';
import { packPhrase } from '../phrase/header.ts';
import { rangeCoded } from './encoder/budget.ts';
import {
  FRAME_SAMPLES,
  LAGS,
  LEVELS,
  MAX_PULSES,
  PITCH_GAINS,
  PULSE_COUNTS,
  STAGE_SIZES,
  SUBFRAME_SAMPLES,
} from './format.ts';
import { TABLES } from './tables.generated.ts';

const encode = (samples, bitrate, sampleRate = 8000) => encodePhrase(samples, { coder: 'celp', sampleRate, bitrate });

/** Every stage, the longest and the shortest lag, and the most pulses, each with a sign of its own. */
function costliestPhrase(frameCount, level) {
  const empty = SUBFRAME_SAMPLES - MAX_PULSES;
  const pulses = Int8Array.from({ length: SUBFRAME_SAMPLES }, (_, n) => (n < empty ? 0 : n % 3 ? 1 : -1));
  const subframes = [0, LAGS - 1, 1, LAGS - 2].map((lag, position) => ({
    pitchGain: PITCH_GAINS.length - 1,
    lag,
    band: position % 2,
    density: PULSE_COUNTS.length - 1,
    level: (level + (position % 2) * (LEVELS / 2)) % LEVELS,
    pulses,
  }));
  const frames = Array.from({ length: frameCount }, (_, index) => ({
    stages: STAGE_SIZES.map((size) => (7 * (index >> 2)) % size),
    noiseLevel: (level * index) % LEVELS,
    subframes,
  }));
  const stream = new BitWriter();
  rangeCoded(frames, TABLES).finish(stream);
  return packPhrase({ coder: 'celp', sampleRate: 8000, samples: frameCount * FRAME_SAMPLES }, stream.toWords());
}

test.each([
  [4800, 8000],
  [11000, 10000],
])('plays speech at %i bit/s and %i Hz as the TypeScript decoder does', async (bitrate, sampleRate) => {
  await expectFirmwareMatchesDecoder(await encode(syntheticSpeech(1, sampleRate), bitrate, sampleRate));
});

test('also signals that are no speech', async () => {
  await expectFirmwareMatchesDecoder(await Promise.all(Object.values(hardSignals(800)).map((x) => encode(x, 8000))));
});

test('also random streams, whole and cut short', async () => {
  const lengths = [0, 1, 30, 500, 500, 500];
  await expectFirmwareMatchesDecoder(
    lengths.map((streamWords, seed) => randomPhrase('celp', seed, { samples: 9001, streamWords })),
  );
});

test('also frames that drive every sum to its limit, under the strict checks', async () => {
  await expectFirmwareMatchesDecoder(costliestPhrase(6, LEVELS - 1), { prepare: attachStrictChecks });
});

test('fits 6,000 words of ROM, and plays the costliest frames in 80% of the cycles', async () => {
  const { romWords, worstLoad } = await expectFirmwareMatchesDecoder(costliestPhrase(10, 1), { device: 'C601' });
  expect(romWords).toBeLessThanOrEqual(6000);
  expect(worstLoad).toBeLessThanOrEqual(0.8);
});

test('keeps up with them on 9 bits, which leave it 512 cycles a sample', async () => {
  await expectFirmwareMatchesDecoder(costliestPhrase(60, 1), { device: 'C601', dacBits: 9 });
});
