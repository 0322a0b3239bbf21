/** What takes the room in a memory that a firmware does not fit. */

import { dirname } from 'node:path';
import type { DeviceName } from '../../isa/devices.ts';
import { isSpeechFile } from '../../speech/qfm/file-name.ts';
import { displayPath } from '../../support/display-path.ts';
import { InputError } from '../../support/errors.ts';
import type { Messages } from '../assembler/messages.ts';
import type { Section, Variable } from '../assembler/unit.ts';
import { totalSize } from '../capacity.ts';
import { FIRMWARE_FOLDER, isLibrarySource, pathWithin } from '../files/paths.ts';
import type { Overflow } from './overflow.ts';

interface Share {
  name: string;
  size: number;
}

export interface Demand {
  device: DeviceName;
  memory: 'program ROM' | 'data ROM' | 'RAM';
  /** Of every size here. */
  unit: 'words' | 'bytes';
  needed: number;
  room: number;
  /** The user's files and the libraries' folders, with their phrases or variables. Each list has the largest first. */
  sources: (Share & { contents: Share[] })[];
}

/** The refusal of a firmware that is too big. */
export class TooBigError extends InputError {
  constructor(
    messages: Messages,
    [position, text]: Overflow,
    readonly demand: Demand,
  ) {
    super(messages.endingWith(position, text, summarize(demand)));
  }
}

interface Piece {
  file: string;
  size: number;
  /** The phrase or variable that it belongs to. */
  name?: string;
}

/** Only speech is divided by its labels: in code they mark loops as well as routines. */
export function piecesOfRom(sections: readonly Section[]): Piece[] {
  return sections.flatMap(({ items, labels }) => {
    let next = 0;
    return items.map(({ line: { file }, offset, size }) => {
      while (labels[next]?.offset <= offset) next++;
      return { file, size, name: isSpeechFile(file) ? labels[next - 1]?.definition.name : undefined };
    });
  });
}

export function piecesOfRam(variables: readonly Variable[]): Piece[] {
  return variables.map(({ line: { file }, size, definition }) => ({ file, size: size / 2, name: definition?.name }));
}

function groupBySize(
  pieces: readonly Piece[],
  nameOf: (piece: Piece) => string | undefined,
): (Share & { pieces: Piece[] })[] {
  const groups = new Map<string, Piece[]>();
  for (const piece of pieces) {
    const name = nameOf(piece);
    if (name !== undefined && !groups.get(name)?.push(piece)) groups.set(name, [piece]);
  }
  return [...groups]
    .map(([name, members]) => ({ name, size: Math.ceil(totalSize(members)), pieces: members }))
    .sort((a, b) => b.size - a.size);
}

function sourceName(file: string): string {
  if (!isLibrarySource(file)) return displayPath(file);
  return `the library ${pathWithin(FIRMWARE_FOLDER, dirname(file))?.replaceAll('\\', '/')}`;
}

export function sourcesOf(pieces: readonly Piece[]): Demand['sources'] {
  const names = new Map([...new Set(pieces.map(({ file }) => file))].map((file) => [file, sourceName(file)]));
  return groupBySize(pieces, ({ file }) => names.get(file)).map(({ name, size, pieces: own }) => ({
    name,
    size,
    contents: groupBySize(own, (piece) => piece.name).map((group) => ({ name: group.name, size: group.size })),
  }));
}

const SOURCES_NAMED = 5;
const CONTENTS_NAMED = 3;

function summarize({ memory, unit, sources }: Demand): string {
  const list = <Item extends Share>(items: Item[], most: number, detail: (item: Item) => string): string => {
    const rest = items.slice(most);
    const named = items.slice(0, most).map((item) => `${item.name} ${item.size}${detail(item)}`);
    return [...named, ...(rest.length > 0 ? [`and ${totalSize(rest)} in ${rest.length} more`] : [])].join(', ');
  };
  const largest = list(sources, SOURCES_NAMED, (source) =>
    source === sources[0] && source.contents.length > 0 ? ` (${list(source.contents, CONTENTS_NAMED, () => '')})` : '',
  );
  return `the ${memory} is taken, in ${unit}, by ${largest}; "harness inspect" lists it all`;
}
