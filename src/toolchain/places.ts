/** The one grammar for a place, and the addresses that a place stands for in a firmware. */
import { hex, RAM_BYTES, ROM_WORDS } from '../isa/memory-map.ts';
import { InputError } from '../support/errors.ts';
import { readInteger } from '../support/numbers.ts';
import { quote } from '../support/problems.ts';
import { didYouMean } from '../support/suggest.ts';
import type { Firmware, FirmwareSymbol } from './firmware.ts';

type Space = 'ram' | 'tag' | 'rom';

/** `label+3`, `buffer[2]`, `R0`, `ram:0x10` or `file:line`. An index counts words, and an offset addresses. */
export type Place =
  | { text: string; space?: Space; base: string | number; index?: number; offset?: number }
  | { text: string; file: string; line: number };

const MEMORIES = { ram: 'RAM', rom: 'program ROM', 'data-rom': 'data ROM' };
type Memory = keyof typeof MEMORIES;

const memoryOf = (space: Space): Memory => (space === 'tag' ? 'ram' : space);

interface MemoryAddress {
  memory: Memory;
  /** In words for the program ROM, and in bytes for the others. */
  address: number;
  /** In bytes, where the place is a whole variable of known size. */
  size?: number;
  /** It lies in a C-- `int`, or an array of them. */
  signed: boolean;
}

/** `name@file` is a name that another file uses too. */
export const SYMBOL = /^[a-z_$?.][\w$?.]*(?:@.*)?$/i;
const PLACE = /^(?:(ram|tag|rom):)?(\+?[^[\]+]+)(?:\[([^[\]]+)\]\s*)?(?:\+([^[\]+]+))?$/i;

export function parsePlace(written: string): Place {
  const text = written.trim();
  const [, file, line] = /^(?!(?:ram|tag|rom):)(.+):(\d+)$/is.exec(text) ?? [];
  if (file !== undefined) return { text, file, line: Number(line) };
  const [, space, name = '', ...numbers] = PLACE.exec(text) ?? [];
  const [index, offset] = numbers.map((digits) => (digits === undefined ? undefined : (readInteger(digits) ?? -1)));
  const base = readInteger(name) ?? name.trim();
  const isBase = typeof base === 'string' ? SYMBOL.test(base) : base >= 0;
  // In `ram:16+1` the address would count words and the offset bytes.
  const mixesUnits = typeof base === 'number' && offset !== undefined && /ram|tag/i.test(space ?? '');
  if (!isBase || mixesUnits || (index ?? 0) < 0 || (offset ?? 0) < 0) {
    throw new InputError(`${quote(text)} is not a place; write it as label+3, buffer[2], file:line, R0 or ram:0x10`);
  }
  return { text, space: space?.toLowerCase() as Space | undefined, base, index, offset };
}

