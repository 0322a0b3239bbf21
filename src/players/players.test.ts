import { describe, expect, test } from 'vitest';
import { packPhrase } from '../speech/phrase/header.ts';
import { parseSpeech, speechFromPhrases } from '../speech/qfm/speech-file.ts';
import { expectFirmwareMatchesDecoder, randomPhrase } from '../testing/speech-firmware.ts';
import { loadPlayer, playerFor, wordsFree } from './index.ts';

const speechOf = (...phrases) => [
  speechFromPhrases(
    'x.qfm',
    phrases.map((words, index) => ({ label: `p${index}`, words })),
  ),
];
const phrase = (coder, sampleRate = 8000) => randomPhrase(coder, 1, { samples: 200, streamWords: 100, sampleRate });
/** A PCM phrase of so many words, header included. */
const sized = (words) =>
  packPhrase({ coder: 'pcm', sampleRate: 8000, samples: 1 }, new Uint16Array(words - (words > 0xffff ? 5 : 3)));

describe('a player refuses in words', () => {
  test.each([
    [
      "somebody else's data",
      speechOf(Uint16Array.of(0x1234, 0x5678, 0x9abc)),
      /^x\.qfm: "p0" is in no format that .* such as TI's/,
    ],
    ['a newer format', speechOf(Uint16Array.of(0xb740, 1, 1, 0)), /by a newer version/],
    ['half a header', speechOf(phrase('pcm').subarray(0, 2)), /the header of "p0" is corrupt or cut short/],
    ['a WAV', [parseSpeech(Buffer.from('RIFF\0\0\0\0WAVE'), 'a.wav')], /^a\.wav: it is a WAV file; make a \.qfm/],
    ['another coder', speechOf(phrase('pcm'), phrase('celp')), /"p1" is celp speech.*use the celp or talk player/],
    ['two rates', speechOf(phrase('pcm'), phrase('pcm', 10000)), /at 8000 and 10000 Hz/],
    ['no speech', [], /the pcm player needs speech/],
  ])('%s', (_, speech, message) => {
    expect(() => loadPlayer('pcm', speech)).toThrow(message);
  });

  test('settings out of range, all at once', () => {
    const settings = { dacBits: 12, oversample: 3, volume: 7, sampleRate: 16000, speed: 3, pitch: Number.NaN };
    expect(() => loadPlayer('pcm', speechOf(phrase('pcm')), settings)).toThrow(
      /dac_bits is 12.*\noversample is 3.*\nvolume is 7.*\nsample_rate is 16000.*\nspeed is 3.*\npitch is NaN/,
    );
  });

  test('a setting that leaves too few cycles, and names those that do not', () => {
    expect(() => loadPlayer('celp', speechOf(phrase('celp')), { dacBits: 8 })).toThrow(
      /^dac_bits 8 with oversample 1 leaves too few cycles: 256 for each sample, and celp needs \d+; choose .*10 with 1/,
    );
  });

  test("a setting beyond the chip's clock", () => {
    expect(() => loadPlayer('pcm', speechOf(phrase('pcm')), { oversample: 4 })).toThrow("above the chip's rating");
  });
});

describe('room for speech', () => {
  const free = wordsFree('pcm');

  test('the last free word can be used, and one more cannot', () => {
    expect(loadPlayer('pcm', speechOf(sized(free))).rom[0x7eff]).toBe(0);
    expect(() => loadPlayer('pcm', speechOf(sized(free + 1)))).toThrow(
      `it needs ${free + 1} words, and beside the pcm player the C614 has ${free} free; a C601 would hold it`,
    );
  });

  test('the device that is named really holds it', () => {
    const speech = speechOf(sized(70_000));
    expect(() => loadPlayer('pcm', speech, { device: 'C601' })).toThrow(
      'a phrase cannot lie in both; a C605 would hold it',
    );
    expect(loadPlayer('pcm', speech, { device: 'C605' }).dataRom.length).toBe(140_000);
    expect(() => loadPlayer('pcm', speechOf(sized(120_000)))).toThrow('no device would hold it');
  });

  test('only the phrases that are played need room', () => {
    const load = loadPlayer('pcm', speechOf(sized(free + 1), phrase('pcm')), { phrases: ['p1', 'p1'] });
    expect(load.seconds).toBe(0.05);
  });

  test('speech fills the data ROM, and goes on in the program ROM', async () => {
    const long = randomPhrase('pcm', 2, { samples: 100, streamWords: 65_533 });
    const { machine } = await expectFirmwareMatchesDecoder([long, phrase('pcm')], { device: 'C601' });
    expect(machine.device.name).toBe('C601');
  });

  test('speech longer than any ROM plays without a seam', async () => {
    const long = randomPhrase('pcm', 3, { samples: 300_001, streamWords: 150_001 });
    await expectFirmwareMatchesDecoder([phrase('pcm'), long, phrase('pcm')], { anyLength: true });
  });
});

test('it warns of damage, and of settings that do not suit the speech', () => {
  const speech = speechOf(phrase('pcm').subarray(0, 50), Uint16Array.of(...phrase('pcm'), 1, 2));
  expect(loadPlayer('pcm', speech, { sampleRate: 10000, speed: 2 }).warnings).toEqual([
    'x.qfm: "p0" is truncated: 53 of its words are missing',
    'x.qfm: "p1" has 2 words after its end, which are not played',
    'speech encoded at 8000 Hz is played at 10000 Hz, which changes its speed and pitch',
    'speed and pitch apply to melp only; pcm speech is played as it is',
  ]);
  expect(loadPlayer('pcm', speechOf(phrase('pcm')), { sampleRate: 8000, speed: 1 }).warnings).toEqual([]);
});

test('the smallest player is chosen', () => {
  const speech = speechOf(phrase('adpcm'), phrase('celp'));
  expect([playerFor(speech), playerFor(speech, ['p1'])]).toEqual(['talk', 'celp']);
});
