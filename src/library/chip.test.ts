import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { assemble, build, Chip, encode, FirmwareError, InputError, writeWav } from '../index.ts';
import { scratchFolder } from '../testing/command.ts';

const doorbell = assemble(`
rings   RESW 1
stack   RESW 4
start   MOV R7, stack
        MOVB A0, 0x08
        OUT 0x38, A0
        INTE
wait    IDLE
        JMP wait
pressed MOV A0, *rings
        SUBB A0, 1
        MOV *rings, A0
        OUT 0x2C, A0
counted INTE
        IRET
        AORG 0x7FF3
        DATA pressed
        END start`);

function press(chip) {
  chip.drive('PD2', 0);
  chip.drive('PD2', 1);
}

describe('a chip', () => {
  test('answers a pin, and shows its variables and ports', () => {
    const chip = new Chip(doorbell);
    chip.runFor('250ms');
    expect([chip.seconds, chip.read('rings')]).toEqual([0.25, 0]);
    press(chip);
    chip.runTo('counted');
    expect([chip.read('rings'), chip.readSigned('rings'), chip.read('PG')]).toEqual([0xffff, -1, 0xffff]);

    chip.write('rings', -7);
    press(chip);
    chip.runTo('counted');
    expect(chip.readSigned('rings')).toBe(-8);
  });

  test('lets cycles pass while it sleeps', () => {
    const chip = new Chip(doorbell);
    chip.runFor('1000cy');
    chip.runFor('500cy');
    expect(chip.cycles).toBe(1500);
  });

  test('starts again after a pulse on RESET', () => {
    const chip = new Chip(doorbell);
    chip.run();
    chip.drive('RESET', 0);
    chip.drive('RESET', 1);
    chip.runTo('start');
    expect(chip.read('IM')).toBe(0);
  });

  test('throws if it halts short of its goal, times out or faults', () => {
    expect(() => new Chip(doorbell).runTo('counted')).toThrow(/halted .* before it reached counted/);
    expect(() => new Chip(assemble('spin JMP spin\n END spin')).run({ timeout: '1s' })).toThrow(/timeout/);
    const stray = assemble('start MOV A0, *0x600\n IDLE\n END start');
    expect(() => new Chip(stray).run()).toThrow(FirmwareError);

    const lenient = new Chip(stray, { checks: { 'ram-range': 'warning' } });
    lenient.run();
    expect(lenient.diagnostics).toMatchObject([{ code: 'ram-range', severity: 'warning' }]);
  });

  test('refuses a wrong name or option in words', () => {
    expect(() => new Chip(doorbell).read('ringz')).toThrow(/did you mean "rings"/);
    expect(() => new Chip(doorbell).drive('PQ1', 1)).toThrow(InputError);
    expect(() => new Chip(doorbell, { dacBits: 12 })).toThrow(/dac_bits/);
  });

  test('runs C-- that was built from a file', () => {
    const folder = scratchFolder({ 'main.cmm': 'int squares[3];\ncmm_func main() { squares[2] = 7 * 7; }' });
    const chip = new Chip(build(join(folder, 'main.cmm')));
    chip.run();
    expect(chip.read('squares[2]')).toBe(49);
  });
});

test('sound is compared with a golden, which only `update` records', async () => {
  const folder = scratchFolder();
  const samples = Int16Array.from({ length: 800 }, (_, index) => 20_000 * Math.sin(index / 3));
  writeWav(join(folder, 'tone.wav'), { samples, sampleRate: 8000 });
  const speech = await encode(join(folder, 'tone.wav'), { coder: 'pcm' });
  const play = (volume: number) => {
    const chip = new Chip('pcm', { speech, phrases: ['tone'], volume });
    chip.run();
    return chip;
  };
  const golden = join(folder, 'golden.wav');

  expect(play(6).audio.samples.length).toBeGreaterThanOrEqual(800);
  expect(play(6).compareWithGolden(golden)).toEqual({ passed: false, message: expect.stringContaining('no golden') });
  expect(readdirSync(folder)).toEqual(['tone.wav']);
  expect(play(6).compareWithGolden(golden, { update: true }).passed).toBe(true);
  expect(play(6).compareWithGolden(golden)).toEqual({ passed: true, message: '' });
  expect(play(5).compareWithGolden(golden)).toEqual({ passed: false, message: expect.stringMatching(/softer/) });
  expect(play(5).compareWithGolden(golden, { tolerance: 'peak<=8000' }).passed).toBe(true);
});
