import type { DeviceName } from '../isa/devices.ts';
import type { Problem } from '../support/errors.ts';

/** A linked program and all that is known about it. Plain data, so it can be posted to a worker thread. */
export interface Firmware {
  /** All 32,768 program words. Those that nothing fills are erased: 0x1FFFF. */
  rom: Uint32Array;
  /** The data ROM of a C601 or C605, up to its last byte in use. */
  dataRom?: Uint8Array;
  device: DeviceName;
  /** By name. Where files use one name privately, the exported or else the first has it; the others are `name@file`. */
  symbols: ReadonlyMap<string, FirmwareSymbol>;
  /** The source of each instruction and data line of the program ROM, by address. Empty for a bare image. */
  lines: readonly SourceLine[];
  /** The parts of the ROMs that are in use, by address. */
  segments: readonly Segment[];
  /** The first even byte address above the variables of RESW and RESB. */
  ramEnd: number;
  warnings: readonly Problem[];
  /** The absolute path of every file that was read. */
  inputs: readonly string[];
}

/** `rom` values are word addresses; `ram` and `data-rom` values are byte addresses. */
export type SymbolKind = 'rom' | 'ram' | 'data-rom' | 'constant';

export interface FirmwareSymbol {
  name: string;
  kind: SymbolKind;
  value: number;
  /** In bytes, for a variable of RESW or RESB. */
  size?: number;
  /** A C-- `int`, or an array of them. */
  signed?: true;
  /** It belongs to the package's libraries, not to the user's sources. */
  bundled?: true;
  /** The name of its source file, if another symbol answers to the same name. */
  file?: string;
}

export interface SourceLine {
  address: number;
  words: number;
  kind: 'code' | 'data';
  /** An absolute path. For compiled code, this and `line` are those of the C-- source. */
  file: string;
  line: number;
}

export interface Segment {
  space: 'rom' | 'data-rom';
  /** In words of program ROM or bytes of data ROM, as is `size`. */
  address: number;
  size: number;
  /** Its first label, if it has one. */
  name?: string;
  file?: string;
}

export type Defines = Readonly<Record<string, string | number>>;

export interface BuildOptions {
  /** Takes precedence over a project's `device` and a source's CHIP_TYPE. Without any of them, the C614. */
  device?: DeviceName;
  /** Names defined as by `#DEFINE` at the top of every source. */
  defines?: Defines;
  /** Searched for included files before the package's own `firmware` folder. */
  includeDirs?: readonly string[];
  /** Sources of which only the segments in use are linked. */
  libraries?: readonly string[];
  /** Files of labels and data for the data ROM. */
  dataRom?: readonly string[];
  /** Warn of syntax that TI's manual does not allow. */
  strict?: boolean;
}
