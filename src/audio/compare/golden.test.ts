import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../testing/command.ts';
import { babble, dacRecording } from '../../testing/sounds.ts';
import { digestPdm } from '../pdm/digest.ts';
import { encodeWav } from '../wav/write.ts';
import { compareWithGolden, readGolden } from './golden.ts';
import { parseTolerance } from './tolerance.ts';

const sound = babble();
const run = dacRecording(sound);
const changed = (change) => ({ ...sound, samples: sound.samples.map(change) });
const nudged = changed((sample, i) => (i === 3000 ? sample + 64 : sample));
const LFS_POINTER = 'version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n';

function check(recording, { wav = encodeWav(sound), digest = digestPdm(run), tolerance = '' } = {}) {
  const folder = scratchFolder({ 'x.wav': wav, 'x.pdm.txt': digest });
  const golden = readGolden(join(folder, 'x.wav'), join(folder, 'x.pdm.txt'));
  return compareWithGolden(recording, golden, parseTolerance(tolerance));
}

function pdmFailure(sample, text) {
  return { passed: false, difference: { kind: 'pdm', sample, message: expect.stringContaining(text) } };
}

test('a run passes its own goldens, also when the digest has become CRLF', () => {
  expect(check(run)).toEqual({ passed: true });
  expect(check(run, { digest: digestPdm(run).replaceAll('\n', '\r\n') })).toEqual({ passed: true });
});

test('one changed sample fails', () => {
  expect(check(run, { wav: encodeWav(nudged) })).toMatchObject({ passed: false, difference: { sample: 3000 } });
});

test.each(['', 'snr>=20dB'])('one changed line of the digest fails, with the tolerance %j', (tolerance) => {
  const edit = (from, to) => check(run, { digest: digestPdm(run).replace(from, to), tolerance });
  expect(edit(/^1024 \d+/m, '1024 1')).toMatchObject(pdmFailure(768, 'PDM differs while the WAV agrees'));
  expect(edit(/^(1024 \d+ \d+) \w+/m, '$1 00000000')).toMatchObject(pdmFailure(768, 'as many pulses, but CRC'));
  expect(edit('8192000', '8192001').difference.kind).toBe('pdm');
  expect(edit('8192000', '8192001').passed).toBe(false);
  expect(edit(/^8000 .*\n/m, '')).toMatchObject(pdmFailure(7936, 'has 7936 periods and its WAV 8000'));
});

test('another resolution shows in the PDM when the samples are the same', () => {
  const coarse = changed((sample) => 128 * Math.trunc(sample / 128));
  const golden = { wav: encodeWav(coarse), digest: digestPdm(dacRecording(coarse)) };
  expect(check(dacRecording(coarse, 8), golden)).toMatchObject(pdmFailure(0, '8 bits at a PDM rate of 2048000 Hz'));
  expect(check(dacRecording(coarse, 8), { ...golden, tolerance: 'peak<=0' }).passed).toBe(true);
});

test.each([
  ['peak<=64', dacRecording(nudged)],
  [
    'peak<=96',
    dacRecording(
      changed((sample) => 128 * Math.trunc(sample / 128)),
      8,
    ),
  ],
  ['snr>=30dB', dacRecording(changed((sample) => sample + 32))],
  ['shift<=3', dacRecording({ ...sound, samples: sound.samples.subarray(3) })],
  ['gain<=7dB', dacRecording(changed((sample) => 32 * Math.round(sample / 64)))],
])('%s holds for the pulses as it does for the samples', (tolerance, recording) => {
  expect(check(recording).passed).toBe(false);
  expect(check(recording, { tolerance })).toMatchObject({ passed: true, difference: {} });
});

test.each(['peak<=64', 'snr>=30dB'])('pulses beyond %s fail though the WAV is within it', (tolerance) => {
  const digest = digestPdm(dacRecording(changed((sample) => sample + 320)));
  const result = check(dacRecording(changed((sample) => sample + 32)), { digest, tolerance });
  expect(result).toMatchObject({ passed: false, difference: { kind: 'pdm' } });
});

test('a new WAV with the digest of an older run fails, however wide the tolerance', () => {
  const result = check(dacRecording(nudged), { wav: encodeWav(nudged), tolerance: 'peak<=9999' });
  expect(result).toMatchObject(pdmFailure(2816, 'pulses on DAC_P'));
});

test('a Git LFS pointer is named as such', () => {
  expect(() => check(run, { wav: LFS_POINTER })).toThrow(/x\.wav: it is a Git LFS pointer/);
  expect(() => check(run, { digest: LFS_POINTER })).toThrow(/x\.pdm\.txt: it is a Git LFS pointer/);
});
