/** Damaged phrases, put straight into a player's ROM with none of the harness's checks in the way. */
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { Machine, TICKS_PER_SECOND, Translator } from '../../src/chip/index.ts';
import { RAM_WORDS } from '../../src/isa/memory-map.ts';
import { buildPlayer, symbolValue } from '../../src/players/build.ts';
import { CODER_NAMES } from '../../src/speech/coder.ts';
import { encodePhrase } from '../../src/speech/phrase/codec.ts';
import { packPhrase } from '../../src/speech/phrase/header.ts';
import {
  expectedPlayback,
  expectFirmwareMatchesDecoder,
  expectSameSamples,
  playOnFirmware,
  syntheticSpeech,
  TALK_STACK_WORDS,
} from '../../src/testing/speech-firmware.ts';

const translator = new Translator();

function playRaw(words) {
  const firmware = buildPlayer('talk');
  const rom = firmware.rom.slice();
  rom.set(words, symbolValue(firmware, 'speech_data'));
  const machine = new Machine({ rom, translator });
  expect(machine.run({ untilTime: 60 * TICKS_PER_SECOND })).toBe('halt');
  expect(machine.diagnostics).toEqual([]);
  const beyond = machine.state.ram.subarray(firmware.ramEnd / 2 + TALK_STACK_WORDS, RAM_WORDS);
  expect(beyond.some((word) => word !== 0)).toBe(false);
  return machine.recording.samples;
}

describe.each(CODER_NAMES)('%s', (coder) => {
  let words: Uint16Array;
  beforeAll(async () => {
    words = await encodePhrase(syntheticSpeech(0.25), { coder, sampleRate: 8000 });
  });

  test('a truncated phrase plays as far as it goes, and the next one is unharmed', async () => {
    const cut = words.subarray(0, words.length >> 1);
    const { samples } = playOnFirmware([cut, words], { player: 'talk' });
    expectSameSamples(samples, await expectedPlayback([cut, words]));
  });

  test.each([0x0000, 0xffff])('a count of samples that is far too great ends with the stream of %i', async (word) => {
    const endless = packPhrase({ coder, sampleRate: 8000, samples: 0xff_ffff }, new Uint16Array(4).fill(word));
    const { samples } = await expectFirmwareMatchesDecoder(endless, { player: 'talk' });
    expect(samples.length).toBeLessThan(60 * 8000);
  });

  test('a changed word, in the header or after it, never hangs the player or makes it write elsewhere', () => {
    const place = fc.oneof(fc.nat(2), fc.nat(words.length - 1));
    const property = fc.property(place, fc.nat(15), (index, bit) => {
      playRaw(words.with(index, words[index] ^ (1 << bit)));
    });
    fc.assert(property, { seed: 1, numRuns: 12 });
  });
});

test('counts that reach past the ROM end where it does', () => {
  const samples = playRaw([0xb721, 0xffff, 0xffff, 0xff, 0xff]);
  expect(samples.length).toBeGreaterThan(30_000);
  expect(samples.length).toBeLessThan(2 * 0x8000);
});

test('a count of words that would wrap round to the same header does not repeat the phrase', () => {
  expect(playRaw([0xb720, 2, 0xfffd, 0x0102]).length).toBe(4);
});
