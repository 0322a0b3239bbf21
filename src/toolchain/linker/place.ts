/** Gives every section and variable its address. */
import { DEVICES, type DeviceName } from '../../isa/devices.ts';
import {
  CUSTOMER_FIELDS,
  hex,
  INTERRUPT_VECTORS,
  RAM_BYTES,
  RAM_WORDS,
  ROM_WORDS,
  USER_ROM_START,
} from '../../isa/memory-map.ts';
import { describeLine, type Messages } from '../assembler/messages.ts';
import { allocate, itemAt, roundUpToEven, type Section, type Unit } from '../assembler/unit.ts';
import { type Extent, endOf, gapsIn, RELOCATABLE_ROM, totalSize } from '../capacity.ts';
import { STACK_WORDS_LABEL } from '../cmm/check/program.ts';
import { piecesOfRam, piecesOfRom, sourcesOf, TooBigError } from './demand.ts';
import { noRoomInData, noRoomInProgram, noRoomInRam, type Overflow, pastTheEnd } from './overflow.ts';

/** Places the variables of the libraries above the program's, and returns the end of them all. */
export function placeVariables(
  units: readonly Unit[],
  linked: ReadonlySet<Section>,
  programEnd: number,
  device: DeviceName,
  messages: Messages,
): number {
  const variables = units.flatMap((unit) => unit.variables).filter(({ section }) => linked.has(section));
  let end = programEnd;
  for (const variable of variables) if (variable.section.unit.role === 'library') end = allocate(variable, end);
  end = roundUpToEven(end);
  const stack = units.flatMap(({ scope }) => scope.get(STACK_WORDS_LABEL) ?? [])[0];
  // R7 starts on the word after the variables.
  const stackWords = stack ? (stack.value ?? 0) + 1 : 0;
  const needed = end / 2 + stackWords;
  if (needed <= RAM_WORDS) return end;
  const place = variables.find((variable) => endOf(variable) > RAM_BYTES) ?? stack;
  const pieces = piecesOfRam(variables);
  if (stack) {
    const { file } = stack.line;
    pieces.push({ file, size: stackWords, name: 'the stack' }, { file, size: 1, name: 'the reserved word 0' });
  }
  const demand = { needed, room: RAM_WORDS, sources: sourcesOf(pieces) };
  const overflow: Overflow = [place, noRoomInRam(needed, stackWords)];
  throw new TooBigError(messages, overflow, { device, memory: 'RAM', unit: 'words', ...demand });
}

/** Returns the start of the largest run of program ROM that is left. */
export function placeSections(sections: readonly Section[], device: DeviceName, messages: Messages): number {
  const program = sections.filter(({ space }) => space === 'rom');
  const data = sections.filter(({ space }) => space === 'data-rom');
  placeProgram(program, device, messages);
  placeData(data, device, messages);
  for (const { address, labels } of sections) {
    for (const { definition, offset } of labels) definition.value = address + offset;
  }
  const gaps = gapsIn(RELOCATABLE_ROM, program).sort((a, b) => b.size - a.size);
  return gaps[0]?.address ?? endOf(RELOCATABLE_ROM);
}

function placeProgram(sections: readonly Section[], device: DeviceName, messages: Messages): void {
  const fixed = sections.filter(({ absolute }) => absolute);
  const refuse = (overflow: Overflow): never => {
    // The test area and the vectors are no part of the room.
    const counted = sections.filter(
      ({ absolute, address }) => !absolute || (address >= USER_ROM_START && address < endOf(RELOCATABLE_ROM)),
    );
    const sizes = { needed: totalSize(counted), room: RELOCATABLE_ROM.size, sources: sourcesOf(piecesOfRom(counted)) };
    throw new TooBigError(messages, overflow, { device, memory: 'program ROM', unit: 'words', ...sizes });
  };
  for (const section of fixed) {
    if (endOf(section) > ROM_WORDS) refuse(pastTheEnd(section, device));
    warnOfReservedWords(section, messages);
  }
  checkOverlaps(fixed, messages);
  const misfit = fillGaps(sections, RELOCATABLE_ROM);
  if (misfit) refuse(noRoomInProgram(misfit, sections, device));
}

function placeData(sections: readonly Section[], device: DeviceName, messages: Messages): void {
  const { dataRomBytes } = DEVICES[device];
  const fixed = sections.filter(({ absolute }) => absolute);
  checkOverlaps(fixed, messages);
  const outside = fixed.find((section) => section.size > 0 && endOf(section) > dataRomBytes);
  const misfit = outside ?? fillGaps(sections, { address: 0, size: dataRomBytes });
  if (!misfit) return;
  const sizes = { needed: totalSize(sections), room: dataRomBytes, sources: sourcesOf(piecesOfRom(sections)) };
  throw new TooBigError(messages, noRoomInData(misfit, sections, device), {
    device,
    memory: 'data ROM',
    unit: 'bytes',
    ...sizes,
  });
}

/**
 * Places the relocatable sections upward in order, round the absolute ones, and goes back to an earlier gap only when
 * it must. Returns the first that finds no room.
 */
function fillGaps(sections: readonly Section[], whole: Extent): Section | undefined {
  const gaps = gapsIn(
    whole,
    sections.filter(({ absolute }) => absolute),
  );
  let current = 0;
  for (const section of sections.filter(({ absolute }) => !absolute)) {
    let tried = 0;
    while (tried < gaps.length && gaps[(current + tried) % gaps.length].size < section.size) tried++;
    if (tried === gaps.length) {
      if (section.size > 0) return section;
      section.address = endOf(whole);
      continue;
    }
    current = (current + tried) % gaps.length;
    section.address = gaps[current].address;
    gaps[current].address += section.size;
    gaps[current].size -= section.size;
  }
  return undefined;
}

function checkOverlaps(sections: readonly Section[], messages: Messages): void {
  let highest: Section | undefined;
  for (const section of sections.filter(({ size }) => size > 0).sort((a, b) => a.address - b.address)) {
    if (highest && section.address < endOf(highest)) {
      const other = describeLine(itemAt(highest, section.address - highest.address).line);
      messages.error(section.items[0], `${hex(section.address)} is already filled, by ${other}`);
    }
    if (!highest || endOf(section) > endOf(highest)) highest = section;
  }
}

function warnOfReservedWords(section: Section, messages: Messages): void {
  const { address, size, items } = section;
  const isCustomerField = address >= CUSTOMER_FIELDS.device && endOf(section) <= CUSTOMER_FIELDS.monthAndDay + 1;
  if (size > 0 && address < USER_ROM_START && !isCustomerField) {
    messages.warn(items[0], `${hex(address)} is in TI's test area; a program's ROM starts at ${hex(USER_ROM_START)}`);
  }
  const intruder = items.find(
    (item) => item.content.kind === 'instruction' && address + item.offset + item.size > INTERRUPT_VECTORS,
  );
  if (intruder) messages.warn(intruder, 'this instruction lies among the vectors; a vector is DATA and a label');
}
