import type { CommandModule } from 'yargs';
import { printable } from '../report/wording.ts';
import type { EncodeOptions } from '../vocabulary/encode-file.ts';
import { deviceOption, encodingOptions, flag, single } from './options.ts';

export const encodeCommand: CommandModule<object, EncodeOptions> = {
  command: 'encode <recordings..>',
  describe: 'Encode a vocabulary, or recordings, into one .qfm speech file',
  builder: (yargs) =>
    yargs
      .positional('recordings', {
        type: 'string',
        array: true,
        demandOption: true,
        describe: 'A vocabulary (.csv), or recordings, MIDI files, folders and patterns',
      })
      .option('output', {
        ...single('The .qfm file to write, or X.csv for a first vocabulary'),
        alias: 'o',
        demandOption: true,
      })
      .options(encodingOptions)
      .option('fit', {
        ...single('Choose coders and bit rates to fill a count of words, or the room that a firmware leaves'),
        conflicts: 'bitrate',
      })
      .option('device', { ...deviceOption, implies: 'fit' })
      .option('fresh', flag('Encode even the phrases whose source and settings are unchanged'))
      .option('check', { ...flag('Write nothing, and fail if the .qfm file is out of date'), conflicts: 'fresh' })
      .example('$0 encode hello.wav -o hello.qfm', 'CELP at 4,800 bit/s')
      .example('$0 encode words/ -o words.qfm --trim --normalize', 'A label for each file')
      .example('$0 encode words/ -o words.csv', 'A first vocabulary, to edit')
      .example('$0 encode words.csv -o words.qfm --fit 20000', 'The best sound in so many words')
      .example('$0 encode story.wav -o story.qfm --coder melp --bitrate 1200', 'The most speech in the least ROM'),

  async handler(options) {
    const { encodeFile } = await import('../vocabulary/encode-file.ts');
    const { withProgressBar } = await import('./progress-bar.ts');
    const notes = new Set<string>();
    // A note may explain the input error that follows it.
    const { lines, isStale } = await withProgressBar((onProgress) =>
      encodeFile(options, (note) => notes.add(note), onProgress),
    ).finally(() => {
      for (const note of notes) console.error(printable(note));
    });
    console.log(lines.map(printable).join('\n'));
    process.exitCode = isStale ? 1 : 0;
  },
};
