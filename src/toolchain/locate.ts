/** From addresses to symbols and source lines, and from names to symbols. */
import { hex } from '../isa/memory-map.ts';
import { displayPath } from '../support/display-path.ts';
import { lastUpTo } from '../support/sorted.ts';
import type { Firmware, FirmwareSymbol, Segment, SourceLine, SymbolKind } from './firmware.ts';

export interface Location {
  address: number;
  /** The nearest label at or below the address, in the same segment. */
  symbol?: string;
  /** Words past `symbol`; 0 if there is none. */
  offset: number;
  /** An absolute path. */
  file?: string;
  line?: number;
}

type Symbols = Firmware['symbols'];

const sortedSymbols = new WeakMap<Symbols, Partial<Record<SymbolKind, FirmwareSymbol[]>>>();

/** The symbols of one kind by value. Those of equal value stay in the order of their definitions. */
export function symbolsByValue(symbols: Symbols, kind: SymbolKind): readonly FirmwareSymbol[] {
  const byKind = sortedSymbols.get(symbols) ?? {};
  sortedSymbols.set(symbols, byKind);
  byKind[kind] ??= [...symbols.values()].filter((symbol) => symbol.kind === kind).sort((a, b) => a.value - b.value);
  return byKind[kind];
}

/** The nearest symbol at or below a value. Of several at one address it is the last, which stands next to the code. */
export function symbolUpTo({ symbols }: Firmware, kind: SymbolKind, value: number): FirmwareSymbol | undefined {
  return lastUpTo(symbolsByValue(symbols, kind), value, (symbol) => symbol.value);
}

/** The last segment that starts at or below a symbol's value. It may end before it. */
export function segmentUpTo({ segments }: Firmware, kind: SymbolKind, value: number): Segment | undefined {
  return segments.findLast(({ space, address }) => space === kind && address <= value);
}

export function sourceLineAt({ lines }: Firmware, address: number): SourceLine | undefined {
  const line = lastUpTo(lines, address, (entry) => entry.address);
  return line && address < line.address + line.words ? line : undefined;
}

export function locate(firmware: Firmware, address: number): Location {
  const location: Location = { address, offset: 0 };
  const label = symbolUpTo(firmware, 'rom', address);
  const segment = segmentUpTo(firmware, 'rom', address);
  const isInside = segment !== undefined && address < segment.address + segment.size;
  if (label && (label.value === address || (isInside && label.value >= segment.address))) {
    location.symbol = label.name;
    location.offset = address - label.value;
  }
  const source = sourceLineAt(firmware, address);
  return source ? { ...location, file: source.file, line: source.line } : location;
}

/** `get_bits+3 (talk/bits.asm:41)`, or as much of that as is known. */
export function describeAddress(firmware: Firmware, address: number): string {
  const { symbol, offset, file, line } = locate(firmware, address);
  const name = symbol === undefined ? hex(address) : offset === 0 ? symbol : `${symbol}+${offset}`;
  return file === undefined ? name : `${name} (${displayPath(file)}:${line})`;
}
