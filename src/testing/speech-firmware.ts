/** Checks the firmware's decoders against the TypeScript ones. */
import { expect } from 'vitest';
import { RAM_WORDS } from '../isa/memory-map.ts';
import { symbolValue } from '../players/build.ts';
import { voiceWord } from '../players/settings.ts';
import { decodePhrase } from '../speech/phrase/codec.ts';
import { describeAddress } from '../toolchain/index.ts';
import { expectedDacSamples } from './dac-model.ts';
import { type Playback, type PlaybackSettings, playOnFirmware, TALK_STACK_WORDS } from './playback.ts';

export { type Playback, playOnFirmware, TALK_STACK_WORDS } from './playback.ts';
export { hardSignals, randomPhrase, syntheticSpeech } from './speech-signals.ts';

/** The WAV that a bundled player should make of these phrases. */
export async function expectedPlayback(
  phrases: readonly Uint16Array[],
  settings: PlaybackSettings = {},
): Promise<Int16Array> {
  const voice = { speed: voiceWord(settings.speed), pitch: voiceWord(settings.pitch) };
  const decoded = await Promise.all(phrases.map((words) => decodePhrase(words, voice)));
  return expectedDacSamples(
    decoded.flatMap((samples) => [...samples]),
    settings,
  );
}

export function expectSameSamples(actual: Int16Array, expected: Int16Array): void {
  const index = expected.findIndex((sample, place) => sample !== actual[place]);
  const around = (samples: Int16Array): number[] => [...samples.subarray(Math.max(0, index - 2), index + 6)];
  if (index >= 0) expect(around(actual), `from two before sample ${index} of the WAV`).toEqual(around(expected));
  expect(actual.length, 'samples in the WAV').toBe(expected.length);
}

/**
 * Plays the phrases from a random power-up state, and expects the decoder's samples at the DAC, a halt, no diagnostic
 * and no write above the player's variables and stack.
 */
export async function expectFirmwareMatchesDecoder(
  words: Uint16Array | readonly Uint16Array[],
  settings: PlaybackSettings = {},
): Promise<Playback> {
  const phrases = words instanceof Uint16Array ? [words] : words;
  const expected = await expectedPlayback(phrases, settings);
  const playback = playOnFirmware(phrases, { randomSeed: 1, ...settings });
  const { machine, firmware } = playback;
  expect(machine.diagnostics.map(({ code, pc }) => `${code} in ${describeAddress(firmware, pc)}`)).toEqual([]);
  expect(playback.stop).toBe('halt');
  expectSameSamples(playback.samples, expected);
  // Start-up cleared these words and their tags.
  const firstFree = firmware.ramEnd / 2 + TALK_STACK_WORDS;
  const { ram, tags } = machine.state;
  const touched = [...ram.keys()].filter(
    (word) => word >= firstFree && word < RAM_WORDS && (ram[word] !== 0 || tags[word] !== 0),
  );
  expect(touched, 'RAM words written above the variables and the stack').toEqual([]);
  expect(machine.get(`ram:${symbolValue(firmware, 'phrases_spoken') / 2}`), 'phrases spoken').toBe(phrases.length);
  return playback;
}
