/** Joins assembled units into a firmware. */
import { DEFAULT_DEVICE, type DeviceName } from '../../isa/devices.ts';
import { Evaluator } from '../assembler/evaluator.ts';
import { describeLine, type Messages } from '../assembler/messages.ts';
import { warnOfMistypedLabels } from '../assembler/mistyped-labels.ts';
import type { Section, Unit } from '../assembler/unit.ts';
import type { Firmware, Segment } from '../firmware.ts';
import { runCheck } from './checks.ts';
import { emit } from './emit.ts';
import { LinkedNames } from './names.ts';
import { placeSections, placeVariables } from './place.ts';
import { selectSections } from './select.ts';
import { listSymbols } from './symbol-table.ts';

export interface LinkJob {
  /** In link order, libraries last. */
  readonly units: readonly Unit[];
  /** The end of the variables of all but the libraries. */
  readonly ramEnd: number;
  readonly device: DeviceName | undefined;
  readonly messages: Messages;
}

export interface Linked {
  readonly program: Omit<Firmware, 'warnings' | 'inputs'>;
  readonly sections: ReadonlySet<Section>;
}

/** Throws an InputError with every error of the build, those of the assembler included. */
export function link(job: LinkJob): Linked {
  const { units, messages } = job;
  const device = job.device ?? chipTypeOf(units, messages);
  const names = new LinkedNames(units, messages);
  const sections = selectSections(units, names);
  const linked = new Set(sections);
  const ramEnd = placeVariables(units, linked, job.ramEnd, device, messages);
  names.provide({ speech_data: placeSections(sections, device, messages), __ram_end: ramEnd });

  const evaluator = new Evaluator(names, messages);
  const memories = emit(sections, evaluator, messages);
  for (const { role, scope, checks } of units) {
    if (role !== 'library') for (const definition of scope.definitions.values()) evaluator.resolve(definition);
    for (const check of checks) if (linked.has(check.section)) runCheck(check, evaluator, messages);
  }
  for (const section of sections) if (section.unit.role === 'program') warnOfMistypedLabels(section, messages);
  messages.throwIfFailed();

  const symbols = listSymbols(units, linked, names);
  return { program: { ...memories, device, symbols, segments: listSegments(sections), ramEnd }, sections: linked };
}

function chipTypeOf(units: readonly Unit[], messages: Messages): DeviceName {
  const [first, ...others] = units.flatMap(({ chipTypes }) => chipTypes);
  for (const other of others) {
    if (other.device === first.device) continue;
    messages.error(
      other,
      `the CHIP_TYPE at ${describeLine(first.line)} names the ${first.device}; keep one, or give --device`,
    );
  }
  return first?.device ?? DEFAULT_DEVICE;
}

function listSegments(sections: readonly Section[]): Segment[] {
  return sections
    .filter(({ size }) => size > 0)
    .map(({ space, address, size, labels, items }) => {
      const name = labels[0]?.definition.name;
      return { space, address, size, ...(name && { name }), file: items[0].line.file };
    })
    .sort((a, b) => Number(a.space !== 'rom') - Number(b.space !== 'rom') || a.address - b.address);
}
