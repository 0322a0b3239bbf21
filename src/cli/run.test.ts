import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { recordingToPcm } from '../audio/dac-recording.ts';
import { digestPdm } from '../audio/pdm/digest.ts';
import { encodeWav } from '../audio/wav/write.ts';
import { parseQfm } from '../speech/qfm/text.ts';
import { harness, harnessScript } from '../testing/command.ts';
import { program, RAW_PLAYER, rampSpeech, simulate } from '../testing/sample-firmware.ts';
import { sampleProject } from '../testing/sample-project.ts';
import { assembleText } from '../toolchain/index.ts';

const ramps = (count) =>
  `name,firmware,speech\n${Array.from({ length: count }, (_, index) => `ramp-${index},raw.asm,ramp.qfm\n`).join('')}`;

function start(cwd, args) {
  const child = spawn(process.execPath, [harnessScript(), ...args], {
    cwd,
    env: { ...process.env, CI: '', NO_COLOR: '1' },
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (piece) => (output[name] += piece));
  return { child, output };
}

describe('the check can fail', () => {
  const { rom, symbols } = assembleText(RAW_PLAYER);
  const suite = `name,firmware,speech,load_at\nramp,raw.bin,ramp.qfm,${symbols.get('speech_data').value}`;
  const image = { 'vectors/raw.bin': new Uint8Array(rom.buffer) };
  const { machine } = simulate(RAW_PLAYER, {}, { speech: [parseQfm(rampSpeech(), 'ramp.qfm')] });
  machine.run();
  const goldens = {
    'golden/suite/ramp.wav': encodeWav(recordingToPcm(machine.recording)),
    'golden/suite/ramp.pdm.txt': digestPdm(machine.recording),
  };

  test('with nothing changed the status is 0', () => {
    const { status, stdout } = harness(sampleProject(suite, { ...image, ...goldens })(), ['run', 'suite']);
    expect({ status, stdout }).toEqual({ status: 0, stdout: expect.stringMatching(/^✓ ramp\n\n1 passed in /) });
  });

  const flip = (offset, bits) => (bytes) => bytes.writeUInt8(bytes[offset] ^ bits, offset) && bytes;
  const replace = (pattern, text) => (bytes) => bytes.toString().replace(pattern, text);

  test.each([
    ['ROM word', 'vectors/raw.bin', flip(4 * symbols.get('dac_mode').value, 3), /16000 Hz/],
    ['speech word', 'vectors/ramp.qfm', replace(' 640,', ' 648,'), /differs from 0.001 s \(sample 10\)/],
    ['golden sample', 'golden/suite/ramp.wav', flip(44 + 2 * 24, 1), /differs from 0.003 s \(sample 24\)/],
    [
      'PDM line',
      'golden/suite/ramp.pdm.txt',
      replace(/[\da-f]{8}\n$/, '00000000\n'),
      /the PDM differs while the WAV agrees/,
    ],
  ])('one changed %s gives exit status 1', (_, file, change, message) => {
    const path = sampleProject(suite, { ...image, ...goldens });
    writeFileSync(path(file), change(readFileSync(path(file))));

    const { status, stdout } = harness(path(), ['run', 'suite']);
    expect(status).toBe(1);
    expect(stdout).toMatch(message);
    expect(stdout).toContain('listen: out/suite/ramp.wav    accept: harness run suite --update --grep ramp\n');
    expect(readdirSync(path('out/suite'))).toContain('ramp.wav');
  });
});

test('--jobs 1 and --jobs 2 give the same bytes and the same lines', () => {
  const path = sampleProject(`${ramps(6).replace('speech', 'speech,set')}nine,raw.asm,ramp.qfm,dac_mode=5\n`);
  const [one, two] = ['1', '2'].map((jobs) => {
    const { stdout } = harness(path(), ['run', 'suite', '--update', '--jobs', jobs, '--golden', jobs]);
    const files = readdirSync(path(`${jobs}/suite`)).map((name) => readFileSync(path(`${jobs}/suite/${name}`)));
    return { lines: stdout.replace(/ in .* s/, ''), files };
  });
  expect(one.files).toHaveLength(21);
  expect(two).toEqual(one);
});

test('a worker that dies fails its case, and the rest go on', () => {
  const preload = `
    const { parentPort } = require('node:worker_threads');
    const listen = parentPort?.on.bind(parentPort);
    if (parentPort) parentPort.on = (event, handle) => listen(event, (request) => {
      if (request.run?.name === 'ramp-1') process.exit(3);
      if (request.run?.name === 'ramp-2') throw new Error('out of order');
      handle(request);
    });`;
  const path = sampleProject(ramps(4), { 'preload.cjs': preload });
  const { status, stdout } = harness(path(), ['run', 'suite', '--update', '-j', '1'], {
    NODE_OPTIONS: '-r ./preload.cjs',
  });
  expect(status).toBe(1);
  expect(stdout.split('\n').slice(0, 4)).toEqual([
    '↻ ramp-0  recorded',
    '✗ ramp-1  its worker thread died: it exited with status 3',
    '✗ ramp-2  its worker thread died: out of order',
    '↻ ramp-3  recorded',
  ]);
});

test('shards are merged into every kind of report, and a missing one fails', () => {
  const path = sampleProject(ramps(3));
  for (const index of [1, 2])
    harness(path(), ['run', 'suite', '--update', '--shard', `${index}/2`, '--out', `shards/${index}`]);
  const reporters = ['--reporter', 'junit', '--reporter', 'html,github'];
  const merged = harness(path(), ['merge', ...reporters, 'shards'], { GITHUB_STEP_SUMMARY: path('summary.md') });
  expect(merged).toMatchObject({ status: 0, stdout: expect.stringContaining('3 updated') });
  expect(readdirSync(path('out'))).toEqual(['junit.xml', 'report.html', 'report.json']);
  expect(readFileSync(path('summary.md'), 'utf8')).toContain('✓ 3 updated');
  expect(harness(path(), ['merge', 'shards/1'])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('shard 2/2 is missing'),
  });
});

