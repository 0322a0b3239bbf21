/** The cue markers and regions that sound editors store in a WAV. */
import { decodeText } from '../../support/text.ts';
import { bytesOf, findChunks, refuser } from './chunks.ts';
import { hasTag, isWav } from './identify.ts';

/** A point or, with `end`, a region of a recording. Times are in seconds. */
export interface Marker {
  /** Empty if it has none. */
  name: string;
  start: number;
  end?: number;
}

const CUE_BYTES = 24;
const CUE_SAMPLE_OFFSET = 20;

export function readCues(bytes: Uint8Array, file: string): Marker[] {
  if (!isWav(bytes)) return [];
  const { format, others, littleEndian } = findChunks(bytes, refuser(file));
  const word = (view: DataView, at: number): number =>
    at + 4 <= view.byteLength ? view.getUint32(at, littleEndian) : 0;
  const sampleRate = word(format, 4);
  const markers = new Map<number, Marker>();
  for (const { body } of others.filter(({ id }) => id === 'cue ')) {
    for (let at = 4; at + CUE_BYTES <= body.byteLength; at += CUE_BYTES) {
      const sample = word(body, at + CUE_SAMPLE_OFFSET) || word(body, at + 4);
      markers.set(word(body, at), { name: '', start: sample / sampleRate });
    }
  }
  // Names and lengths stand apart, in a list of "associated data".
  for (const { body } of others.filter(({ id, body }) => id === 'LIST' && hasTag(bytesOf(body), 0, 'adtl'))) {
    const list = bytesOf(body);
    for (let at = 4; at + 12 <= list.length; at += 8 + 2 * Math.ceil(word(body, at + 4) / 2)) {
      const marker = markers.get(word(body, at + 8));
      if (marker && hasTag(list, at, 'labl')) {
        const name = list.subarray(at + 12, at + 8 + word(body, at + 4));
        marker.name = decodeText(name.includes(0) ? name.subarray(0, name.indexOf(0)) : name).trim();
      } else if (marker && hasTag(list, at, 'ltxt') && word(body, at + 12) > 0) {
        marker.end = marker.start + word(body, at + 12) / sampleRate;
      }
    }
  }
  return [...markers.values()];
}
