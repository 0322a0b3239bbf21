import type { Translation } from '../chip/index.ts';
import { DEFAULT_DEVICE, type DeviceName } from '../isa/devices.ts';
import { BUNDLE_FOLDER, packagePath } from '../support/package-path.ts';
import { type BuildOptions, buildFirmware, type Firmware } from '../toolchain/index.ts';
import type { PlayerName } from './names.ts';
import { loadPrebuilt } from './prebuilt.ts';

const built = new Map<string, Firmware>();
const translations = new WeakMap<Firmware, Translation>();

function findPrebuilt(name: PlayerName, device: DeviceName, defines: object): Firmware | undefined {
  const isUsual = device === DEFAULT_DEVICE && Object.keys(defines).length === 0;
  const prebuilt = isUsual ? loadPrebuilt(BUNDLE_FOLDER, name) : undefined;
  if (prebuilt) translations.set(prebuilt.firmware, prebuilt.translation);
  return prebuilt?.firmware;
}

/** The code that came with a prebuilt player. */
export function translationOf(firmware: Firmware): Translation | undefined {
  return translations.get(firmware);
}

/** Built once in a process: nothing in it depends on speech or settings. */
export function buildPlayer(
  name: PlayerName,
  device: DeviceName = DEFAULT_DEVICE,
  defines: BuildOptions['defines'] = {},
): Firmware {
  const key = JSON.stringify([name, device, defines]);
  const firmware =
    built.get(key) ??
    findPrebuilt(name, device, defines) ??
    buildFirmware([packagePath('firmware', 'players', `${name}.asm`)], { device, defines });
  built.set(key, firmware);
  return firmware;
}

/** The value of a name that the talk library or a player defines. */
export function symbolValue(firmware: Firmware, name: string): number {
  const symbol = firmware.symbols.get(name);
  if (symbol === undefined) throw new Error(`the player does not define ${name}`);
  return symbol.value;
}
