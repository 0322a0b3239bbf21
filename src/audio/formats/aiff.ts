import { type DecodedSound, Mixer } from '../mixer.ts';
import { hasTag } from '../wav/identify.ts';
import type { Extent } from '../wav/read.ts';

const FIRST_CHUNK = 12;
const CHUNK_HEADER_BYTES = 8;
/** Apple's IMA ADPCM counts blocks where the other codings count frames. */
const IMA_BLOCK_FRAMES = 64;

/** Reads the COMM chunk, whose sample rate is a floating-point number of 80 bits. */
function survey(bytes: Uint8Array): Extent {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let offset = FIRST_CHUNK;
  while (!hasTag(bytes, offset, 'COMM')) offset += CHUNK_HEADER_BYTES + 2 * Math.ceil(view.getUint32(offset + 4) / 2);
  const body = offset + CHUNK_HEADER_BYTES;
  return {
    channels: view.getUint16(body),
    frames: view.getUint32(body + 2) * (hasTag(bytes, body + 18, 'ima4') ? IMA_BLOCK_FRAMES : 1),
    sampleRate: Math.round(view.getUint32(body + 10) * 2 ** (view.getUint16(body + 8) - 16_383 - 31)),
  };
}

export async function decodeAiff(bytes: Uint8Array, check: (extent: Extent) => void): Promise<DecodedSound> {
  const extent = survey(bytes);
  check(extent);
  const { channelData } = (await import('@audio/decode-aiff')).default(bytes);
  const frames = channelData[0]?.length ?? 0;
  // A file that was written to a pipe has no count.
  check({ ...extent, frames });
  const mixer = new Mixer(extent.channels, frames);
  mixer.addChannels(channelData);
  const damage = frames < extent.frames ? 'it is cut short: part of its sound is missing' : undefined;
  return mixer.finish(extent.sampleRate, damage);
}
