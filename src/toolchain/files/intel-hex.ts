/** Intel HEX, in its 8-, 16- and 32-bit variants. */

import { hex } from '../../isa/memory-map.ts';
import { InputError } from '../../support/errors.ts';
import { Problems } from '../../support/problems.ts';

const RECORD = { data: 0, end: 1, segmentBase: 2, segmentStart: 3, linearBase: 4, linearStart: 5 };
/** The length that each type of record must have, but for data. */
const FIXED_LENGTHS = [undefined, 0, 2, 4, 2, 4];
/** The length, the address, the type and the checksum. */
const FRAME_BYTES = 5;
const BYTES_PER_RECORD = 16;
const PAGE_BYTES = 0x10000;
const MAX_PROBLEMS = 20;

function checksumOf(bytes: Iterable<number>): number {
  let sum = 0;
  for (const byte of bytes) sum += byte;
  return -sum & 0xff;
}

function formatRecord(type: number, address: number, data: ArrayLike<number> & Iterable<number>): string {
  const bytes = [data.length, address >> 8, address & 0xff, type, ...data];
  return `:${Buffer.from([...bytes, checksumOf(bytes)])
    .toString('hex')
    .toUpperCase()}\n`;
}

/** Every byte is written, so that any tool turns the file back into the same image. */
export function formatIntelHex(bytes: Uint8Array): string {
  const records: string[] = [];
  for (let address = 0; address < bytes.length; address += BYTES_PER_RECORD) {
    if (address % PAGE_BYTES === 0) records.push(formatRecord(RECORD.linearBase, 0, [0, address / PAGE_BYTES]));
    records.push(formatRecord(RECORD.data, address % PAGE_BYTES, bytes.subarray(address, address + BYTES_PER_RECORD)));
  }
  return records.join('') + formatRecord(RECORD.end, 0, []);
}

class RecordError extends Error {
  constructor(
    message: string,
    readonly column = 1,
  ) {
    super(message);
  }
}

/** The bytes of one record, checked against its own length and checksum. */
function parseRecord(text: string): Buffer {
  if (text[0] !== ':') throw new RecordError('an Intel HEX record starts with a colon');
  const stray = text.slice(1).search(/[^\da-f]/i);
  if (stray >= 0) throw new RecordError('this is not a hexadecimal digit', stray + 2);
  const bytes = Buffer.from(text.slice(1), 'hex');
  const digits = 2 * (FRAME_BYTES + (bytes[0] ?? 0));
  if (text.length - 1 !== digits)
    throw new RecordError(`this record has ${text.length - 1} digits, but its length calls for ${digits}`, 2);
  const expected = checksumOf(bytes.subarray(0, -1));
  const found = bytes[bytes.length - 1];
  if (found !== expected) {
    throw new RecordError(
      `bad checksum: ${hex(found, 2)}, where the record's bytes give ${hex(expected, 2)}`,
      text.length - 1,
    );
  }
  const type = bytes[3];
  if (type >= FIXED_LENGTHS.length) throw new RecordError(`unknown record type ${hex(type, 2)}`, 8);
  const length = FIXED_LENGTHS[type] ?? bytes[0];
  if (length !== bytes[0]) throw new RecordError(`a record of type ${type} holds ${length} bytes, not ${bytes[0]}`, 2);
  return bytes;
}

class HexReader {
  /** One past the highest address written. */
  end = 0;
  hasEnded = false;
  private base = 0;
  private wrapsInSegment = false;
  private readonly written: Uint8Array;

  constructor(private readonly image: Uint8Array) {
    this.written = new Uint8Array(image.length);
  }

  read(text: string): void {
    if (this.hasEnded) throw new RecordError('this comes after the end-of-file record');
    const record = parseRecord(text);
    const type = record[3];
    if (type === RECORD.data) this.store(record.readUInt16BE(1), record.subarray(4, -1));
    if (type === RECORD.end) this.hasEnded = true;
    if (type === RECORD.segmentBase || type === RECORD.linearBase) {
      this.wrapsInSegment = type === RECORD.segmentBase;
      this.base = record.readUInt16BE(4) * (this.wrapsInSegment ? 16 : PAGE_BYTES);
    }
    // The start records mean nothing here: the chip starts from its reset vector.
  }

  private store(offset: number, data: Uint8Array): void {
    const { image, written } = this;
    for (let index = 0; index < data.length; index++) {
      const address = this.base + (this.wrapsInSegment ? (offset + index) % PAGE_BYTES : offset + index);
      if (address >= image.length)
        throw new RecordError(`byte ${hex(address)} is beyond the image, which has ${image.length} bytes`, 4);
      if (written[address] && image[address] !== data[index]) {
        throw new RecordError(`an earlier record gave byte ${hex(address)} another value`, 10 + 2 * index);
      }
      image[address] = data[index];
      written[address] = 1;
      this.end = Math.max(this.end, address + 1);
    }
  }
}

/** Writes the file's bytes into `image`, leaving its gaps as they are. Returns one past the highest address written. */
export function readIntelHex(text: string, file: string, image: Uint8Array): number {
  const reader = new HexReader(image);
  const problems = new Problems();
  let line = 1;
  let position = 0;
  for (const { 0: record, index } of text.matchAll(/\S(?:[^\n]*\S)?/g)) {
    for (; position < index; position++) if (text[position] === '\n') line++;
    position += record.length;
    try {
      reader.read(record);
    } catch (error) {
      if (!(error instanceof RecordError)) throw error;
      problems.add({ file, line, column: error.column, excerpt: record, message: error.message });
      if (reader.hasEnded || problems.count === MAX_PROBLEMS || record[0] !== ':') break;
    }
  }
  problems.throwIfAny();
  if (!reader.hasEnded)
    throw new InputError({ file, line, message: 'there is no end-of-file record; the file may be cut short' });
  return reader.end;
}
