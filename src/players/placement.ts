/** Where a player's speech goes: into the data ROM, if the device has one, and then into the program ROM. */
import { DEFAULT_DEVICE, DEVICES, type DeviceName } from '../isa/devices.ts';
import { joinWords } from '../speech/qfm/speech-file.ts';
import { InputError } from '../support/errors.ts';
import { roomAt } from '../toolchain/index.ts';
import { buildPlayer, symbolValue } from './build.ts';
import type { PlayerName } from './names.ts';

export interface Placement {
  dataRom: Uint16Array;
  programRom: Uint16Array;
  /** How many of the phrases the data ROM takes. */
  inDataRom: number;
}

function programRoom(player: PlayerName, device: DeviceName): number {
  const firmware = buildPlayer(player, device);
  return roomAt(firmware, symbolValue(firmware, 'speech_data'));
}

function dataRoom(device: DeviceName): number {
  return DEVICES[device].dataRomBytes / 2;
}

/** The room for speech beside this player, in words. */
export function wordsFree(player: PlayerName, device: DeviceName = DEFAULT_DEVICE): number {
  return programRoom(player, device) + dataRoom(device);
}

/** Nothing if the phrases do not fit. One phrase cannot lie in both ROMs. */
export function place(phrases: readonly Uint16Array[], player: PlayerName, device: DeviceName): Placement | undefined {
  let room = dataRoom(device);
  let count = 0;
  for (; count < phrases.length && phrases[count].length <= room; count++) room -= phrases[count].length;
  const programRom = joinWords(phrases.slice(count));
  if (programRom.length > programRoom(player, device)) return undefined;
  return { dataRom: joinWords(phrases.slice(0, count)), programRom, inDataRom: count };
}

export function overflowError(phrases: readonly Uint16Array[], player: PlayerName, device: DeviceName): InputError {
  const needed = phrases.reduce((sum, { length }) => sum + length, 0);
  const free = wordsFree(player, device);
  const larger = Object.values(DEVICES)
    .filter(({ dataRomBytes }) => dataRomBytes > DEVICES[device].dataRomBytes)
    .find(({ name }) => place(phrases, player, name) !== undefined);
  const divided = needed <= free ? ' in its two ROMs, but a phrase cannot lie in both' : '';
  const advice = larger
    ? `a ${larger.name} would hold it`
    : 'no device would hold it, so lower the bit rate or choose fewer phrases (harness preview plays any length)';
  return new InputError(
    `the speech does not fit: it needs ${needed} words, and beside the ${player} player the ${device} has ${free} free${divided}; ${advice}`,
  );
}

/** Words as the data ROM holds them, high byte first. */
export function dataRomBytes(words: Uint16Array): Uint8Array {
  const bytes = new Uint8Array(2 * words.length);
  for (let index = 0; index < words.length; index++) {
    bytes[2 * index] = words[index] >> 8;
    bytes[2 * index + 1] = words[index];
  }
  return bytes;
}
