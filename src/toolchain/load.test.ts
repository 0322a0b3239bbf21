import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../testing/command.ts';
import { loadFirmware, locate } from './index.ts';
import { buildImage } from './save.ts';

const MAIN = ` include <msp50.irx>
 chip_type MSP50C605
count resw 2
start mov a0, *count
 jmp start
 .datarom
story data 0x0102
 end start
`;

function built(output = 'toy.bin', source = MAIN) {
  const folder = scratchFolder({ 'main.asm': source });
  const path = (name) => join(folder, name);
  return { path, folder, firmware: buildImage([path('main.asm')], path(output)) };
}

function patch(file, change) {
  const bytes = readFileSync(file);
  writeFileSync(file, change(bytes) ?? bytes);
}

describe('an image', () => {
  test('has program word k in the four bytes at 4k, low byte first', () => {
    const bytes = readFileSync(built().path('toy.bin'));
    expect(bytes).toHaveLength(131072);
    expect([...bytes.subarray(4 * 0x802, 4 * 0x805)]).toEqual([0xa0, 2, 1, 0, 0, 8, 0, 0, 0xff, 0xff, 1, 0]);
  });

  test.each(['bin', 'hex'])('as .%s comes back with all that the build knew', (extension) => {
    const { path, firmware } = built(`out/toy.${extension}`);
    const inputs = [`toy.${extension}`, 'toy.sym', `toy.data.${extension}`].map((name) => path(`out/${name}`));
    expect(loadFirmware(inputs[0])).toEqual({ ...firmware, inputs });
  });

  test('converts to HEX and back', () => {
    const { path } = built();
    buildImage([path('toy.bin')], path('copy.hex'));
    buildImage([path('copy.hex')], path('back.bin'));
    for (const ending of ['bin', 'data.bin', 'sym']) {
      expect(readFileSync(path(`back.${ending}`)).equals(readFileSync(path(`toy.${ending}`)))).toBe(true);
    }
  });

  test('keeps its source lines when the folder moves', () => {
    const moved = scratchFolder();
    cpSync(built().folder, moved, { recursive: true });
    expect(locate(loadFirmware(join(moved, 'toy.bin')), 0x802)).toMatchObject({
      file: join(moved, 'main.asm'),
      line: 5,
    });
  });

  test('with no symbol file still shows its segments and finds its data ROM', () => {
    const { path } = built();
    rmSync(path('toy.sym'));
    const { symbols, segments, device } = loadFirmware(path('toy.bin'));
    expect([symbols.size, device]).toEqual([0, 'C601']);
    expect(segments.map(({ space, address, size }) => [space, address, size])).toEqual([
      ['rom', 0x800, 4],
      ['rom', 0x7fff, 1],
      ['data-rom', 0, 2],
    ]);
  });

  test('that was patched keeps its symbols, with a warning', () => {
    const { path } = built();
    patch(path('toy.bin'), (bytes) => void bytes.writeUInt32LE(2, 4 * 0x801));
    const { symbols, warnings } = loadFirmware(path('toy.bin'));
    expect(symbols.get('start').value).toBe(0x800);
    expect(warnings).toMatchObject([{ message: expect.stringContaining('has changed since its symbol file') }]);
  });

  test("ignores an earlier build's data ROM", () => {
    const { path } = built();
    writeFileSync(path('main.asm'), 'start jmp start\n end start');
    buildImage([path('main.asm')], path('toy.bin'));
    expect(loadFirmware(path('toy.bin')).dataRom).toBeUndefined();
  });

  test('has erased words in the gaps of a HEX file and where a tool padded with 0xFF', () => {
    const folder = scratchFolder({ 'OLD.HEX': ':0820000005000000ffffffffd7\r\n:00000001ff\r\n\x1a' });
    expect([...loadFirmware(join(folder, 'OLD.HEX')).rom.subarray(0x7ff, 0x803)]).toEqual([
      0x1ffff, 5, 0x1ffff, 0x1ffff,
    ]);
  });
});

describe('is refused', () => {
  const editText = (edit) => (bytes) => edit(bytes.toString());

  test.each([
    ['toy.bin', (bytes) => bytes.subarray(0, 65536), 'it has 65536 bytes, but a ROM image has 131072'],
    ['toy.bin', () => ':020000040000FA\n', 'it looks like Intel HEX'],
    ['toy.bin', () => 'version https://git-lfs.github.com/spec/v1\n', 'Git LFS pointer'],
    ['toy.bin', (bytes) => bytes.swap32(), 'word 0x0000 is 0xFFFF0100, which is more than 17 bits'],
    ['toy.data.bin', () => new Uint8Array(229377), 'the largest data ROM has 229376'],
    ['toy.sym', editText((text) => text.slice(0, 99)), 'not a symbol file of harness build, or it is damaged'],
    ['toy.sym', editText((text) => text.replace('"version": 1', '"version": 2')), 'only version 1'],
    ['toy.sym', editText((text) => text.replace('"count"', '"a*/b"')), 'a bad name of a symbol'],
  ])('for a bad %s (%#)', (name, change, reason) => {
    const { path } = built();
    patch(path(name), change);
    expect(() => loadFirmware(path('toy.bin'))).toThrow(reason);
  });

  test('without its data ROM, or on a device that has none', () => {
    const { path } = built();
    expect(() => loadFirmware(path('toy.bin'), { device: 'C614' })).toThrow('but the C614 has none');
    rmSync(path('toy.data.bin'));
    expect(() => loadFirmware(path('toy.bin'))).toThrow('its data ROM, toy.data.bin, is missing');
  });
});

test('a failed build leaves the earlier output as it was', () => {
  const { path, folder } = built();
  writeFileSync(path('main.asm'), ' jmp nowhere');
  const snapshot = () => readdirSync(folder).map((name) => [name, readFileSync(path(name), 'base64')]);
  const before = snapshot();
  expect(() => buildImage([path('main.asm')], path('toy.bin'))).toThrow('not defined');
  expect(snapshot()).toEqual(before);
});

test('the listing shows addresses, words and values beside the lines that are not unlisted', () => {
  const source =
    'SIZE equ 3\ntable resw SIZE\nstart mov a0, SIZE ; note\n data 1, 2, 3\n unlist\n data 0xBAD\n list\n end start';
  const listing = readFileSync(built('toy.bin', source).path('toy.lst'), 'utf8');
  expect(listing).toContain(
    [
      '     1  = 0003                SIZE equ 3',
      '     2  RAM 0000              table resw SIZE',
      '     3  0800     1C024 00003  start mov a0, SIZE ; note',
      '     4  0802     00001 00002   data 1, 2, 3',
      '        0804     00003',
      '     5                         unlist',
      '     8  7FFF     00800         end start',
    ].join('\n'),
  );
  expect(listing).toContain('ROM 6 words used, 30458 free; RAM 3 words used, 637 free');
  expect(listing).toMatch(/^table +ram +0x0000 +6$/m);
});
