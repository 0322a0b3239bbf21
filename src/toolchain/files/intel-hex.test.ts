import fc from 'fast-check';
import { expect, test } from 'vitest';
import { problemsOf } from '../../testing/sources.ts';
import { formatIntelHex, readIntelHex } from './intel-hex.ts';

const END = ':00000001FF';

function record(type, address, data) {
  const bytes = [data.length, address >> 8, address & 0xff, type, ...data];
  const sum = bytes.reduce((a, b) => a + b);
  return `:${Buffer.from([...bytes, 256 - (sum % 256)]).toString('hex')}`;
}

/** The bytes that a file sets, by address. */
function read(...lines) {
  const image = new Uint8Array(0x20000);
  readIntelHex(lines.join('\r\n'), 'rom.hex', image);
  return Object.fromEntries([...image.entries()].filter(([, byte]) => byte !== 0));
}

test('is written as the format specifies', () => {
  expect(formatIntelHex(Uint8Array.of(0x02, 0x33, 0x7a))).toBe(':020000040000FA\n:0300000002337A4E\n:00000001FF\n');
});

test('any bytes come back, across a 64 KB boundary too', () => {
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 1, maxLength: 40 }), fc.constantFrom(0, 0xfff0), (tail, start) => {
      const bytes = new Uint8Array(start + tail.length);
      bytes.set(tail, start);
      const image = new Uint8Array(bytes.length);
      expect(readIntelHex(formatIntelHex(bytes), 'rom.hex', image)).toBe(bytes.length);
      expect(Buffer.compare(image, bytes)).toBe(0);
    }),
    { seed: 1, numRuns: 12 },
  );
});

test('reads every record type, in lower case, with gaps and blank lines', () => {
  const segment = [record(2, 0, [0x01, 0x00]), record(0, 0x20, [1]), record(3, 0, [0, 0, 0, 0])];
  const linear = [record(4, 0, [0, 1]), '', `  ${record(0, 0xabc, [2])} `, record(5, 0, [0, 0, 8, 0])];
  expect(read(...segment, ...linear, END, '')).toEqual({ 4128: 1, 68284: 2 });
});

test('reads a record of 255 bytes', () => {
  expect(Object.keys(read(record(0, 1, Array(255).fill(7)), END))).toHaveLength(255);
});

test('an offset wraps within a segment, but not under a linear base', () => {
  expect(read(record(2, 0, [0, 0]), record(0, 0xffff, [1, 2]), END)).toEqual({ 65535: 1, 0: 2 });
  expect(read(record(4, 0, [0, 0]), record(0, 0xffff, [1, 2]), END)).toEqual({ 65535: 1, 65536: 2 });
});

test.each([
  [[':0100000001FF', END], 2, "bad checksum: 0xFF, where the record's bytes give 0xFE"],
  [[':0200000001FD', END], 2, 'this record has 12 digits, but its length calls for 14'],
  [[':01000000G1FE', END], 2, 'not a hexadecimal digit'],
  [['S00F000068656C', END], 2, 'starts with a colon'],
  [[record(6, 0, []), END], 2, 'unknown record type 0x06'],
  [[record(4, 0, [1]), END], 2, 'holds 2 bytes, not 1'],
  [[record(4, 0, [0, 2]), record(0, 0, [1]), END], 3, 'byte 0x20000 is beyond the image, which has 131072 bytes'],
  [[record(0, 9, [2]), END], 2, 'an earlier record gave byte 0x0009 another value'],
  [[END, record(0, 0, [1])], 3, 'after the end-of-file record'],
  [[record(0, 0, [1])], 2, 'no end-of-file record'],
])('%j is refused at line %i', (lines, line, reason) => {
  expect(problemsOf(() => read(record(0, 9, [1]), ...lines))).toMatchObject([
    { file: 'rom.hex', line, message: expect.stringContaining(reason) },
  ]);
});
