import { parse } from 'node:path';
import type { CommandModule } from 'yargs';
import type { DeviceName } from '../isa/devices.ts';
import { deviceOption, printWarnings, repeatable, single } from './options.ts';

interface BuildArguments {
  sources: string[];
  output?: string;
  device?: DeviceName;
  define?: string[];
  include?: string[];
  library?: string[];
  'data-rom'?: string[];
  strict: boolean;
}

export const buildCommand: CommandModule<object, BuildArguments> = {
  command: 'build <sources..>',
  describe: 'Assemble, compile and link a ROM image, with a listing and a symbol file beside it',
  builder: (yargs) =>
    yargs
      .positional('sources', {
        type: 'string',
        array: true,
        demandOption: true,
        describe: '.asm, .cmm and .qfm files in link order, or a .rpj project',
      })
      .option('output', { ...single('The .bin or .hex file; by default, named after the first source'), alias: 'o' })
      .option('device', deviceOption)
      .option('define', { ...repeatable('NAME or NAME=VALUE, defined in every source'), alias: 'D' })
      .option('include', { ...repeatable('A folder to search for included files'), alias: 'I' })
      .option('library', repeatable('A source of which only the segments in use are linked'))
      .option('data-rom', repeatable('A file of speech or data for the data ROM of a C601 or C605'))
      .option('strict', { type: 'boolean', default: false, describe: "Warn of syntax that TI's manual does not allow" })
      .example('$0 build main.asm words.qfm -o toy.bin', 'Write toy.bin, toy.lst and toy.sym')
      .example('$0 build clock.rpj -o clock.hex', 'Build a project as Intel HEX')
      .example('$0 build main.cmm --device C605 --data-rom book.qfm', 'Put the speech in the data ROM')
      .example('$0 build toy.bin -o toy.hex', 'Convert an image'),

  async handler(options) {
    const { buildImage } = await import('../toolchain/save.ts');
    const { parseDefines } = await import('../toolchain/files/defines.ts');
    const { summarizeMemory } = await import('../toolchain/memory-use.ts');
    const { sources, output = `${parse(sources[0]).name}.bin` } = options;
    const firmware = buildImage(sources, output, {
      device: options.device,
      defines: parseDefines(options.define ?? []),
      includeDirs: options.include,
      libraries: options.library,
      dataRom: options['data-rom'],
      strict: options.strict,
    });
    printWarnings(firmware.warnings);
    console.log(`${output} (${firmware.device}): ${summarizeMemory(firmware)}`);
  },
};
