export { isReservedName } from './assembler/first-pass.ts';
export { assembleText, buildFirmware } from './build.ts';
export { roomAt, speechOverflow } from './capacity.ts';
export { type Disassembly, disassemble } from './disassembler/instruction.ts';
export type { BuildOptions, Firmware, FirmwareSymbol, Segment, SourceLine, SymbolKind } from './firmware.ts';
export { loadFirmware } from './load.ts';
export { describeAddress, type Location, locate } from './locate.ts';
export { findSymbol } from './places.ts';
