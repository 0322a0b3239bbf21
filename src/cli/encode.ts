import type { CommandModule } from 'yargs';
import type { EncodeOptions } from '../vocabulary/encode-file.ts';
import { encodingOptions, single } from './options.ts';

export const encodeCommand: CommandModule<object, EncodeOptions> = {
  command: 'encode <recordings..>',
  describe: 'Encode WAV files, or folders of them, into one .qfm speech file',
  builder: (yargs) =>
    yargs
      .positional('recordings', {
        type: 'string',
        array: true,
        demandOption: true,
        describe: 'Each WAV becomes a phrase, labelled after its file',
      })
      .option('output', { ...single('The .qfm file to write'), alias: 'o', demandOption: true })
      .options(encodingOptions)
      .example('$0 encode hello.wav -o hello.qfm', 'CELP at 4,800 bit/s')
      .example('$0 encode words/ -o words.qfm --trim --normalize', 'A vocabulary, with a label for each file')
      .example('$0 encode story.wav -o story.qfm --coder melp --bitrate 1200', 'The most speech in the least ROM'),

  async handler(options) {
    const { encodeFile } = await import('../vocabulary/encode-file.ts');
    const { withProgressBar } = await import('./progress-bar.ts');
    const { summary, notes } = await withProgressBar((onProgress) => encodeFile(options, onProgress));
    for (const note of notes) console.error(note);
    console.log(summary.join('\n'));
  },
};
