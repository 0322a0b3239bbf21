/** Says in words what does not fit, at the line where the room ran out. */

import { DEVICES, type DeviceName } from '../../isa/devices.ts';
import { hex, RAM_WORDS, ROM_WORDS } from '../../isa/memory-map.ts';
import { isSpeechFile } from '../../speech/qfm/file-name.ts';
import type { SourcePosition } from '../assembler/messages.ts';
import { type Item, itemAt, type Section } from '../assembler/unit.ts';
import { deviceWithDataRom, endOf, gapsIn, RELOCATABLE_ROM, speechOverflow, totalSize } from '../capacity.ts';

export type Overflow = readonly [place: SourcePosition, message: string];

const FIT_ADVICE = '; "harness encode --fit FIRMWARE" chooses coders that fit';

/** Only a C-- program says how much stack it needs. */
export function noRoomInRam(words: number, stackWords: number): string {
  const excess = `need ${words} words of RAM, but the chip has ${RAM_WORDS}: ${words - RAM_WORDS} too many`;
  if (stackWords === 0) return `the variables ${excess}`;
  const advice = 'declare tables that never change "constant", which keeps them in ROM';
  return `the program is too large for RAM: its variables and a ${stackWords}-word stack ${excess}; ${advice}`;
}

/** For an absolute section that runs past the last word. */
export function pastTheEnd(section: Section, device: DeviceName): Overflow {
  const { address, size } = section;
  const message = `the segment at ${hex(address)} has ${size} words, and runs ${endOf(section) - ROM_WORDS} past the end of the ROM`;
  return (
    blameSpeech([section], endOf(RELOCATABLE_ROM) - address, device) ?? [itemAt(section, ROM_WORDS - address), message]
  );
}

/** For a relocatable section that found no gap. */
export function noRoomInProgram(misfit: Section, sections: readonly Section[], device: DeviceName): Overflow {
  const movable = sections.filter(({ absolute }) => !absolute);
  const fixed = sections.filter(({ absolute }) => absolute);
  const needed = totalSize(movable);
  const free = totalSize(gapsIn(RELOCATABLE_ROM, fixed));
  if (needed > free) {
    const message = `the program needs ${needed} words of ROM, but the ${device} has ${free} free: ${needed - free} too many`;
    return blameSpeech(movable, free, device) ?? [firstBeyond(itemsOf(movable), free), message];
  }
  const left = gapsIn(RELOCATABLE_ROM, [...fixed, ...movable.slice(0, movable.indexOf(misfit))]);
  const longest = left.reduce((most, { size }) => Math.max(most, size), 0);
  const reason = `the longest free run has ${longest}; split it with RORG`;
  return [itemAt(misfit, longest), `this segment needs ${misfit.size} words of ROM in one piece, but ${reason}`];
}

export function noRoomInData(misfit: Section, sections: readonly Section[], device: DeviceName): Overflow {
  const { dataRomBytes } = DEVICES[device];
  const items = itemsOf(sections);
  const total = totalSize(sections);
  const bytes = Math.max(total, misfit.absolute ? endOf(misfit) : 0);
  if (bytes <= dataRomBytes)
    return [misfit.items[0], `no run of the data ROM has the ${misfit.size} bytes that this segment needs`];
  const culprit = misfit.absolute ? itemAt(misfit, dataRomBytes - misfit.address) : firstBeyond(items, dataRomBytes);
  const holder = deviceWithDataRom(bytes);
  const advice = holder ? `; build for a ${holder}` : '';
  if (dataRomBytes === 0 && holder) return [culprit, `the ${device} has no data ROM${advice}`];
  if (total > dataRomBytes && isSpeech(culprit))
    return [culprit, speechOverflow(Math.ceil(total / 2), dataRomBytes / 2, device) + FIT_ADVICE];
  return [culprit, `the data needs ${bytes} bytes of data ROM, but the ${device} has ${dataRomBytes}${advice}`];
}

/** The overflow of the speech in these sections, if all else would fit in `room` words. */
function blameSpeech(sections: readonly Section[], room: number, device: DeviceName): Overflow | undefined {
  const speech = itemsOf(sections).filter(isSpeech);
  const needed = totalSize(speech);
  const free = room - (totalSize(sections) - needed);
  if (needed === 0 || free < 0) return undefined;
  const advice = deviceWithDataRom(2 * needed) ? ': see --device and --data-rom' : '';
  return [firstBeyond(speech, free), speechOverflow(needed, free, device) + advice + FIT_ADVICE];
}

function isSpeech({ line }: Item): boolean {
  return isSpeechFile(line.file);
}

function itemsOf(sections: readonly Section[]): Item[] {
  return sections.flatMap(({ items }) => items);
}

/** The first item that would not fit in `room`, were they packed in order. */
function firstBeyond(items: readonly Item[], room: number): Item {
  let used = 0;
  for (const item of items) {
    used += item.size;
    if (used > room) return item;
  }
  return items[items.length - 1];
}
