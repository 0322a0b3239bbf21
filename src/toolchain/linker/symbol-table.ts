/** The symbols that a linked firmware keeps. */
import { basename } from 'node:path';
import { RAM_BYTES } from '../../isa/memory-map.ts';
import { soleName } from '../assembler/expression.ts';
import type { Definition } from '../assembler/symbols.ts';
import type { Section, Unit } from '../assembler/unit.ts';
import { isLibrarySource } from '../files/paths.ts';
import type { FirmwareSymbol } from '../firmware.ts';
import type { LinkedNames } from './names.ts';

/** A label that starts with this marks a place inside a routine, and is of no use for naming an address. */
const INNER_LABEL = '$';

export function listSymbols(
  units: readonly Unit[],
  linked: ReadonlySet<Section>,
  names: LinkedNames,
): Map<string, FirmwareSymbol> {
  markVariables(linked, names);
  const symbols = new Map<string, FirmwareSymbol>();
  const owners = new Map(units.map(({ scope, path }) => [scope, basename(path)]));
  const libraries = new Set([...new Set(units.flatMap(filesOf))].filter(isLibrarySource));
  const files = new Map<FirmwareSymbol, string | undefined>();
  const add = ({ name, kind, value, size, section, signed, scope, line }: Definition): void => {
    if (value === undefined || name.startsWith(INNER_LABEL) || (section && !linked.has(section))) return;
    const known = symbols.get(name);
    if (known?.value === value) return;
    const symbol: FirmwareSymbol = { name, kind, value };
    if (size !== undefined) symbol.size = size;
    if (signed) symbol.signed = true;
    if (libraries.has(line.file)) symbol.bundled = true;
    symbols.set(known ? `${name}@${owners.get(scope) ?? ''}` : name, symbol);
    files.set(symbol, owners.get(scope));
  };
  for (const { definitions } of [names.exported, names.provided, ...owners.keys()]) {
    for (const definition of definitions.values()) add(definition);
  }
  for (const [key, symbol] of symbols) {
    const rival = symbols.get(key === symbol.name ? key.replace(/^_/, '') : symbol.name);
    if (!rival || rival === symbol) continue;
    for (const one of [symbol, rival]) if (files.get(one)) one.file = files.get(one);
  }
  return symbols;
}

function filesOf({ scope }: Unit): string[] {
  return [...scope.definitions.values()].map(({ line }) => line.file);
}

/** TI's projects place variables with chains of EQU. Such a name shows what it is by being used as `*name`. */
function markVariables(sections: Iterable<Section>, names: LinkedNames): void {
  for (const { items, unit } of sections) {
    for (const { content } of items) {
      if (content.kind !== 'instruction') continue;
      const { operands, form } = content.statement;
      const index = operands.findIndex(({ mode }) => mode === 'direct');
      if (index < 0 || form.operands[index].endsWith('flag')) continue;
      const { expression } = operands[index];
      const name = expression && soleName(expression);
      const definition = name && names.find(name.text, unit.scope);
      if (definition?.kind === 'constant' && (definition.value ?? RAM_BYTES) < RAM_BYTES) definition.kind = 'ram';
    }
  }
}
