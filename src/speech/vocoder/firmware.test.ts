import { describe, expect, test } from 'vitest';
import { attachStrictChecks } from '../../debug/strict/index.ts';
import {
  expectFirmwareMatchesDecoder,
  hardSignals,
  randomPhrase,
  syntheticSpeech,
} from '../../testing/speech-firmware.ts';
import { CODERS } from '../coders.ts';
import { RangeEncoder } from '../dsp/range-coder.ts';
import { lpcVocoder } from '../lpc/vocoder.ts';
import { melpVocoder } from '../melp/vocoder.ts';
import { BitWriter } from '../phrase/bits.ts';
import { encodePhrase } from '../phrase/codec.ts';
import { packPhrase } from '../phrase/header.ts';
import { sinkFor, writeRuns } from './encoder/write.ts';
import { MAX_CHANGE, MAX_PITCH_CHANGE, openingCode } from './fields.ts';
import { envelopeSize, SLOT, STEP_SIZES } from './format.ts';

const CYCLES_PER_SAMPLE = 1024;
const LIBRARY_CYCLES = 82;

/** One run, through the last quantiser, with a knot every `slots` slots. A field left out is zero. */
function phraseOfKnots(coder, format, slots, knots) {
  const choice = format.quantisers.length - 1;
  const codes = knots.map((knot) => ({ ...openingCode(), changes: new Int8Array(envelopeSize(format)), ...knot }));
  const times = codes.map((_, knot) => knot * slots);
  const length = times[times.length - 1];
  const encoder = new RangeEncoder();
  const stream = new BitWriter();
  encoder.plain(Math.log2(format.quantisers.length), choice);
  writeRuns(sinkFor(encoder, format.quantisers[choice].odds), format, [{ times, codes }], length, openingCode());
  encoder.finish(stream);
  return packPhrase({ coder, sampleRate: 8000, samples: length * SLOT }, stream.toWords());
}

describe.each([
  { coder: 'melp', format: melpVocoder, romWords: 4200, voice: { speed: 2, pitch: 2 } },
  { coder: 'lpc', format: lpcVocoder, romWords: 1500, voice: {} },
])('the $coder firmware', ({ coder, format, romWords, voice }) => {
  const changesOf = (change) => Int8Array.from({ length: envelopeSize(format) }, (_, i) => change(i));
  const everyFlag = (1 << format.flags) - 1;

  test.each([8000, 10000])('plays speech and a pause as the decoder does at %i Hz, in its ROM', async (sampleRate) => {
    const samples = syntheticSpeech(1, sampleRate).fill(0, 3000, 4000);
    const playback = await expectFirmwareMatchesDecoder(await encodePhrase(samples, { coder, sampleRate }));
    expect(playback.romWords).toBeLessThanOrEqual(romWords);
  });

  test('plays random frames as the decoder does', async () => {
    const phrases = [1, 2, 3, 4, 5, 6].map((seed) => randomPhrase(coder, seed, { samples: 3000, streamWords: 80 }));
    await expectFirmwareMatchesDecoder(phrases);
  });

  test('plays what is no speech as the decoder does', async () => {
    const signals = Object.values(hardSignals(1000));
    await expectFirmwareMatchesDecoder(
      await Promise.all(signals.map((samples) => encodePhrase(samples, { coder, sampleRate: 8000 }))),
    );
  });

  test('wraps, limits and overflows as the decoder does, within the strict checks', async () => {
    const knots = Array.from({ length: 24 }, (_, knot) => ({
      voicing: everyFlag,
      pitchChange: knot % 8 < 4 ? MAX_PITCH_CHANGE : -MAX_PITCH_CHANGE,
      step: STEP_SIZES - 1,
      changes: changesOf((i) => (i === knot % 7 || i === knot % 5 ? MAX_CHANGE * (-1) ** (knot >> 1) : 0)),
    }));
    const words = phraseOfKnots(coder, format, 2, knots);
    const { samples } = await expectFirmwareMatchesDecoder(words, { prepare: attachStrictChecks });
    expect(Math.max(...samples)).toBe(1023 * 32);
  });

  test('takes no more cycles than its profile says for the shortest frames and periods', async () => {
    const knots = Array.from({ length: 20 }, (_, knot) => ({
      voicing: 1,
      pitchChange: knot === 0 ? -MAX_PITCH_CHANGE : -2,
      changes: changesOf((i) => 3 * (-1) ** (i + knot)),
    }));
    const words = phraseOfKnots(coder, format, 1, knots);
    const natural = await expectFirmwareMatchesDecoder(words);
    const hurried = await expectFirmwareMatchesDecoder(words, voice);
    expect(natural.worstLoad).toBeLessThanOrEqual(0.8);
    expect(hurried.worstLoad * CYCLES_PER_SAMPLE).toBeLessThanOrEqual(
      CODERS[coder].profile.cyclesPerSample + LIBRARY_CYCLES,
    );
  });
});

test.each([
  { speed: 0.5, pitch: 2 },
  { speed: 2, pitch: 0.5 },
  { speed: 1.3, pitch: 0.83 },
])('the melp firmware follows a speed of $speed and a pitch of $pitch as the decoder does', async (voice) => {
  await expectFirmwareMatchesDecoder(randomPhrase('melp', 7, { samples: 3000, streamWords: 80 }), voice);
});
