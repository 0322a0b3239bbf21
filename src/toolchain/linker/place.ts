/** Gives every section and variable its address, and says in words what does not fit. */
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
import { describeLine, type Messages, type Place } from '../assembler/messages.ts';
import { allocate, type Item, roundUpToEven, type Section, type Unit } from '../assembler/unit.ts';
import {
  deviceWithDataRom,
  type Extent,
  endOf,
  gapsIn,
  RELOCATABLE_ROM,
  speechOverflow,
  totalSize,
} from '../capacity.ts';
import { extensionOf } from '../files/paths.ts';

/** Places the variables of the libraries above the program's, and returns the end of them all. */
export function placeVariables(
  units: readonly Unit[],
  linked: ReadonlySet<Section>,
  programEnd: number,
  messages: Messages,
): number {
  const variables = units.flatMap((unit) => unit.variables).filter(({ section }) => linked.has(section));
  let end = programEnd;
  for (const variable of variables) if (variable.section.unit.role === 'library') end = allocate(variable, end);
  end = roundUpToEven(end);
  const first = variables.find((variable) => endOf(variable) > RAM_BYTES);
  if (first) {
    const words = end / 2;
    messages.error(
      first,
      `the variables need ${words} words of RAM, but the chip has ${RAM_WORDS}: ${words - RAM_WORDS} too many`,
    );
  }
  return end;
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
  const movable = sections.filter(({ absolute }) => !absolute);
  for (const section of fixed) {
    const excess = endOf(section) - ROM_WORDS;
    if (excess > 0) {
      const culprit = itemAt(section, ROM_WORDS - section.address);
      if (isSpeech(culprit))
        refuseSpeech([section], Math.max(0, endOf(RELOCATABLE_ROM) - section.address), device, messages);
      const start = `the segment at ${hex(section.address)} has ${section.size} words`;
      messages.stop(culprit, `${start}, and runs ${excess} past the end of the ROM`);
    }
    warnOfReservedWords(section, messages);
  }
  checkOverlaps(fixed, messages);
  const gaps = gapsIn(RELOCATABLE_ROM, fixed);
  const free = totalSize(gaps);
  const misfit = fillGaps(movable, gaps, endOf(RELOCATABLE_ROM));
  if (!misfit) return;
  const needed = totalSize(movable);
  const room = Math.max(0, ...gaps.map(({ size }) => size));
  const culprit = itemAt(misfit, room);
  if (needed <= free) {
    const longest = `the longest run between the absolute segments has ${room}`;
    messages.stop(
      culprit,
      `this segment needs ${misfit.size} words of ROM in one piece, but ${longest}; split it with RORG`,
    );
  }
  refuseSpeech(movable, free, device, messages);
  messages.stop(
    culprit,
    `the program needs ${needed} words of ROM, but the ${device} has ${free} free: ${needed - free} too many`,
  );
}

function isSpeech({ line }: Place): boolean {
  return extensionOf(line.file) === '.qfm';
}

/** Stops the build if these sections would fit in `room` words but for their speech. */
function refuseSpeech(sections: readonly Section[], room: number, device: DeviceName, messages: Messages): void {
  const speech = sections.flatMap(({ items }) => items.filter(isSpeech));
  const needed = speech.reduce((sum, { size }) => sum + size, 0);
  const free = room - (totalSize(sections) - needed);
  if (needed === 0 || free < 0) return;
  let words = 0;
  const culprit = speech.find(({ size }) => {
    words += size;
    return words > free;
  });
  messages.stop(culprit ?? speech[0], speechOverflow(needed, free, device));
}

function placeData(sections: readonly Section[], device: DeviceName, messages: Messages): void {
  const { dataRomBytes } = DEVICES[device];
  const fixed = sections.filter(({ absolute }) => absolute);
  checkOverlaps(fixed, messages);
  const movable = sections.filter(({ absolute }) => !absolute);
  const misfit =
    fixed.find((section) => section.size > 0 && endOf(section) > dataRomBytes) ??
    fillGaps(movable, gapsIn({ address: 0, size: dataRomBytes }, fixed), dataRomBytes);
  if (!misfit) return;
  const culprit = itemAt(
    misfit,
    Math.max(0, dataRomBytes - (misfit.absolute ? misfit.address : totalSize(sections) - misfit.size)),
  );
  const bytes = Math.max(totalSize(sections), misfit.absolute ? endOf(misfit) : 0);
  const holder = deviceWithDataRom(bytes);
  const advice = holder && holder !== device ? `; build for a ${holder}` : '';
  if (dataRomBytes === 0 && holder) messages.stop(culprit, `the ${device} has no data ROM${advice}`);
  if (isSpeech(culprit) && totalSize(sections) > dataRomBytes) {
    messages.stop(culprit, speechOverflow(Math.ceil(bytes / 2), dataRomBytes / 2, device));
  }
  if (bytes <= dataRomBytes)
    messages.stop(culprit, `no run of the data ROM has the ${misfit.size} bytes that this segment needs`);
  messages.stop(culprit, `the data needs ${bytes} bytes of data ROM, but the ${device} has ${dataRomBytes}${advice}`);
}

/** Places sections upward in order, going back to an earlier gap only when it must. Returns the first with no room. */
function fillGaps(sections: readonly Section[], gaps: Extent[], end: number): Section | undefined {
  let current = 0;
  for (const section of sections) {
    let tried = 0;
    while (tried < gaps.length && gaps[(current + tried) % gaps.length].size < section.size) tried++;
    if (tried === gaps.length) {
      if (section.size > 0) return section;
      section.address = end;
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
  if (intruder)
    messages.warn(intruder, 'this instruction lies among the vectors, which hold addresses; write DATA label');
}

/** The item that fills `offset`, or else the last one. */
function itemAt({ items }: Section, offset: number): Item {
  return items.find((item) => item.offset + item.size > offset) ?? items[items.length - 1];
}
