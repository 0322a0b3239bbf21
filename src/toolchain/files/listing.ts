/** The `.lst` file: each source line beside its address and words, then the map and the symbols. */

import { hex } from '../../isa/memory-map.ts';
import { displayPath } from '../../support/display-path.ts';
import type { Line } from '../assembler/source.ts';
import { isEquate } from '../assembler/symbols.ts';
import type { Section, Unit } from '../assembler/unit.ts';
import type { Build } from '../build.ts';
import { formatColumns, hexDigits } from '../columns.ts';
import type { Firmware } from '../firmware.ts';
import { formatMap } from '../memory-use.ts';

const LINE_WIDTH = 6;
const ADDRESS_WIDTH = 8;
const CELLS_WIDTH = 11;
const CELLS_PER_ROW = 8;

/** What a line came to: where it is or what it defines, and what it put there. */
interface Result {
  readonly place: string;
  readonly cells?: readonly string[];
  readonly address?: number;
  readonly space?: Section['space'];
}

export function formatListing({ firmware, units, sections }: Build): string {
  const parts = [
    [`Listing for the MSP50${firmware.device}`, '', row('Line', 'Address', 'Words', 'Source')],
    ...units.map((unit) => listUnit(unit, sections, firmware)),
    ['', ...formatMap(firmware), ''],
    listSymbols(firmware),
  ];
  return `${parts.flat().join('\n')}\n`;
}

function row(line: string, place: string, cells: string, text = ''): string {
  return `${line.padStart(LINE_WIDTH)}  ${place.padEnd(ADDRESS_WIDTH)} ${cells.padEnd(CELLS_WIDTH)}  ${text}`.trimEnd();
}

function placeIn(space: Section['space'], address: number): string {
  return space === 'rom' ? hexDigits(address, 4) : `D:${hexDigits(address, 5)}`;
}

function listUnit(unit: Unit, linked: ReadonlySet<Section>, firmware: Firmware): string[] {
  const results = resultsOf(unit, linked, firmware);
  const opened = new Map(unit.sections.map((section) => [section.line, section]));
  const rows: string[] = [];
  let isLinked = linked.has(unit.sections[0]);
  let file: string | undefined;
  for (const line of unit.listed) {
    const section = opened.get(line);
    if (section) isLinked = linked.has(section);
    const result = results.get(line);
    if (!isLinked && !result?.cells) continue;
    if (line.file !== file) rows.push('', `${displayPath(line.file)}:`);
    file = line.file;
    const { place = '', cells = [], address = 0, space = 'rom' } = result ?? {};
    const beside = space === 'rom' ? 2 : 4;
    rows.push(row(String(line.line), place, cells.slice(0, beside).join(' '), line.text));
    for (let index = beside; index < cells.length; index += CELLS_PER_ROW) {
      rows.push(row('', placeIn(space, address + index), cells.slice(index, index + CELLS_PER_ROW).join(' ')));
    }
  }
  return rows;
}

function resultsOf(unit: Unit, linked: ReadonlySet<Section>, { rom, dataRom }: Firmware): Map<Line, Result> {
  const results = new Map<Line, Result>();
  for (const definition of unit.scope.definitions.values()) {
    const { line, kind, value } = definition;
    if (value === undefined) continue;
    if (isEquate(definition)) results.set(line, { place: `= ${value < 0 ? '-' : ''}${hexDigits(Math.abs(value), 4)}` });
    else
      results.set(line, {
        place: kind === 'rom' || kind === 'data-rom' ? placeIn(kind, value) : `RAM ${hexDigits(value, 4)}`,
      });
  }
  for (const { space, address: start, items } of unit.sections.filter((section) => linked.has(section))) {
    const [memory = [], digits] = space === 'rom' ? [rom, 5] : [dataRom, 2];
    for (const { line, offset, size } of items) {
      const address = start + offset;
      const cells = Array.from(memory.slice(address, address + size), (cell) => hexDigits(cell, digits));
      results.set(line, { place: placeIn(space, address), cells, address, space });
    }
  }
  return results;
}

function listSymbols({ symbols }: Firmware): string[] {
  const rows = [...symbols]
    .map(([name, { kind, value, size }]) => [
      name,
      kind,
      value < 0 ? String(value) : hex(value),
      size === undefined ? '' : String(size),
    ])
    .sort(([a], [b]) => (a.toLowerCase() < b.toLowerCase() ? -1 : 1));
  return formatColumns([['Symbol', 'Kind', 'Value', 'Bytes'], ...rows], 'llrr');
}
