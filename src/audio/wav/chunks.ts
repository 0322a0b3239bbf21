/** Finds the format and the samples in a RIFF, RIFX or RF64 container, as real programs write them. */
import { InputError } from '../../support/errors.ts';
import { describeForeignFile, hasTag, isWav, skipLeadingId3 } from './identify.ts';

export const MAX_WAV_BYTES = 2 ** 30;
const MAX_CHUNKS = 10_000;
const FILE_HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;
const UNKNOWN_SIZE = 0xffffffff;
/** SoX, eSpeak and arecord write a size of about 2 GB to a pipe. */
const PIPE_SIZE = 2 ** 31;
const PIPE_SIZE_SLACK = 2 ** 16;
const TRAILER_IDS = ['LIST', 'id3 ', 'ID3 '];
const MAX_TRAILER_BYTES = 2 ** 16;

export type Refuse = (message: string) => never;

export function refuser(file: string): Refuse {
  return (message) => {
    throw new InputError({ file, message });
  };
}

export interface WavChunks {
  format: DataView;
  data: DataView;
  littleEndian: boolean;
  /** Bytes of samples that the header promises and the file lacks. */
  missingBytes: number;
  /** The rest, such as `fact` and `cue `. */
  others: { id: string; body: DataView }[];
}

class Container {
  readonly bytes: Uint8Array;
  readonly littleEndian: boolean;
  private readonly view: DataView;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.littleEndian = !hasTag(bytes, 0, 'RIFX');
    this.view = this.slice(0, bytes.length);
  }

  slice(start: number, length: number): DataView {
    return new DataView(this.bytes.buffer, this.bytes.byteOffset + start, Math.min(length, this.bytes.length - start));
  }

  sizeAt(chunk: number): number {
    return this.view.getUint32(chunk + 4, this.littleEndian);
  }

  /** Whether four printable characters stand here, with a size that the file can hold. */
  isWholeChunk(offset: number): boolean {
    const room = this.bytes.length - offset - CHUNK_HEADER_BYTES;
    if (room < 0 || this.sizeAt(offset) > room) return false;
    return this.bytes.subarray(offset, offset + 4).every((byte) => byte >= 0x20 && byte < 0x7f);
  }

  /** A chunk of odd size should be followed by a pad byte, but some writers leave it out. */
  nextChunk(body: number, size: number): number {
    const end = body + size;
    return size % 2 === 0 || hasTag(this.bytes, end, 'data') || this.isWholeChunk(end) ? end : end + 1;
  }

  /** Where samples of unstated length stop: at the end of the file, or at the tags that close it. */
  endOfSamples(start: number): number {
    let end = this.bytes.length;
    const first = Math.max(start, end - MAX_TRAILER_BYTES);
    for (let offset = end - CHUNK_HEADER_BYTES; offset >= first; offset--) {
      const slack = end - (offset + CHUNK_HEADER_BYTES + this.sizeAt(offset));
      if ((slack === 0 || slack === 1) && TRAILER_IDS.some((id) => hasTag(this.bytes, offset, id))) end = offset;
    }
    return end;
  }
}

export function findChunks(file: Uint8Array, refuse: Refuse): WavChunks {
  if (!isWav(file)) refuse(describeForeignFile(file));
  const bytes = skipLeadingId3(file);

  const container = new Container(bytes);
  let format: DataView | undefined;
  let data: DataView | undefined;
  let missingBytes = 0;
  let wideDataSize = 0;
  let offset = FILE_HEADER_BYTES;
  const others: WavChunks['others'] = [];
  for (let count = 0; offset + CHUNK_HEADER_BYTES <= bytes.length; count++) {
    if (count === MAX_CHUNKS && format && data) break;
    if (count === MAX_CHUNKS) refuse(`it is damaged: no samples among its first ${MAX_CHUNKS} chunks`);
    const body = offset + CHUNK_HEADER_BYTES;
    let size = container.sizeAt(offset);
    if (!format && hasTag(bytes, offset, 'fmt ')) {
      format = container.slice(body, size);
    } else if (hasTag(bytes, offset, 'ds64')) {
      const sizes = container.slice(body, size);
      if (sizes.byteLength >= 16) wideDataSize = Math.max(0, Number(sizes.getBigInt64(8, true)));
    } else if (!data && hasTag(bytes, offset, 'data')) {
      if (size === UNKNOWN_SIZE) size = wideDataSize;
      else if (Math.abs(size - PIPE_SIZE) <= PIPE_SIZE_SLACK) size = 0;
      if (size > MAX_WAV_BYTES) {
        refuse(
          `its header claims ${size} bytes of samples; the file has ${file.length} and the limit is ${MAX_WAV_BYTES}`,
        );
      }
      if (size === 0 && !container.isWholeChunk(body)) size = container.endOfSamples(body) - body;
      data = container.slice(body, size);
      missingBytes = size - data.byteLength;
    } else {
      others.push({
        id: String.fromCharCode(...bytes.subarray(offset, offset + 4)),
        body: container.slice(body, size),
      });
    }
    offset = container.nextChunk(body, size);
  }
  if (!format) refuse('it has no "fmt " chunk to say how its samples are stored; it is damaged or cut short');
  if (!data) refuse('it has no samples: there is no "data" chunk');
  return { format, data, littleEndian: container.littleEndian, missingBytes, others };
}

export function bytesOf({ buffer, byteOffset, byteLength }: DataView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
