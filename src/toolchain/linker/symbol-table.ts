/** The symbols that a linked firmware keeps. */
import { basename } from 'node:path';
import { RAM_BYTES } from '../../isa/memory-map.ts';
import { soleName } from '../assembler/expression.ts';
import type { Definition } from '../assembler/symbols.ts';
import type { Section, Unit } from '../assembler/unit.ts';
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
  const add = ({ name, kind, value, size, section }: Definition, owner: string): void => {
    if (value === undefined || name.startsWith(INNER_LABEL) || (section && !linked.has(section))) return;
    const known = symbols.get(name);
    if (known?.value === value) return;
    symbols.set(
      known ? `${name}@${basename(owner)}` : name,
      size === undefined ? { name, kind, value } : { name, kind, value, size },
    );
  };
  for (const { definitions } of [names.exported, names.provided]) {
    for (const definition of definitions.values()) add(definition, '');
  }
  for (const { scope, path } of units) for (const definition of scope.definitions.values()) add(definition, path);
  return symbols;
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
