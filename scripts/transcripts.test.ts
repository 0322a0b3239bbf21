/** Each golden transcript against the speech files and the reference decoders, with no emulator involved. */
import { existsSync } from 'node:fs';
import crc32 from 'crc-32';
import { expect, test } from 'vitest';
import { readPcm } from '../src/audio/wav/read.ts';
import { isPlayerName } from '../src/players/names.ts';
import { readSpeechFile, selectPhrases } from '../src/speech/qfm/speech-file.ts';
import { caseFiles } from '../src/suite/file-names.ts';
import { readSuites } from '../src/suite/suite-file.ts';
import { readTranscript } from '../src/suite/transcript/file.ts';
import { packagePath } from '../src/support/package-path.ts';
import { Problems } from '../src/support/problems.ts';
import { expectedPlayback, expectSameSamples } from '../src/testing/speech-firmware.ts';
import { loadFirmware } from '../src/toolchain/index.ts';

/** A player's sound opens with two periods of silence, and a stopped phrase ends in a fade. */
const LEAD = 2;
const FADE = 64;

const SUITES = [
  ...['suite', 'clock', 'quiz'].map((name) => [packagePath('vectors', `${name}.csv`), packagePath('golden')]),
  [packagePath('templates/project/vectors/suite.csv'), packagePath('templates/project/golden')],
];
const cases = SUITES.flatMap(([suite, root]) =>
  readSuites([suite], new Problems())[0].cases.map((one) => ({ ...one, files: caseFiles(root, one) })),
).filter(({ files }) => existsSync(files.wav));

const known = new Map();
const once = (key, make) => known.get(key) ?? known.set(key, make()).get(key);
const linkedSpeech = (firmware) =>
  isPlayerName(firmware) ? [] : loadFirmware(firmware).inputs.filter((file) => file.endsWith('.qfm'));

test.each(cases)(
  '$suite/$name has each phrase at the samples that its transcript gives',
  async ({ settings, files }) => {
    const { firmware, speech = [], oversample = 1, dacBits, volume, speed, pitch } = settings;
    const sources = [...speech, ...once(firmware, () => linkedSpeech(firmware))].map((file) =>
      once(file, () => readSpeechFile(file)),
    );
    const { samples, sampleRate } = readPcm(files.wav);
    const entries = readTranscript(files.transcript);
    expect(entries).not.toEqual([]);
    for (const { label, data, start, seconds, first, end, cut, playing } of entries) {
      expect(seconds).toBeCloseTo((end - first) / sampleRate, 3);
      expect(start - entries[0].start).toBeCloseTo((first - entries[0].first) / sampleRate, 2);
      expect(label === null).toBe(sources.length === 0);
      if (label === null) continue;

      const [{ words }] = selectPhrases(sources, [label]);
      expect(data).toBe(crc32.buf(Buffer.from(words.slice().buffer).swap16()) >>> 0);
      const voice = { oversample, dacBits, volume, speed, pitch };
      const alone = await once(JSON.stringify([data, voice]), () => expectedPlayback([words], voice));
      const heard = samples.subarray(first, cut ? end - FADE - LEAD : end);
      expectSameSamples(heard, alone.subarray(LEAD, LEAD + heard.length));
      if (!cut && !playing) expect(alone.length - LEAD - heard.length).toBeLessThanOrEqual(LEAD * oversample);
    }
  },
);
