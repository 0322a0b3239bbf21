import type { CommandModule } from 'yargs';
import { single } from './options.ts';

interface DiffArguments {
  expected: string;
  actual: string;
  tolerance?: string;
  picture?: string;
  json: boolean;
}

export const diffCommand: CommandModule<object, DiffArguments> = {
  command: 'diff <expected> <actual>',
  describe: 'Say how two WAV files differ',
  builder: (yargs) =>
    yargs
      .positional('expected', { type: 'string', demandOption: true, describe: 'The reference, such as a golden' })
      .positional('actual', { type: 'string', demandOption: true, describe: 'The WAV to compare with it' })
      .option('tolerance', {
        ...single('The difference to accept: snr>=, peak<=, gain<=, shift<=, length<='),
        coerce: (bounds: string | string[]) => [bounds].flat().join('; '),
      })
      .option('picture', single('Write a PNG with the spectrograms of both and of their difference'))
      .option('json', { type: 'boolean', default: false, describe: 'Print the verdict as JSON' })
      .example('$0 diff golden/suite/hello.wav out/suite/hello.wav', 'Name the kind of difference')
      .example('$0 diff a.wav b.wav --tolerance "snr>=40dB"', 'Exit with 0 if the noise is this low')
      .example('$0 diff a.wav b.wav --picture diff.png', 'See where they differ'),

  async handler({ expected, actual, tolerance, picture, json }) {
    const { diffFiles } = await import('../audio/compare/diff-files.ts');
    const { passed, difference, remarks } = await diffFiles(expected, actual, { tolerance, picture });
    for (const remark of remarks) console.error(remark);
    if (json) console.log(JSON.stringify({ passed, difference: difference ?? null }));
    else if (!difference) console.log(`${actual} has the same samples as ${expected}`);
    else console.log(`${actual} ${difference.message}${passed ? `; within the tolerance ${tolerance}` : ''}`);
    process.exitCode = passed ? 0 : 1;
  },
};
