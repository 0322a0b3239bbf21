import { isUtf8 } from 'node:buffer';
import { readBytes } from './files.ts';
import { type Problems, quote } from './problems.ts';

const EXAMPLE_LENGTH = 20;

function detectEncoding(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, UTF-16 shows in the zero half of each opening ASCII character.
  if (bytes[0] && bytes[1] === 0 && bytes[2] && bytes[3] === 0) return 'utf-16le';
  if (bytes[0] === 0 && bytes[1] && bytes[2] === 0 && bytes[3]) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

/** Decodes text as DOS, Windows and spreadsheets save it. Lines end in `\n`; a mark or final Ctrl-Z is dropped. */
export function decodeText(bytes: Uint8Array): string {
  const decoder = new TextDecoder(detectEncoding(bytes));
  // Streaming avoids a short cut in some Node versions that reads Windows-1252 as Latin-1.
  const text = (decoder.decode(bytes, { stream: true }) + decoder.decode()).replace(/\r\r?\n?/g, (end) =>
    end === '\r\r' ? '\n\n' : '\n',
  );
  const endMark = text.indexOf('\x1a');
  return endMark >= 0 && text.slice(endMark).replaceAll('\x1a', '').trim() === '' ? text.slice(0, endMark) : text;
}

/** A file that is not Unicode does not say what it is, so `problems` gets a warning of the guess. */
export function readText(file: string, maxBytes: number, problems?: Problems): string {
  const bytes = readBytes(file, maxBytes);
  const text = decodeText(bytes);
  if (problems && detectEncoding(bytes) === 'windows-1252' && !bytes.includes(0)) {
    const first = text.search(/\P{ASCII}/u);
    const line = text.slice(0, first).split('\n').length;
    const word = text.slice(first, first + EXAMPLE_LENGTH).split(/[\s,;]/)[0];
    const reading = `it was read as Windows-1252, which gives ${quote(word)} here`;
    problems.warn({ file, line, message: `the file is not UTF-8, so ${reading}; save it as UTF-8` });
  }
  return text;
}
