import { DEFAULT_DEVICE, type DeviceName } from '../../isa/devices.ts';
import { packagePath } from '../../support/package-path.ts';
import { type BuildOptions, buildFirmware, type Firmware } from '../../toolchain/index.ts';
import type { PlayerName } from './names.ts';

const built = new Map<string, Firmware>();

/** Built once in a process: nothing in it depends on speech or settings. */
export function buildPlayer(
  name: PlayerName,
  device: DeviceName = DEFAULT_DEVICE,
  defines: BuildOptions['defines'] = {},
): Firmware {
  const key = JSON.stringify([name, device, defines]);
  const firmware =
    built.get(key) ?? buildFirmware([packagePath('firmware', 'players', `${name}.asm`)], { device, defines });
  built.set(key, firmware);
  return firmware;
}

/** The value of a name that the talk library or a player defines. */
export function symbolValue(firmware: Firmware, name: string): number {
  const symbol = firmware.symbols.get(name);
  if (symbol === undefined) throw new Error(`the player does not define ${name}`);
  return symbol.value;
}
