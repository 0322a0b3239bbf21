import { join, relative } from 'node:path';
import { describe, expect, test } from 'vitest';
import { decibels, energyOf, secondsOf } from '../audio/sound.ts';
import { encodeWav } from '../audio/wav/write.ts';
import { wordsFree } from '../players/index.ts';
import { CODER_NAMES } from '../speech/coder.ts';
import { encodePhrase } from '../speech/phrase/codec.ts';
import { formatQfm } from '../speech/qfm/text.ts';
import { scratchFolder } from '../testing/command.ts';
import { sine } from '../testing/sounds.ts';
import { expectedPlayback, expectSameSamples, syntheticSpeech } from '../testing/speech-firmware.ts';
import { toRequest } from './options.ts';
import { makePreview } from './preview.ts';

const encode = (coder, seconds) => encodePhrase(syntheticSpeech(seconds), { coder, sampleRate: 8000 });
const recording = (seconds) => encodeWav({ samples: syntheticSpeech(seconds), sampleRate: 8000 });
const yes = await encode('celp', 0.3);
const no = await encode('adpcm', 0.2);
const WORDS = formatQfm([
  { label: 'yes', words: yes },
  { label: 'no', words: no },
]);

/** Previews `paths` in a folder that holds `files`, and names the WAVs relative to it. */
async function preview(files, paths, { output = 'out', ...options } = {}) {
  const folder = scratchFolder(files);
  const request = toRequest({
    ...options,
    files: paths.map((path) => join(folder, path)),
    output: join(folder, output),
  });
  const result = await makePreview(request);
  return { ...result, names: result.wavs.map(({ file }) => relative(folder, file).replaceAll('\\', '/')) };
}

const previewWords = (options) => preview({ 'words.qfm': WORDS }, ['words.qfm'], options);

async function playTone(hertz, options) {
  const { wavs } = await preview({ 'tone.wav': encodeWav(sine(hertz, 8000, 0.2)) }, ['tone.wav'], {
    coder: 'pcm',
    ...options,
  });
  return wavs[0].sound;
}

describe('speech files', () => {
  test.each(['translator', 'interpreter'])('each phrase becomes what the DAC plays, on the %s', async (engine) => {
    const { names, wavs, faults, notes } = await previewWords({ engine });
    expect({ names, faults, notes }).toEqual({
      names: ['out/yes.wav', 'out/no.wav'],
      faults: new Set(),
      notes: new Set(),
    });
    expect(wavs[0].sound.sampleRate).toBe(8000);
    expectSameSamples(wavs[0].sound.samples, await expectedPlayback([yes]));
    expectSameSamples(wavs[1].sound.samples, await expectedPlayback([no]));
  });

  test('one WAV takes the chosen phrases back to back', async () => {
    const { names, wavs } = await previewWords({ output: 'all.wav', phrase: ['no, yes', 'NO'] });
    expect(names).toEqual(['all.wav']);
    expectSameSamples(wavs[0].sound.samples, await expectedPlayback([no, yes, no]));
  });

  test('a phrase too long for the device plays to its end', async () => {
    const long = await encodePhrase(syntheticSpeech(20), { coder: 'pcm', sampleRate: 8000 });
    expect(long.length).toBeGreaterThan(wordsFree('pcm', 'C614'));
    const { wavs } = await preview({ 'long.qfm': formatQfm([{ label: 'long', words: long }]) }, ['long.qfm']);
    expectSameSamples(wavs[0].sound.samples, await expectedPlayback([long]));
  });

  test("volume, speed and pitch are the firmware's", async () => {
    const words = await encode('melp', 0.3);
    const files = { 'x.qfm': formatQfm([{ label: 'x', words }]) };
    const { wavs } = await preview(files, ['x.qfm'], { volume: '4', speed: '50%', pitch: '1.25' });
    expectSameSamples(wavs[0].sound.samples, await expectedPlayback([words], { volume: 4, speed: 0.5, pitch: 1.25 }));
  });

  test('a change of rate keeps length and loudness', async () => {
    const [plain, resampled] = [await playTone(3000), await playTone(3000, { rate: '48 kHz' })];
    expect([resampled.sampleRate, secondsOf(resampled)]).toEqual([48_000, secondsOf(plain)]);
    expect(decibels(energyOf(resampled.samples) / 6 / energyOf(plain.samples))).toBeCloseTo(0, 1);
  });

  test('the speaker takes the bass away, at any rate', async () => {
    const [plain, filtered] = [await playTone(100), await playTone(100, { speaker: true, rate: '8000' })];
    expect(filtered.sampleRate).toBe(8000);
    expect(decibels(energyOf(filtered.samples) / energyOf(plain.samples))).toBeLessThan(-25);
  });
});

