import { describe, expect, test } from 'vitest';
import { StackGauge } from '../../src/debug/stack-gauge.ts';
import { attachStrictChecks } from '../../src/debug/strict/index.ts';
import { cyclesPerSample, dacRate, playableModes } from '../../src/players/cycles.ts';
import { CODER_NAMES } from '../../src/speech/coder.ts';
import { encodePhrase } from '../../src/speech/phrase/codec.ts';
import {
  expectFirmwareMatchesDecoder,
  playOnFirmware,
  randomPhrase,
  syntheticSpeech,
  TALK_STACK_WORDS,
} from '../../src/testing/speech-firmware.ts';

const pcm = (samples, sampleRate = 8000) => encodePhrase(Int16Array.from(samples), { coder: 'pcm', sampleRate });
const noise = (sampleRate = 8000) => randomPhrase('pcm', 1, { samples: 200, streamWords: 100, sampleRate });

describe('what reaches the DAC', () => {
  test('is the samples themselves, between silence', async () => {
    const { samples } = playOnFirmware(await pcm([0x0100, -0x0100, 0x7f00, -0x8000]));
    expect([...samples]).toEqual([0, 0, 0x0100, -0x0100, 0x7f00, -1023 * 32]);
  });

  test('is joined by straight lines when over-sampled', async () => {
    const { samples } = playOnFirmware(await pcm([0x0400, -0x0400]), { dacBits: 8, oversample: 4 });
    expect([...samples].map((sample) => sample / 256)).toEqual([0, 0, 1, 2, 3, 4, 2, 0, -2, -4, -3, -2, -1, 0, 0, 0]);
  });

  test('falls by 4 dB with each step of volume', async () => {
    const words = await pcm([0x7f00]);
    for (const volume of [1, 2, 3, 4, 5, 6]) {
      const level = playOnFirmware(words, { volume }).samples[2];
      expect(20 * Math.log10(level / 0x7f00)).toBeCloseTo(4 * (volume - 6), 1);
    }
  });

  test.each(playableModes(['pcm']))('$dacBits bits, $oversample times, at both rates and two volumes', async (mode) => {
    for (const [sampleRate, volume] of [
      [8000, 6],
      [10000, 3],
    ]) {
      const extremes = await pcm([0x7fff, -0x8000, -0x8000, 0x7fff], sampleRate);
      const { machine } = await expectFirmwareMatchesDecoder([noise(sampleRate), extremes], { ...mode, volume });
      const [span, ...others] = machine.recording.spans;
      expect([span.bits, span.sampleRate, others]).toEqual([mode.dacBits, dacRate(sampleRate, mode), []]);
      expect(Math.abs(span.sampleRate / mode.oversample / sampleRate - 1)).toBeLessThan(0.01);
    }
  });

  test.each([4000, 11025, 12000])(
    'runs at %i Hz if so configured, within the rating of the clock',
    async (sampleRate) => {
      const { machine } = await expectFirmwareMatchesDecoder(noise(), { sampleRate });
      expect(Math.abs(machine.recording.spans[0].sampleRate - sampleRate)).toBeLessThanOrEqual(32);
    },
  );
});

describe.each(CODER_NAMES)('%s', (coder) => {
  const encode = (samples) => encodePhrase(samples, { coder, sampleRate: 8000 });
  const modes = playableModes([coder]).toSorted((a, b) => a.oversample - b.oversample);

  test('leaves a fifth of the cycles free, and keeps up in the hardest modes that its player accepts', async () => {
    const speech = await encode(syntheticSpeech(0.25));
    expect(playOnFirmware(speech, { device: 'C601' }).worstLoad).toBeLessThanOrEqual(0.8);
    const hardest = new Map(modes.map((mode) => [cyclesPerSample(mode), mode]));
    const random = randomPhrase(coder, 2, { samples: 800, streamWords: 400 });
    for (const mode of hardest.values())
      await expectFirmwareMatchesDecoder([speech, random], { ...mode, device: 'C601' });
  });

  test('passes the strict checks, within the stack that the library promises', async () => {
    let stack: StackGauge;
    const prepare = (machine, firmware) => {
      attachStrictChecks(machine, firmware);
      stack = new StackGauge(machine);
    };
    const words = await encode(syntheticSpeech(0.25).subarray(800, 1300));
    await expectFirmwareMatchesDecoder(words, { prepare, device: 'C601', ...modes.at(-1) });
    expect(stack.deepest).toBeLessThanOrEqual(TALK_STACK_WORDS);
  });
});
