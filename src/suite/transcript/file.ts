/** The `.said.txt` golden: a line for each phrase or other sound. */
import { formatCrc } from '../../audio/pdm/digest.ts';
import { isLfsPointer, LFS_POINTER_MESSAGE } from '../../audio/wav/identify.ts';
import type { TranscriptEntry } from '../../simulation/transcript/entry.ts';
import { InputError } from '../../support/errors.ts';
import { readBytes } from '../../support/files.ts';
import { decodeText } from '../../support/text.ts';

const SIGNATURE = 'msp50-transcript';
const VERSION = 1;
const MAX_BYTES = 2 ** 26;
const UNNAMED = '(sound)';
const NO_DATA = '-';

const VERSION_LINE = new RegExp(`^${SIGNATURE}\\s+(\\d{1,9})$`);
const ENTRY_LINE = new RegExp(
  '^(\\d{1,9}(?:\\.\\d+)?) (\\d{1,9}(?:\\.\\d+)?) (\\S+) ([0-9a-f]{8}|-) (\\d{1,10})-(\\d{1,10})' +
    '( cut)?( playing)?((?: [a-z]+=\\d{1,5}){0,8})$',
);

/** The widths are fixed, so that one changed phrase does not change every line. */
function formatEntry({ start, seconds, label, data, first, end, cut, playing, voice }: TranscriptEntry): string {
  const columns = [
    start.toFixed(4).padStart(9),
    seconds.toFixed(4).padStart(8),
    (label?.replace(/[\s%]/g, encodeURIComponent) ?? UNNAMED).padEnd(20),
    (data === undefined ? NO_DATA : formatCrc(data)).padEnd(8),
    `${first}-${end}`,
  ];
  return [...columns, cut && 'cut', playing && 'playing', voice].filter(Boolean).join('  ');
}

export function formatTranscript(entries: readonly TranscriptEntry[]): string {
  const heading = `#   start   seconds  ${'phrase'.padEnd(20)}  its data  samples in the WAV`;
  return `${[`${SIGNATURE} ${VERSION}`, heading, ...entries.map(formatEntry)].join('\n')}\n`;
}

export function parseTranscript(text: string, file: string): TranscriptEntry[] {
  const lines = text.split('\n').map((line) => line.trim().replace(/\s+/g, ' '));
  const refuse = (index: number, message: string): never => {
    throw new InputError({ file, line: index + 1, message });
  };
  const damaged = (index: number, problem: string): never =>
    refuse(index, `${problem}; restore the file from version control, or record it again with --update`);

  const [, version] = VERSION_LINE.exec(lines[0]) ?? damaged(0, 'this is not a transcript');
  if (Number(version) !== VERSION) {
    refuse(
      0,
      `this transcript has version ${version}, and version ${VERSION} is the latest known; update msp50-harness`,
    );
  }
  const entries: TranscriptEntry[] = [];
  for (const [index, line] of lines.entries()) {
    if (index === 0 || line === '' || line.startsWith('#')) continue;
    const [, start, seconds, label, data, first, end, cut, playing, voice] =
      ENTRY_LINE.exec(line) ?? damaged(index, 'this line does not describe a phrase');
    if (Number(first) < (entries.at(-1)?.end ?? 0) || Number(end) <= Number(first)) {
      damaged(index, 'the samples of this line do not follow those of the line before');
    }
    entries.push({
      index: entries.length,
      label: label === UNNAMED ? null : label.replace(/%[0-7][0-9A-F]/g, decodeURIComponent),
      start: Number(start),
      seconds: Number(seconds),
      cut: cut !== undefined,
      first: Number(first),
      end: Number(end),
      ...(data !== NO_DATA && { data: Number.parseInt(data, 16) }),
      ...(playing && { playing: true }),
      ...(voice && { voice: voice.trim() }),
    });
  }
  return entries;
}

export function readTranscript(file: string): TranscriptEntry[] {
  const bytes = readBytes(file, MAX_BYTES);
  if (isLfsPointer(bytes)) throw new InputError({ file, message: LFS_POINTER_MESSAGE });
  return parseTranscript(decodeText(bytes), file);
}
