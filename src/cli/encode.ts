import type { CommandModule } from 'yargs';
import { CODER_NAMES, type CoderName } from '../speech/coder.ts';
import { singleText } from './options.ts';

interface EncodeArguments {
  recordings: string[];
  output: string;
  coder: CoderName;
  bitrate?: string;
  'sample-rate': string;
  trim: boolean;
  normalize: boolean;
  jobs?: string;
}

export const encodeCommand: CommandModule<object, EncodeArguments> = {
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
      .option('output', { ...singleText, alias: 'o', demandOption: true, describe: 'The .qfm file to write' })
      .option('coder', {
        ...singleText,
        choices: CODER_NAMES,
        default: 'celp' as CoderName,
        coerce: (name: string | string[]) => singleText.coerce(name).toLowerCase() as CoderName,
        describe: 'How to code the speech',
      })
      .option('bitrate', {
        ...singleText,
        describe: "A ceiling on each phrase's average, in bit/s; each coder has a default",
      })
      .option('sample-rate', { ...singleText, default: '8000', describe: 'The rate to play at: 8000 or 10000' })
      .option('trim', { type: 'boolean', default: false, describe: 'Cut the silence before and after each phrase' })
      .option('normalize', { type: 'boolean', default: false, describe: 'Bring the peak of each phrase to -3 dBFS' })
      .option('jobs', { ...singleText, alias: 'j', describe: 'Files to encode at once; by default, one for each core' })
      .example('$0 encode hello.wav -o hello.qfm', 'CELP at 4,800 bit/s')
      .example('$0 encode words/ -o words.qfm --trim --normalize', 'A vocabulary, with a label for each file')
      .example('$0 encode story.wav -o story.qfm --coder melp --bitrate 1200', 'The most speech in the least ROM'),

  async handler(options) {
    const { runEncode } = await import('../runner/encode/command.ts');
    await runEncode(options);
  },
};
