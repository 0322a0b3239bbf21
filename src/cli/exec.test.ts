import { readFileSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readPcm } from '../audio/wav/read.ts';
import { harness } from '../testing/command.ts';
import { program, RAMP_SAMPLES } from '../testing/sample-firmware.ts';
import { sampleProject } from '../testing/sample-project.ts';

test('--json prints the whole state, unsigned', () => {
  const options = ['--set', 'AC5=-1', '--set', 'tag:3=1', '--set', 'buffer=7', '--until', 'done', '--json'];
  const { status, stdout } = harness(sampleProject('')('vectors'), ['exec', ...options, 'quiet.asm']);
  const state = JSON.parse(stdout);
  expect(status).toBe(0);
  expect(state).toMatchObject({
    stop: 'until',
    registers: { AC5: 0xffff, ZF: 0, PC: state.symbols.done },
    diagnostics: [],
  });
  expect([state.ram.length, state.ram[1], state.tags.length, state.tags[3]]).toEqual([640, 7, 640, 1]);
});

test('--json prints the state after a fault too, with status 1 and the place on standard error', () => {
  const path = sampleProject('', { 'stall.asm': program('        CALL empty', 'empty   RET') });
  const { status, stdout, stderr } = harness(path(), ['exec', 'stall.asm', '--json']);
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    stop: 'fault',
    diagnostics: [{ code: 'ret-stall', cycle: expect.any(Number) }],
  });
  expect(stderr).toMatch(/in empty \(stall.asm:17, 0x08..\), called from start .*; put a NOP .* \[ret-stall\]/);
});

test("the summary shows the share of each depth of sleep, and the board's parts", () => {
  const path = sampleProject('', { 'b.board': 'board 1\nbutton go pin=PD2\nled busy pin=PG0 active=low' });
  const { stdout } = harness(path(), ['exec', 'vectors/quiet.asm', '--board', 'b.board', '--press', '1s go']);
  expect(stdout).toContain('  sleep      light 100.0%, mid 0.0%, deep 0.0%; in light sleep at the end\n');
  expect(stdout).toContain('  leds       busy lit, 0 edges');
});

test('--max-cycles is a normal end, and --timeout a failure', () => {
  const folder = sampleProject('')('vectors');
  expect(harness(folder, ['exec', 'endless.asm', '--max-cycles', '1000'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^reached its limit after .* \(100[01] cycles\) at spin \(endless.asm:11\)/),
  });
  expect(harness(folder, ['exec', 'endless.asm', '--timeout', '1000cy']).status).toBe(1);
});

test('counting the pulses of each period of --pdm gives --wav', () => {
  const path = sampleProject('', { 'vectors/swing.qfm': `swing DATA ${'0x1FF8, 0x8008, 0x9000, 0, '.repeat(10)}0` });
  const options = ['--speech', 'swing.qfm', '--sample-rate', '8 kHz', '--wav', 'a.wav', '--pdm', 'a.pdm'];
  expect(harness(path('vectors'), ['exec', 'raw.asm', ...options]).status).toBe(0);

  const counts = new Array(RAMP_SAMPLES).fill(0);
  for (const [index, byte] of readFileSync(path('vectors/a.pdm')).entries()) {
    for (const shift of [0, 2, 4, 6]) counts[index >> 8] += ((byte >> shift) & 1) - ((byte >> (shift + 1)) & 1);
  }
  expect(counts.slice(0, 5)).toEqual([0, 1023, -1, -512, 0]);
  expect([...readPcm(path('vectors/a.wav')).samples]).toEqual(counts.map((count) => count * 32));
});

test('faulty options are listed together, with status 2', () => {
  const { status, stderr } = harness(sampleProject('')(), ['exec', 'celp', '--duration', '5', '--dac-bits', '12']);
  expect([status, stderr.trimEnd().split('\n').length]).toEqual([2, 2]);
});

test('ten minutes of sound take under 300 MB of memory, although their pulse stream is larger than that', () => {
  const loud = program(`
        MOV  A0, 0x0220
        OUT  0x3D, A0
        MOV  A0, 0x1238
        OUT  0x30, A0
        MOV  A0, 6
        OUT  0x34, A0
hold    JMP  hold`);
  const measure = "process.on('exit', () => console.error(process.resourceUsage().maxRSS * 1024))";
  const path = sampleProject('', { 'loud.asm': loud, 'measure.cjs': measure });
  const options = ['--duration', '10min', '--wav', 'a.wav', '--pdm', 'a.pdm'];
  const { status, stderr } = harness(path(), ['exec', 'loud.asm', ...options], { NODE_OPTIONS: '-r ./measure.cjs' });
  expect(status).toBe(0);
  expect(statSync(path('a.pdm')).size).toBeGreaterThan(300e6);
  expect(Number(stderr)).toBeLessThan(300e6);
});
