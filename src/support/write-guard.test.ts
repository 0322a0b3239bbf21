import { execFileSync } from 'node:child_process';
import { linkSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeWav } from '../audio/wav/write.ts';
import { harness, scratchFolder } from '../testing/command.ts';
import { program, rampSpeech } from '../testing/sample-firmware.ts';
import { syntheticSpeech } from '../testing/speech-signals.ts';
import { readBytes, writeWhole } from './files.ts';

const recording = encodeWav({ samples: syntheticSpeech(0.1, 8000), sampleRate: 8000 });
const FILES = {
  'main.asm': program(' INCLUDE "part.lst"'),
  'part.lst': ' NOP',
  'ramp.qfm': rampSpeech(),
  'keys.csv': 'time,pin,level\n1ms,PD2,1',
  'keys.cmm': 'int key;',
  'a.wav': recording,
  'b.wav': recording,
  'sound.png': recording,
  'other.sym': 'symbols of another tool',
  'third.lst': 'a listing of another tool',
};

test.each([
  ['exec main.asm --wav main.asm', 'would replace this input'],
  ['exec main.asm --pdm part.lst', 'would replace this input'],
  ['exec main.asm --stimulus keys.csv --vcd ./keys.csv', 'would replace this input'],
  ['exec main.asm --speech ramp.qfm --load-at 0x4000 --wav ramp.qfm', 'would replace this input'],
  ['exec soft.asm --wav main.asm', 'would replace this input'],
  ['exec main.asm --wav hard.asm', 'would replace this input'],
  ['encode a.wav --coder pcm -o keys.cmm', 'would replace this source'],
  ['exec main.asm --wav x --vcd ./x', 'two outputs'],
  ['build main.asm -o part.bin', 'would replace this input'],
  ['build main.asm -o other.bin', 'other.sym: the harness did not write it'],
  ['build main.asm -o third.bin', 'third.lst: the harness did not write it'],
  ['diff a.wav sound.png --picture sound.png', 'would replace this input'],
  ['encode a.wav b.wav --coder pcm -j 2 -o b.qfm', 'would replace this input'],
])('harness %s is refused, and changes no file', (command, message) => {
  const folder = scratchFolder(FILES);
  symlinkSync('main.asm', join(folder, 'soft.asm'));
  linkSync(join(folder, 'main.asm'), join(folder, 'hard.asm'));
  linkSync(join(folder, 'b.wav'), join(folder, 'b.qfm'));
  expect(harness(folder, command.split(' '))).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  for (const [name, content] of Object.entries(FILES))
    expect(readFileSync(join(folder, name)), name).toEqual(Buffer.from(content));
});

test('an image is built again, and converted beside its symbol file', () => {
  const folder = scratchFolder(FILES);
  for (const source of ['main.asm -o a.bin', 'main.asm -o a.bin', 'a.bin -o a.hex'])
    expect(harness(folder, ['build', ...source.split(' ')])).toMatchObject({ status: 0, stderr: '' });
});

test('a pipe is not replaced by a file', () => {
  const pipe = join(scratchFolder(), 'pipe');
  execFileSync('mkfifo', [pipe]);
  expect(() => writeWhole(pipe, 'x')).toThrow('it is a device or a pipe');
  expect(statSync(pipe).isFIFO()).toBe(true);
});

test('a program that uses the library may rewrite what it read', () => {
  const file = join(scratchFolder(), 'a');
  writeFileSync(file, 'old');
  readBytes(file, 3);
  writeWhole(file, 'new');
  expect(readFileSync(file, 'utf8')).toBe('new');
});
