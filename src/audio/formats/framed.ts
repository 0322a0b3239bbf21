/** MP3, FLAC, Vorbis and Opus. The libraries are not bundled: they are large, and parts are under the LGPL. */
import type { CodecFrame, MimeType, OggPage } from 'codec-parser';
import { type DecodedSound, Mixer } from '../mixer.ts';
import type { Extent } from '../wav/read.ts';

interface Piece {
  channelData: Float32Array[];
  errors: unknown[];
}

interface StreamDecoder {
  ready: Promise<void>;
  decode(bytes: Uint8Array): Piece | Promise<Piece>;
  flush?(): Promise<Piece>;
  free(): void;
}

const DECODERS = {
  MP3: async () => new (await import('mpg123-decoder')).MPEGDecoder(),
  FLAC: async () => new (await import('@wasm-audio-decoders/flac')).FLACDecoder(),
  Vorbis: async () => new (await import('@wasm-audio-decoders/ogg-vorbis')).OggVorbisDecoder(),
  Opus: async () => new (await import('ogg-opus-decoder')).OggOpusDecoder(),
} satisfies Record<string, () => Promise<StreamDecoder>>;

export type FramedCodec = keyof typeof DECODERS;

const PIECE_BYTES = 1 << 16;
/** FLAC's count of samples ends here. Its 36 bits are 0 if it was written to a pipe. */
const FLAC_COUNT_END = 26;
const OGG_TABLE_OFFSET = 27;

function* piecesOf(bytes: Uint8Array): Generator<Uint8Array> {
  for (let start = 0; start < bytes.length; start += PIECE_BYTES) yield bytes.subarray(start, start + PIECE_BYTES);
}

/** The parser hands over the last page of a file even if that stops short of the lengths in its table of segments. */
function isWholePage({ rawData, data }: OggPage): boolean {
  const segments = rawData.subarray(OGG_TABLE_OFFSET, OGG_TABLE_OFFSET + rawData[OGG_TABLE_OFFSET - 1]);
  return data.length >= segments.reduce((sum, length) => sum + length, 0);
}

/** Adds up the frames' headers, which is quick and cannot be misled by a false total. */
async function survey(bytes: Uint8Array, container: MimeType): Promise<Extent & { isWhole: boolean }> {
  const { default: CodecParser } = await import('codec-parser');
  const parser = new CodecParser(container, { enableFrameCRC32: false });
  const found = { sampleRate: 0, channels: 0, frames: 0, isWhole: true };
  const count = (parts: Iterator<CodecFrame | OggPage>): void => {
    for (let { value: part, done } = parts.next(); !done; { value: part, done } = parts.next()) {
      const isPage = 'codecFrames' in part;
      if (isPage) found.isWhole = part.isLastPage && isWholePage(part);
      for (const { header, samples } of isPage ? part.codecFrames : [part]) {
        if (found.sampleRate && found.sampleRate !== header.sampleRate) throw new Error('its sample rate changes');
        found.sampleRate = header.sampleRate;
        found.channels = Math.max(found.channels, header.channels);
        found.frames += samples;
      }
    }
  };
  for (const piece of piecesOf(bytes)) count(parser.parseChunk(piece));
  count(parser.flush());
  if (found.frames === 0) throw new Error('it holds no whole frame');
  if (container === 'audio/flac') {
    found.isWhole = found.frames >= Buffer.from(bytes.subarray(0, FLAC_COUNT_END)).readUInt32BE(FLAC_COUNT_END - 4);
  }
  return found;
}

export async function decodeFramed(
  bytes: Uint8Array,
  codec: FramedCodec,
  container: MimeType,
  check: (extent: Extent) => void,
): Promise<DecodedSound> {
  const extent = await survey(bytes, container);
  check(extent);
  const mixer = new Mixer(extent.channels, extent.frames);
  let damage = extent.isWhole ? undefined : 'it is cut short or damaged: part of its sound is missing';
  const take = ({ channelData, errors }: Piece): void => {
    mixer.addChannels(channelData);
    if (errors.length > 0) damage ??= 'it is damaged: some of its frames could not be decoded';
  };
  const decoder: StreamDecoder = await DECODERS[codec]();
  await decoder.ready;
  try {
    for (const piece of piecesOf(bytes)) take(await decoder.decode(piece));
    if (decoder.flush) take(await decoder.flush());
  } finally {
    decoder.free();
  }
  return mixer.finish(extent.sampleRate, damage);
}
