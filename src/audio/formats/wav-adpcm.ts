/** IMA and Microsoft ADPCM in a WAV. The library decodes the blocks; our own reader, which forgives more, finds them. */
import { type DecodedSound, Mixer } from '../mixer.ts';
import { bytesOf, type WavChunks } from '../wav/chunks.ts';
import { describeShortfall, type Extent } from '../wav/read.ts';

/** By the number of the coding: what opens a block for each channel. Every further sample takes four bits. */
export const ADPCM_OPENINGS: Record<number, { bytes: number; samples: number }> = {
  2: { bytes: 7, samples: 2 },
  17: { bytes: 4, samples: 1 },
};

const FRAMES_PER_BLOCK_OFFSET = 18;

/** The header of a WAV whose samples run to the end of the stream. */
function streamHeader(format: DataView): Uint8Array {
  const padding = format.byteLength % 2;
  const opening = Buffer.from('RIFF\0\0\0\0WAVEfmt \0\0\0\0');
  opening.writeUInt32LE(format.byteLength + padding, opening.length - 4);
  return Buffer.concat([opening, bytesOf(format), Buffer.alloc(padding), Buffer.from('data\0\0\0\0')]);
}

export async function decodeWavAdpcm(
  chunks: WavChunks,
  coding: number,
  check: (extent: Extent) => void,
): Promise<DecodedSound> {
  const { format, data, others, littleEndian } = chunks;
  if (!littleEndian) throw new Error('ADPCM is read only from little-endian files');
  const [channels, sampleRate, blockBytes] = [
    format.getUint16(2, true),
    format.getUint32(4, true),
    format.getUint16(12, true),
  ];
  const opening = ADPCM_OPENINGS[coding];
  const framesIn = (bytes: number): number => {
    const codes = Math.floor(2 * (bytes / channels - opening.bytes));
    return codes >= 0 ? opening.samples + codes : 0;
  };
  const stated = format.byteLength >= FRAMES_PER_BLOCK_OFFSET + 2 && format.getUint16(FRAMES_PER_BLOCK_OFFSET, true);
  const blockFrames = stated || framesIn(blockBytes);
  if (channels === 0 || blockFrames === 0 || blockFrames > framesIn(blockBytes)) throw new Error('its header is wrong');

  let frames = Math.floor(data.byteLength / blockBytes) * blockFrames + framesIn(data.byteLength % blockBytes);
  // The last block is padded. A count that would drop more than that is not believed.
  const fact = others.find(({ id, body }) => id === 'fact' && body.byteLength >= 4)?.body.getUint32(0, true);
  if (fact && fact < frames && fact > frames - blockFrames) frames = fact;
  check({ sampleRate, channels, frames });

  const decoder = (await import('@audio/decode-wav')).decoder();
  const mixer = new Mixer(channels, frames);
  decoder.decode(streamHeader(format));
  for (let start = 0; start < data.byteLength; start += blockBytes) {
    const block = new Uint8Array(blockBytes);
    block.set(bytesOf(data).subarray(start, start + blockBytes));
    mixer.addChannels(decoder.decode(block).channelData);
  }
  return mixer.finish(sampleRate, describeShortfall(chunks));
}
