/** Reads a board file: the line `board 1`, and then a part on each line. */
import { InputError, type Problem } from '../support/errors.ts';
import { gather, quote } from '../support/problems.ts';
import { didYouMean } from '../support/suggest.ts';
import { Fields } from './fields.ts';
import { BOARD_FILE_KINDS, type KindName, kindNamed, type PartDescription } from './kinds.ts';

/** Plain data, from which a board can be drawn as well as run. */
export interface BoardDescription {
  file?: string;
  parts: PartDescription[];
  warnings?: readonly Problem[];
}

const VERSION = 1;
const MOST_PARTS = 256;
const LONGEST_LINE = 4096;
const KIND_NAMES = Object.keys(BOARD_FILE_KINDS) as KindName[];

/** `kinds` are those that are allowed here. */
export function parsePart(text: string, kinds: readonly KindName[] = KIND_NAMES): PartDescription {
  if (text.length > LONGEST_LINE) throw new InputError(`the line has more than ${LONGEST_LINE} characters`);
  const [, word, rest] = /^\s*([^\s,;]*)(.*)$/s.exec(text) as RegExpExecArray;
  const kind = kinds.find((known) => known === word.toLowerCase());
  if (!kind) {
    const advice = didYouMean(word, kinds) || `; it should be ${kinds.join(' or ')}`;
    throw new InputError(`${quote(word)} is not a known part${advice}`);
  }
  const { parse, fields, example } = kindNamed(kind);
  return { kind, ...parse(new Fields(rest, fields, example)) } as PartDescription;
}

/** Throws if `part` has a name or drives a pin that one of the others does. */
export function checkAgainst(others: readonly PartDescription[], part: PartDescription): void {
  const { names, drives } = kindNamed(part.kind).claims(part);
  const isAmong = (list: string[], name: string): boolean =>
    list.some((one) => one.toLowerCase() === name.toLowerCase());
  const repeated = names.find((name, index) => isAmong(names.slice(0, index), name));
  if (repeated) throw new InputError(`the ${repeated} is listed twice`);
  for (const other of others) {
    const claims = kindNamed(other.kind).claims(other);
    const name = names.find((candidate) => isAmong(claims.names, candidate));
    if (name) throw new InputError(`the board already has the ${name}, on line ${other.line}`);
    const pin = drives.find((candidate) => claims.drives.includes(candidate));
    if (pin)
      throw new InputError(`two parts drive ${pin}: this ${part.kind} and the ${other.kind} on line ${other.line}`);
  }
}

/** Word processors curl quotes. A comment starts at a `#` that is outside quotes and starts a word. */
function withoutComment(line: string): string {
  return line
    .replace(/[“”„]/g, '"')
    .replace(/"[^"]*"|(?<!\S)#.*/gs, (piece) => (piece.startsWith('"') ? piece : ''))
    .trim();
}

function checkHeader(text: string): void {
  const version = /^board\s+(\d+)$/i.exec(text)?.[1];
  if (version === undefined) throw new InputError(`a board file starts with the line "board ${VERSION}"`);
  if (Number(version) !== VERSION) {
    throw new InputError(`this is a board file of version ${version}, and this harness reads version ${VERSION}`);
  }
}

export function parseBoard(text: string, file: string): BoardDescription {
  const lines = text.split(/\r\n?|\n/).map((content, index) => ({ content: withoutComment(content), line: index + 1 }));
  const [header = { content: '', line: 1 }, ...rest] = lines.filter(({ content }) => content !== '');
  gather((problems) => problems.attempt(() => checkHeader(header.content), { file, line: header.line }));
  if (rest.length > MOST_PARTS) {
    throw new InputError({ file, line: rest[MOST_PARTS].line, message: `a board has at most ${MOST_PARTS} parts` });
  }
  return gather((problems) => {
    const parts: PartDescription[] = [];
    for (const { content, line } of rest) {
      const add = (): void => {
        if (content.split('"').length % 2 === 0) throw new InputError('a quote opens on this line and never closes');
        const part = { ...parsePart(content), line };
        checkAgainst(parts, part);
        parts.push(part);
      };
      problems.attempt(add, { file, line });
    }
    return { file, parts };
  });
}
