/**
 * The bundled players as the package's build leaves them, assembled and translated, which halves the time of a short
 * preview. One is used only while all its sources are as they were.
 */

import { existsSync, readFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { type Translation, translateAhead } from '../chip/index.ts';
import { writeWhole } from '../support/files.ts';
import { packagePath } from '../support/package-path.ts';
import { portablePath } from '../support/portable-path.ts';
import type { Firmware } from '../toolchain/firmware.ts';
import type { PlayerName } from './names.ts';

export interface Prebuilt {
  readonly firmware: Firmware;
  readonly translation: Translation;
}

interface Stored extends Prebuilt {
  /** The content of each of the firmware's inputs. */
  readonly sources: readonly Uint8Array[];
}

function storedPath(folder: string, name: PlayerName): string {
  return join(folder, 'players', `${name}.prebuilt`);
}

/** Paths are stored relative to the package, which may be installed anywhere. */
function withPaths(firmware: Firmware, convert: (path: string) => string): Firmware {
  const paths = new Map(firmware.inputs.map((path) => [path, convert(path)]));
  return {
    ...firmware,
    inputs: [...paths.values()],
    lines: firmware.lines.map((line) => ({ ...line, file: paths.get(line.file) as string })),
    segments: firmware.segments.map((segment) => ({ ...segment, file: segment.file && paths.get(segment.file) })),
  };
}

/** Translates all that the source lines say is code. A probe at any other address than `probes` would discard it. */
export function translateFirmware({ rom, lines }: Firmware, probes: number[] = []): Translation {
  const code = lines.filter(({ kind }) => kind === 'code').map(({ address }) => address);
  return translateAhead(rom, code, probes);
}

export function savePrebuilt(folder: string, name: PlayerName, firmware: Firmware, probes: number[] = []): void {
  const stored: Stored = {
    firmware: withPaths(firmware, (path) => portablePath(relative(packagePath(), path))),
    translation: translateFirmware(firmware, probes),
    sources: firmware.inputs.map((path) => readFileSync(path)),
  };
  writeWhole(storedPath(folder, name), serialize(stored));
}

/** Undefined if there is none, or it is out of date, or this Node cannot read what a newer one wrote. */
export function loadPrebuilt(folder: string, name: PlayerName): Prebuilt | undefined {
  let stored: Stored;
  try {
    stored = deserialize(readFileSync(storedPath(folder, name)));
  } catch {
    return undefined;
  }
  const firmware = withPaths(stored.firmware, (path) => resolve(packagePath(), path));
  const isCurrent = (path: string, index: number): boolean =>
    existsSync(path) && readFileSync(path).equals(stored.sources[index]);
  return firmware.inputs.every(isCurrent) ? { firmware, translation: stored.translation } : undefined;
}
