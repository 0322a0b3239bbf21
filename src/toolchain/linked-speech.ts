/** The phrases that lie in a firmware's ROMs, by their labels. */

import { DECODER_NAMES } from '../speech/coder.ts';
import { LONG_HEADER_WORDS, type PhraseHeader, unpackPhrase } from '../speech/phrase/header.ts';
import { isSpeechFile } from '../speech/qfm/file-name.ts';
import type { SpeechFile } from '../speech/qfm/phrase.ts';
import type { Firmware, Segment } from './firmware.ts';
import { segmentUpTo, sourceLineAt, symbolsByValue } from './locate.ts';
import { findTalkLibrary, type TalkLibrary } from './talk-library.ts';

export type Roms = Pick<Firmware, 'rom' | 'dataRom'>;

/** In words of the program ROM, or in bytes of the data ROM. */
export type RomAddress = Pick<Segment, 'space' | 'address'>;

export interface PlacedPhrase extends RomAddress {
  /** Its name, and then any other labels at its address. */
  labels: string[];
  words: number;
}

export function addressesPerWord(space: Segment['space']): number {
  return space === 'rom' ? 1 : 2;
}

/** Fewer than `count` where the ROM ends. */
function wordsAt({ rom, dataRom }: Roms, { space, address }: RomAddress, count: number): Uint16Array {
  if (space === 'rom') return new Uint16Array(rom.subarray(address, address + count));
  const bytes = dataRom?.subarray(address, address + 2 * count) ?? [];
  const words = new Uint16Array(bytes.length >> 1);
  for (let index = 0; index < words.length; index++) words[index] = (bytes[2 * index] << 8) | bytes[2 * index + 1];
  return words;
}

/** The header that lies there, if any, and the size that it gives its phrase. */
export function headerAt(roms: Roms, at: RomAddress): (PhraseHeader & { words: number }) | undefined {
  const phrase = unpackPhrase(wordsAt(roms, at, LONG_HEADER_WORDS));
  return phrase && { ...phrase.header, words: phrase.headerWords + phrase.header.streamWords };
}

/** Where the data of a .qfm file that `at` lies in ends, or nothing if it lies in none. */
function endOfSpeechFile(firmware: Firmware, { space, address }: RomAddress): number | undefined {
  if (space === 'data-rom') {
    const segment = segmentUpTo(firmware, space, address);
    const end = segment && isSpeechFile(segment.file ?? '') ? segment.address + segment.size : 0;
    return end > address ? end : undefined;
  }
  let end: number | undefined;
  for (let line = sourceLineAt(firmware, address); line && isSpeechFile(line.file); ) {
    end = line.address + line.words;
    line = sourceLineAt(firmware, end);
  }
  return end;
}

function phrasesIn(firmware: Firmware, space: Segment['space']): PlacedPhrase[] {
  // Of several labels at one address the last stands next to the data, unless the linker knows better.
  const labelsAt = new Map<number, string[]>();
  for (const { name, value } of symbolsByValue(firmware.symbols, space)) {
    labelsAt.set(value, [name, ...(labelsAt.get(value) ?? [])]);
  }
  for (const segment of firmware.segments) {
    const { address, name, file = '' } = segment;
    if (segment.space !== space || name === undefined || !isSpeechFile(file)) continue;
    labelsAt.set(address, [...new Set([name, ...(labelsAt.get(address) ?? [])])]);
  }
  const addresses = [...labelsAt.keys()].sort((a, b) => a - b);
  return addresses.flatMap((address, index) => {
    const at = { space, address };
    const labels = labelsAt.get(address) as string[];
    const isCode = space === 'rom' && sourceLineAt(firmware, address)?.kind === 'code';
    const header = isCode ? undefined : headerAt(firmware, at);
    if (header) return { ...at, labels, words: header.words };
    const end = Math.min(endOfSpeechFile(firmware, at) ?? address, addresses[index + 1] ?? Infinity);
    return end > address ? { ...at, labels, words: Math.ceil((end - address) / addressesPerWord(space)) } : [];
  });
}

const known = new WeakMap<Firmware['symbols'], PlacedPhrase[]>();

/** Every label that stands before a header of ours, and every label of a .qfm file, whatever its format. */
export function linkedPhrases(firmware: Firmware): PlacedPhrase[] {
  const phrases = known.get(firmware.symbols) ?? [...phrasesIn(firmware, 'rom'), ...phrasesIn(firmware, 'data-rom')];
  known.set(firmware.symbols, phrases);
  return phrases;
}

/** Where the phrases of these files lie, once the files are put one after another from `start`. */
export function placeSpeech(files: readonly SpeechFile[], start: RomAddress): PlacedPhrase[] {
  const placed: PlacedPhrase[] = [];
  let wordsBefore = 0;
  for (const file of files) {
    for (const { label, offset, words } of file.phrases) {
      const address = start.address + (wordsBefore + offset) * addressesPerWord(start.space);
      const last = placed.at(-1);
      if (last?.address === address) last.labels.push(label);
      else placed.push({ space: start.space, address, labels: [label], words: words.length });
    }
    wordsBefore += file.words.length;
  }
  return placed;
}

export function describeMissingDecoder(labels: readonly string[], coder: string): string {
  const subject = labels.length === 1 ? `${labels[0]} is` : `${labels[0]} and ${labels.length - 1} more phrases are`;
  return `${subject} ${coder} speech, and no ${coder} decoder is linked; define TALK_${coder.toUpperCase()} as 1`;
}

export function canPlay(roms: Roms, { decoderTable, coders }: TalkLibrary, at: RomAddress): boolean {
  const header = headerAt(roms, at);
  const number = header ? DECODER_NAMES.indexOf(header.coder) : coders;
  return number < coders && roms.rom[decoderTable + 2 * number] !== 0;
}

/** A sentence for each coder whose speech is linked beside a talk library that lacks its decoder. */
export function unplayableSpeech(firmware: Firmware): string[] {
  const library = findTalkLibrary(firmware.rom);
  const unplayable = library ? linkedPhrases(firmware).filter((phrase) => !canPlay(firmware, library, phrase)) : [];
  return DECODER_NAMES.flatMap((coder) => {
    const labels = unplayable
      .filter((phrase) => headerAt(firmware, phrase)?.coder === coder)
      .map((one) => one.labels[0]);
    return labels.length > 0 ? describeMissingDecoder(labels, coder) : [];
  });
}
