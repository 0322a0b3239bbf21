import { decodeText } from '../../support/text.ts';

const SNIFFED_BYTES = 512;
const ID3_HEADER_BYTES = 10;

const SIGNATURES: [offset: number, signature: string, kind: string][] = [
  [0, 'OggS', 'an Ogg file'],
  [0, 'fLaC', 'a FLAC file'],
  [8, 'AIF', 'an AIFF file'],
  [4, 'ftyp', 'an MP4 or M4A file (AAC)'],
  [0, '\x1a\x45\xdf\xa3', 'a WebM or Matroska file'],
  [0, '\x30\x26\xb2\x75', 'a Windows Media file'],
  [0, '#!AMR', 'an AMR file'],
  [0, '.snd', 'a Sun audio file'],
  [0, 'caff', 'a Core Audio file'],
  [0, 'riff', 'a Wave64 file'],
  [0, 'NIST_1A', 'a NIST SPHERE file'],
  [8, 'AVI ', 'an AVI video'],
];

export const CONVERT_HINT = 'convert it to a PCM WAV, for example with "ffmpeg -i FILE converted.wav"';

export function hasTag(bytes: Uint8Array, offset: number, tag: string): boolean {
  for (let i = 0; i < tag.length; i++) if (bytes[offset + i] !== tag.charCodeAt(i)) return false;
  return true;
}

/** The file without the ID3v2 tag that some taggers put in front of any sound file. */
export function skipLeadingId3(bytes: Uint8Array): Uint8Array {
  if (!hasTag(bytes, 0, 'ID3')) return bytes;
  const size = bytes.subarray(6, ID3_HEADER_BYTES).reduce((sum, byte) => (sum << 7) | (byte & 0x7f), 0);
  return bytes.subarray(ID3_HEADER_BYTES + size);
}

export function isWav(file: Uint8Array): boolean {
  const bytes = skipLeadingId3(file);
  return ['RIFF', 'RIFX', 'RF64', 'BW64'].some((tag) => hasTag(bytes, 0, tag)) && hasTag(bytes, 8, 'WAVE');
}

/** Which of the two formats that are bare frames a file is in, if either. */
export function mpegKindOf(bytes: Uint8Array): 'MP3' | 'AAC' | undefined {
  const body = skipLeadingId3(bytes);
  const hasFrameSync = body[0] === 0xff && (body[1] & 0xe0) === 0xe0;
  const layer = (body[1] >> 1) & 3;
  if (hasFrameSync && layer === 0) return 'AAC';
  return body !== bytes || (hasFrameSync && layer !== 3) ? 'MP3' : undefined;
}

export function isLfsPointer(bytes: Uint8Array): boolean {
  return /^version \S+git-lfs\S*\s/.test(decodeText(bytes.subarray(0, SNIFFED_BYTES)));
}

export const LFS_POINTER_MESSAGE = 'it is a Git LFS pointer, not the file itself; fetch that with "git lfs pull"';

/** Says what a file is that has no WAV header, and what to do about it. */
export function describeForeignFile(bytes: Uint8Array): string {
  if (bytes.length === 0) return 'it is an empty file, not a WAV';
  if (isLfsPointer(bytes)) return LFS_POINTER_MESSAGE;
  const body = skipLeadingId3(bytes);
  const signed = SIGNATURES.find(([offset, signature]) => hasTag(body, offset, signature));
  if (signed) return `it is ${signed[2]}, not a WAV; ${CONVERT_HINT}`;
  if (hasTag(body, 0, 'RIFF')) return 'it is a RIFF file that holds no WAVE sound; it may be damaged or cut short';

  const text = decodeText(bytes.subarray(0, SNIFFED_BYTES));
  if (/^\s*<(!doctype html|html)/i.test(text)) return 'it is a web page, not a WAV; its download may have failed';
  if (!/[^\P{Cc}\s]/u.test(text) && /\w/.test(text)) return 'it is a text file, not a WAV';

  const kind = mpegKindOf(bytes);
  if (kind) return `it is an ${kind} file, not a WAV; ${CONVERT_HINT}`;
  return 'it is not a WAV: it has no RIFF header; if it holds raw samples, save them as a WAV';
}