test('--coverage writes lcov, CI fails on orphans, and --last-failed --list names what failed', () => {
  const suite = 'name,firmware,expect\ngood,quiet.asm,count=0\nbad,quiet.asm,count=1';
  const path = sampleProject(suite, { 'golden/suite/old.wav': '' });
  const { stdout } = harness(path(), ['run', 'suite', '--coverage'], { CI: 'true' });
  expect(stdout).toContain('failed for orphaned goldens');
  expect(readFileSync(path('out/lcov.info'), 'utf8')).toMatch(/SF:vectors\/quiet.asm\n.*DA:8,2\n.*DA:16,0\n/s);
  expect(harness(path(), ['run', 'suite', '--last-failed', '--list']).stdout).toBe('bad\n');
});

test('coverage leaves out the bundled library unless asked', () => {
  const main = '#define TALK_PCM 1\n#include <talk.h>\nint v;\ncmm_func main() { talk_init(); }';
  const path = sampleProject('name,firmware,expect\na,main.cmm,v=0', { 'vectors/main.cmm': main });
  const filesWith = (option) => {
    harness(path(), ['run', 'suite', option]);
    return readFileSync(path('out/lcov.info'), 'utf8').match(/(?<=^SF:).*/gm);
  };
  expect(filesWith('--coverage')).toEqual(['vectors/main.cmm']);
  expect(filesWith('--coverage-library')).toContainEqual(expect.stringMatching(/cmm.start\.asm$/));
});

test.each([
  [['--grep', 'nothing'], 'no case to run'],
  [['--prune'], 'needs --update'],
])('%j is refused with status 2', (options, message) => {
  expect(harness(sampleProject(ramps(1))(), ['run', 'suite', ...options])).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('a closed pipe ends the run quietly', async () => {
  const { child, output } = start(sampleProject(ramps(20))(), ['run', 'suite']);
  child.stdout.destroy();
  const [status] = await once(child, 'close');
  expect({ status, stderr: output.stderr }).toEqual({ status: 141, stderr: '' });
});

test('Ctrl-C during --update leaves only whole goldens', async () => {
  const path = sampleProject(ramps(300));
  const { child } = start(path(), ['run', 'suite', '--update']);
  await once(child.stdout, 'data');
  child.kill('SIGINT');
  expect(await once(child, 'close')).toEqual([130, null]);
  const files = readdirSync(path('golden/suite')).sort();
  const wavs = files.filter((name) => name.endsWith('.wav'));
  expect(files).toEqual(
    wavs.flatMap((name) => [name, name.replace('wav', 'pdm.txt'), name.replace('wav', 'said.txt')]).sort(),
  );
});

test('a disk that takes no more during --update fails the case and leaves its goldens as they were', () => {
  const goldens = { 'golden/suite/ramp-0.wav': 'old sound', 'golden/suite/ramp-0.pdm.txt': 'old digest' };
  const path = sampleProject(ramps(1), goldens);
  const command = ['-c', 'ulimit -f 0; exec "$@"', 'sh', process.execPath, harnessScript(), 'run', 'suite', '--update'];
  const { status, stdout } = spawnSync('sh', command, { cwd: path(), encoding: 'utf8' });
  expect({ status, stdout }).toEqual({ status: 1, stdout: expect.stringContaining('cannot write it') });
  const left = readdirSync(path('golden/suite')).map((name) => readFileSync(path(`golden/suite/${name}`), 'utf8'));
  expect(left.sort()).toEqual(['old digest', 'old sound']);
});

test('--watch builds afresh when an included file changes, also after a failed build and in a folder that came back', async () => {
  const files = { 'vectors/main.asm': program(' INCLUDE "../lib/value.irx"'), 'lib/value.irx': ' MOV R0, 1' };
  const path = sampleProject('name,firmware,expect\nvalue,main.asm,R0=2', files);
  const { output } = start(path(), ['run', 'suite', '--watch']);
  const sees = (stream, pattern) => vi.waitFor(() => expect(output[stream]).toMatch(pattern), { timeout: 30_000 });
  await sees('stdout', /but R0 is 1.*watching/s);
  writeFileSync(path('lib/value.irx'), ' MOV R0,');
  await sees('stderr', /value.irx:1: /);
  writeFileSync(path('lib/value.irx'), ' MOV R0, 2');
  await sees('stdout', /✓ value/);
  rmSync(path('lib'), { recursive: true });
  await sees('stderr', /main.asm:\d+: .*value.irx/);
  mkdirSync(path('lib'));
  writeFileSync(path('lib/value.irx'), ' MOV R0, 3');
  await sees('stdout', /but R0 is 3/);
  writeFileSync(path('lib/value.irx'), ' MOV R0, 4');
  await sees('stdout', /but R0 is 4/);
});
