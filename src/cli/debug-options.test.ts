import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { harness, harnessScript, scratchFolder } from '../testing/command.ts';
import { startDebugging } from './debug-options.ts';

const FILES = {
  'stall.asm': 'start mov r7, 0x100\n call lone\nlone ret\n end start\n',
  'spin.asm': 'start addb a0, 1\n jmp start\n end start\n',
};

test('the tools report also after a fault, and leave standard output to --json', () => {
  const folder = scratchFolder(FILES);
  const tools = ['--trace-from', '2cy', '--profile', '--fidelity', '--vcd', 'run.vcd'];
  const { status, stdout, stderr } = harness(folder, ['exec', 'stall.asm', '--json', ...tools]);
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({ profile: { awakeCycles: 4 }, fidelity: { opcodesUsed: 2 } });
  expect(stderr).toMatch(/^ +2 .* CALL lone .*; stall.asm:2\nprofile: 4 cycles awake/m);
  expect(existsSync(join(folder, 'run.vcd'))).toBe(true);
});

test('a trace ends quietly when its reader has gone', async () => {
  const args = [harnessScript(), 'exec', 'spin.asm', '--trace', '--duration', '24h'];
  const child = spawn(process.execPath, args, { cwd: scratchFolder(FILES), timeout: 50_000 });
  let errors = '';
  child.stderr.on('data', (text) => {
    errors += text;
  });
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await once(child, 'close')).toEqual([0, null]);
  expect(errors).toBe('');
});

test.each([
  [{ 'trace-from': '5' }, '--trace-from: "5" needs a unit'],
  [{ hits: '3' }, '--hits does nothing without'],
  [{ break: ['start'], hits: 'many' }, '--hits: "many" should be a whole number'],
  [{ 'vcd-pulses': true }, 'without --vcd'],
])('refuses %j', async (options, message) => {
  await expect(startDebugging(options, {})).rejects.toThrow(message);
});
