import type { CommandModule } from 'yargs';
import { noteInputs } from '../support/write-guard.ts';
import { printWarnings, single } from './options.ts';

const DISASSEMBLY = /^ {8}CHIP_TYPE MSP50\w+\n\n/;

interface DisasmArguments {
  firmware: string;
  output?: string;
  from?: string;
  to?: string;
  'all-code': boolean;
}

export const disasmCommand: CommandModule<object, DisasmArguments> = {
  command: 'disasm <firmware>',
  describe: 'Turn a ROM into source that assembles to the same words',
  builder: (yargs) =>
    yargs
      .positional('firmware', {
        type: 'string',
        demandOption: true,
        describe: 'A .bin or .hex image, a source or a project',
      })
      .option('output', { ...single('A file to write in place of standard output'), alias: 'o' })
      .option('from', single('The first word: an address, a label or file:line'))
      .option('to', single('The last word: an address, a label or file:line'))
      .option('all-code', {
        type: 'boolean',
        default: false,
        describe: 'Decode what looks like data as instructions too',
      })
      .example('$0 disasm toy.bin', 'The whole ROM, with the names in toy.sym if it is there')
      .example('$0 disasm toy.bin --from dac_isr --to 0x0900', 'A part of it')
      .example('$0 disasm old.hex -o old.asm', 'Source to edit and build again'),

  async handler({ firmware: file, output, from, to, 'all-code': allCode }) {
    const { loadFirmware } = await import('../toolchain/load.ts');
    const { disassembleFirmware } = await import('../toolchain/disassembler/program.ts');
    const { isForeign, writeWhole } = await import('../support/files.ts');
    const firmware = loadFirmware(file);
    printWarnings(firmware.warnings);
    // The sources that an image's symbol file names are not read, but they are worth more than its disassembly.
    if (output !== undefined && isForeign(output, DISASSEMBLY))
      noteInputs([...new Set(firmware.lines.map(({ file }) => file))]);
    const source = disassembleFirmware(firmware, { from, to, allCode });
    if (output === undefined) process.stdout.write(source);
    else writeWhole(output, source);
  },
};