/** For a setting that takes a time or a place. `2h` is two hours, so a hexadecimal address needs its `0x` there. */
export function isTime(text: string): boolean {
  return /^[.,]?\d/.test(text) && !/^0[xb]|^\d+\s*(?:$|[+[])|:/i.test(text);
}

/** The symbol of that name, or else the only one that differs from it just in case. */
export function findSymbol({ symbols }: Firmware, name: string): FirmwareSymbol | undefined {
  const exact = symbols.get(name);
  if (exact) return exact;
  const wanted = name.toLowerCase();
  const matches = [...symbols.keys()].filter((key) => key.toLowerCase() === wanted);
  return matches.length === 1 ? symbols.get(matches[0]) : undefined;
}

/** The C-- global `x` is the symbol `_x`, and either spelling finds it. `x@file` is the one in that file. */
export function spelledExactly({ symbols }: Firmware, written: string): FirmwareSymbol[] {
  const [name, file] = written.split(/@(.*)/s);
  const inFile = (key: string, symbol: FirmwareSymbol): boolean =>
    file === undefined || file === (symbol.file ?? key.split('@')[1]);
  const found: FirmwareSymbol[] = [];
  for (const wanted of [name, `_${name}`]) {
    symbols.forEach((symbol, key) => {
      if (symbol.name === wanted && inFile(key, symbol)) found.push(symbol);
    });
  }
  return found;
}

/** What `name` may mean, the likeliest first. */
export function symbolsNamed(firmware: Firmware, name: string): FirmwareSymbol[] {
  const inAnyCase = [name, `_${name}`].flatMap((spelling) => findSymbol(firmware, spelling) ?? []);
  return [...spelledExactly(firmware, name), ...inAnyCase];
}

function fitsIn(memories?: readonly Memory[]): (symbol: FirmwareSymbol) => boolean {
  return ({ kind, value }) => !memories || (kind === 'constant' ? value >= 0 : memories.includes(kind));
}

/** Of several symbols that answer to `name`, one in `memories` is preferred, and the user's to a library's. */
export function requireSymbol(firmware: Firmware, name: string, memories?: readonly Memory[]): FirmwareSymbol {
  const fits = fitsIn(memories);
  const found = symbolsNamed(firmware, name);
  const first = found.find(fits) ?? found[0];
  const isAsGood = ({ kind }: FirmwareSymbol): boolean => !memories || kind === first.kind || kind === memories[0];
  const own = first?.bundled && spelledExactly(firmware, name).find((one) => !one.bundled && isAsGood(one));
  if (first) return own || first;
  const known = [...firmware.symbols.values()].filter(fits).map((symbol) => symbol.name);
  const advice =
    firmware.symbols.size === 0
      ? '; it has no symbols at all, so give an address or put its .sym file beside it'
      : didYouMean(name, known);
  throw new InputError(`the firmware has no symbol ${quote(name)}${advice}`);
}

/** Says which symbol a place is taken to mean, if the user's sources have several that it could. */
export function describeAmbiguity(firmware: Firmware, place: Place, memories: readonly Memory[]): string | undefined {
  if ('file' in place || typeof place.base === 'number') return undefined;
  const wanted = place.space ? [memoryOf(place.space)] : memories;
  const candidates = spelledExactly(firmware, place.base).filter(fitsIn(wanted));
  if (candidates.length < 2) return undefined;
  const chosen = requireSymbol(firmware, place.base, wanted);
  const rivals = candidates.filter(
    ({ bundled, kind, value }) => !bundled && (kind !== chosen.kind || value !== chosen.value),
  );
  if (rivals.length === 0) return undefined;
  const spell = ({ name, file }: FirmwareSymbol): string => (file === undefined ? name : `${name}@${file}`);
  const others = rivals.map(spell).join(' or ');
  return `${quote(place.base)} is taken as ${spell(chosen)}, but could be ${others}; write the one you mean`;
}

/** A bare number is an address in the first of `memories`, and so is a constant: TI's sources name variables with EQU. */
export function findAddress(firmware: Firmware, place: Place, memories: readonly Memory[]): MemoryAddress {
  if ('file' in place) place = { text: place.text, space: 'rom', base: findLine(firmware, place)[0] };
  const { text, space, base, index, offset } = place;
  const stated = space && memoryOf(space);
  const symbol: Omit<FirmwareSymbol, 'name'> =
    typeof base === 'string'
      ? requireSymbol(firmware, base, stated ? [stated] : memories)
      : { kind: 'constant', value: stated === 'ram' ? 2 * base : base };
  const { kind, value, size } = symbol;
  const memory = kind === 'constant' ? (stated ?? memories[0]) : kind;
  if (stated && memory !== stated) throw new InputError(`"${base}" is in ${MEMORIES[memory]}; leave out "${space}:"`);
  if (!memories.includes(memory)) {
    const wanted = memories.map((one) => MEMORIES[one]).join(' or ');
    throw new InputError(`${quote(text)} is in ${MEMORIES[memory]}, but this needs a place in ${wanted}`);
  }
  if (size && 2 * (index ?? 0) >= size) throw new InputError(`"${base}" ends at word ${Math.ceil(size / 2) - 1}`);
  const address = value + (memory === 'rom' ? 1 : 2) * (index ?? 0) + (offset ?? 0);
  const [end, unit] = memory === 'rom' ? [ROM_WORDS, 'ROM word'] : [RAM_BYTES, 'RAM byte'];
  if (address < 0) throw new InputError(`${quote(text)} is ${address}, which is no address`);
  if (memory !== 'data-rom' && address >= end) {
    throw new InputError(`${quote(text)} is past the last ${unit}, ${hex(end - 1)}`);
  }
  const isWhole = offset === undefined && (index === undefined || size === 1);
  const signed = symbol.signed === true && (offset ?? 0) < (size ?? Infinity);
  return { memory, address, size: (isWhole && size) || undefined, signed };
}

/** The words of program ROM that a place stands for: one, unless it is a line whose code lies in several pieces. */
export function findRomAddresses(firmware: Firmware, text: string): number[] {
  const place = parsePlace(text);
  return 'file' in place ? findLine(firmware, place) : [findAddress(firmware, place, ['rom']).address];
}

/** A line without code stands for the next that has some, as in other debuggers. */
function findLine(firmware: Firmware, { file, line }: { file: string; line: number }): number[] {
  const comparable = (path: string): string => `/${path.replaceAll('\\', '/').replace(/^(\.*\/)+/, '')}`.toLowerCase();
  const inFile = firmware.lines.filter((one) => one.kind === 'code' && comparable(one.file).endsWith(comparable(file)));
  if (inFile.length === 0) throw new InputError(`the firmware has no code from a file "${file}"`);
  const files = new Set(inFile.map((one) => one.file));
  if (files.size > 1) throw new InputError(`"${file}" could be ${[...files].join(' or ')}; give more of its path`);

  const next = inFile.reduce((least, one) => (one.line >= line ? Math.min(least, one.line) : least), Infinity);
  if (next === Infinity) throw new InputError(`"${file}" has no code at or after line ${line}`);
  const pieces = inFile.filter((one) => one.line === next);
  const ends = new Set(pieces.map(({ address, words }) => address + words));
  return pieces.map(({ address }) => address).filter((address) => !ends.has(address));
}
