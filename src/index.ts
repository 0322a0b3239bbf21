/** The library, for tests that drive the emulated chip themselves. See docs/reference/library.md. */
export type { Pcm } from './audio/sound.ts';
export { writeWav } from './audio/wav/write.ts';
export type { CheckCode, Severity } from './chip/checks.ts';
export type { Measures, SleepDepth } from './chip/meter.ts';
export type { DeviceName } from './isa/devices.ts';
export { Chip, FirmwareError, type RunOptions } from './library/chip.ts';
export type { GoldenOptions, GoldenResult } from './library/golden.ts';
export { assemble, build, type EncodeOptions, encode } from './library/make.ts';
export type { ChipOptions } from './library/options.ts';
export type { Finding } from './simulation/outcome.ts';
export type { Said } from './simulation/transcript/entry.ts';
export type { CoderName } from './speech/coder.ts';
export type { SpeechFile } from './speech/qfm/speech-file.ts';
export { InputError, type Problem } from './support/errors.ts';
export type { BuildOptions, Firmware } from './toolchain/firmware.ts';
