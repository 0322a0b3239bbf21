import type { CommandModule } from 'yargs';
import type { DeviceName } from '../isa/devices.ts';
import { deviceOption, printWarnings } from './options.ts';

interface InspectArguments {
  files: string[];
  device?: DeviceName;
  json: boolean;
}

export const inspectCommand: CommandModule<object, InspectArguments> = {
  command: 'inspect <files..>',
  describe: 'Show the phrases of a speech file, or the map and free space of a ROM',
  builder: (yargs) =>
    yargs
      .positional('files', {
        type: 'string',
        array: true,
        demandOption: true,
        describe: '.qfm files, images, sources or projects',
      })
      .option('device', deviceOption)
      .option('json', { type: 'boolean', default: false, describe: 'Print a line of JSON for each file' })
      .example('$0 inspect words.qfm', "Each phrase's coder, length, words and bit rate")
      .example('$0 inspect toy.bin', 'Segments, free space, vectors and protection'),

  async handler({ files, device, json }) {
    const { inspectFile } = await import('../report/inspect/inspect.ts');
    for (const [index, file] of files.entries()) {
      const inspection = inspectFile(file, device);
      printWarnings(inspection.warnings);
      console.log(json ? JSON.stringify(inspection.json) : `${index > 0 ? '\n' : ''}${inspection.text}`);
    }
  },
};
