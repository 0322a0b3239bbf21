import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { harness, scratchFolder } from '../testing/command.ts';

const MAIN = ' include <sizes.irx>\ntable resw SIZE\nstart mov a0, LEVEL\n jmp start\n end start\n';

test('build, inspect, disasm and build again', () => {
  const folder = scratchFolder({ 'main.asm': MAIN, 'inc/sizes.irx': 'SIZE equ 3', 'words.qfm': 'hello\n DATA 1, 2' });
  const options = ['-I', 'inc', '-D', 'LEVEL=7', '--device', 'c605', '--data-rom', 'words.qfm'];
  expect(harness(folder, ['build', ...options, 'main.asm', '-o', 'out/toy.hex'])).toEqual({
    status: 0,
    stdout:
      'out/toy.hex (C605): ROM 4 words used, 30460 free; data ROM 4 bytes used, 229372 free; RAM 3 words used, 637 free\n',
    stderr: '',
  });
  expect(readdirSync(join(folder, 'out')).sort()).toEqual(['toy.data.hex', 'toy.hex', 'toy.lst', 'toy.sym']);

  expect(harness(folder, ['inspect', 'out/toy.hex']).stdout).toMatch(/0x0804-0x7EFF +30460 +\(free\)/);
  expect(harness(folder, ['disasm', 'out/toy.hex', '-o', 'again.asm']).status).toBe(0);
  expect(readFileSync(join(folder, 'again.asm'), 'utf8')).toMatch(/MOV A0, 7 +; 0800 +1C024 00007 +main\.asm:3/);
  expect(harness(folder, ['build', 'again.asm', '-o', 'again.hex']).status).toBe(0);
  expect(readFileSync(join(folder, 'again.hex'), 'utf8')).toBe(readFileSync(join(folder, 'out/toy.hex'), 'utf8'));
});

test('errors go to standard error with line and caret, and nothing is written', () => {
  const folder = scratchFolder({ 'main.asm': 'start\taddb a0, 300\n\tjmp strat\n' });
  expect(harness(folder, ['build', 'main.asm'])).toEqual({
    status: 2,
    stdout: '',
    stderr: [
      'main.asm:1: 300 is out of range: an 8-bit constant is 0 to 255',
      '    start\taddb a0, 300',
      '         \t         ^',
      'main.asm:2: "strat" is not defined; did you mean "start"?',
      '    \tjmp strat',
      '    \t    ^\n',
    ].join('\n'),
  });
  expect(readdirSync(folder)).toEqual(['main.asm']);
});

test('warnings leave the build a success', () => {
  const folder = scratchFolder({ 'main.asm': 'start call start\n ret\n end start' });
  expect(harness(folder, ['build', 'main.asm'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('main.bin'),
    stderr: expect.stringContaining('main.asm:2: warning: RET directly after a call'),
  });
});

test.each([
  [['build', 'main.asm', '-o', 'main.asm'], 'name the output .bin or .hex'],
  [['disasm', 'main.asm', '-o', 'main.asm'], 'the output would replace this input'],
])('%j spares the source', (args, reason) => {
  const folder = scratchFolder({ 'main.asm': ' data 1' });
  expect(harness(folder, args)).toMatchObject({ status: 2, stderr: expect.stringContaining(reason) });
  expect(readFileSync(join(folder, 'main.asm'), 'utf8')).toBe(' data 1');
});