describe('recordings', () => {
  test('a folder gives a WAV of its own for every recording and phrase, however they are named', async () => {
    const wav = recording(0.1);
    const files = {
      'in/1 café.WAV': wav,
      'in/add.wav': wav,
      'in/Yes.wav': wav,
      'in/._yes.wav': 'x',
      'in/more/words.qfm': WORDS,
    };
    const { names } = await preview(files, ['in'], { coder: 'pcm' });
    expect(names).toEqual(['phrase_1_cafe', 'phrase_add', 'Yes', 'yes_2', 'no'].map((label) => `out/${label}.wav`));
  });

  test('a comparison plays every coder, and more bits cost more words and are clearer', async () => {
    const files = { 'in/long.wav': recording(0.8), 'in/short.wav': recording(0.2) };
    const { preview: result, names } = await preview(files, ['in'], { compare: true });
    const { codings, totals, phrases } = result;
    expect(new Set(codings.map(({ coder }) => coder))).toEqual(new Set(CODER_NAMES));
    expect(new Set(names).size).toBe(2 * codings.length);
    for (const [index, { coder }] of codings.entries()) {
      const [long, short] = phrases.map(({ takes }) => takes[index]);
      expect(long.coder).toBe(coder);
      expect(totals[index].clarity).toBeCloseTo(0.8 * long.clarity + 0.2 * short.clarity, 9);
      const load = Math.max(long.load, short.load);
      expect(totals[index]).toMatchObject({
        words: long.words + short.words,
        seconds: 1,
        load,
        wordsFree: wordsFree(coder),
      });
    }
    const [lowest, highest] = [totals[0], totals.at(-1)];
    expect(highest.words).toBeGreaterThan(10 * lowest.words);
    expect(highest.clarity).toBeGreaterThan(Math.max(lowest.clarity, 0.9));
  });
});

test.each([
  [['words.qfm'], { compare: true }, /words\.qfm: --compare .* needs the recordings/],
  [['in'], { compare: true, output: 'x.wav' }, /should be a folder/],
  [['words.qfm'], { output: 'x.mp3' }, /the output is X\.wav or a folder/],
  [['words.qfm'], { html: 'words.qfm' }, /--html names the page/],
  [['words.qfm'], { phrase: ['yess'] }, /no phrase "yess"; did you mean "yes"/],
  [['words.qfm'], { rate: '100', volume: '9' }, /volume: .*\n--rate: 100 Hz/],
  [['foreign.qfm'], {}, /foreign\.qfm:1: "hello" is in no format that the bundled players know/],
  [['song.mp3'], {}, /song\.mp3: it is MP3 with no samples/],
  [['notes'], {}, /no recording in this folder\n.*passed over read-me.txt/],
  [['gone.qfm'], {}, /gone\.qfm: cannot read it/],
])('refuses %j with %j', async (paths, options, message) => {
  const files = {
    'words.qfm': WORDS,
    'in/a.wav': recording(0.1),
    'foreign.qfm': 'hello\n  DATA 0x1234, 0x5678, 0x9abc, 0xdef0\n',
    'song.mp3': Uint8Array.of(0xff, 0xfb, 0x90, 0x64, 0, 0),
    'notes/read-me.txt': 'none yet',
  };
  await expect(preview(files, paths, options)).rejects.toThrow(message);
});
