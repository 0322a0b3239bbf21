/** FFmpeg made the fixtures from `aevalsrc=0.5*sin(2*PI*(300+1000*t)*t):s=16000:d=0.25`. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../support/package-path.ts';
import { scratchFolder } from '../../testing/command.ts';
import { readRecording } from '../read-recording.ts';
import { decibels, energyOf } from '../sound.ts';

const fixture = (name) => readFileSync(packagePath('src/audio/formats/fixtures', name));
/** The name says nothing, since a file is known by what it holds. */
const read = (bytes) => readRecording(join(scratchFolder({ take: bytes }), 'take'), 8000);
const sweep = Float32Array.from({ length: 2000 }, (_, i) => 0.5 * Math.sin((2 * Math.PI * (300 + i / 8) * i) / 8000));
const ID3_TAG = Buffer.from('ID3\x03\0\0\0\0\0\x05abcde', 'latin1');

test.each([
  ['sweep.flac', 70],
  ['sweep.aiff', 70],
  ['sweep.mp3', 20],
  ['sweep.ogg', 20],
  ['sweep.opus', 20],
  ['ima.wav', 20],
  ['ms-stereo.wav', 20],
])('%s gives the sweep in time, %i dB above its noise', async (name, least) => {
  const { samples, notes, warnings } = await read(fixture(name));
  const error = sweep.map((sample, i) => sample - samples[i]).subarray(200, -200);
  expect(decibels(energyOf(sweep) / energyOf(error))).toBeGreaterThan(least);
  expect(Math.abs(samples.length - sweep.length)).toBeLessThan(50);
  expect([notes, warnings]).toEqual([name.includes('stereo') ? ['mixed 2 channels down to mono'] : [], []]);
});

test('a tag may stand in front of a FLAC file', async () => {
  expect(await read(Buffer.concat([ID3_TAG, fixture('sweep.flac')]))).toEqual(await read(fixture('sweep.flac')));
});

test.each([
  ['gsm.wav', 'compressed as GSM'],
  ['sweep.m4a', 'M4A file (AAC)'],
])('%s is refused by name', async (name, message) => {
  await expect(read(fixture(name))).rejects.toThrow(message);
});

test.each(['sweep.flac', 'sweep.aiff', 'sweep.ogg', 'sweep.opus', 'ima.wav'])(
  '%s never loses its end in silence',
  async (name) => {
    for (const length of [40, 70, 400, -200]) {
      const complaint = await read(fixture(name).subarray(0, length)).then(
        ({ warnings }) => warnings.join(),
        ({ problems }) => problems[0].message,
      );
      expect(complaint, `at ${length}`).toMatch(/cut short|cannot decode|no samples/);
    }
  },
);

test('the limit on length holds before anything is decoded', async () => {
  const aiff = fixture('sweep.aiff');
  aiff.writeUInt32BE(8000 * 61 * 60, aiff.indexOf('COMM') + 10);
  await expect(read(aiff)).rejects.toThrow('it lasts 61 minutes');
  // Empty frames of MPEG 2.5 at 8 kHz and 8 kbit/s, which last 72 ms each.
  const frame = Buffer.concat([Buffer.from([0xff, 0xe3, 0x18, 0xc0])], 72);
  await expect(read(Buffer.concat(Array(50_500).fill(frame)))).rejects.toThrow('it lasts 61 minutes');
});
