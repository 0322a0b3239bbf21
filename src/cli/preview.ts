import type { CommandModule } from 'yargs';
import type { PreviewOptions } from '../preview/options.ts';
import { printable } from '../report/wording.ts';
import { SETTINGS } from '../simulation/settings/settings.ts';
import { writeTogether } from '../support/files.ts';
import { deviceOption, encodingOptions, engineOption, flag, repeatable, single } from './options.ts';
import { isProduct, previewProduct, productOptions } from './preview-product.ts';

export const previewCommand: CommandModule<object, PreviewOptions> = {
  command: 'preview [files..]',
  describe: 'Play speech or a whole product on the emulated chip, into WAV files or a page for a review',
  builder: (yargs) =>
    yargs
      .positional('files', {
        type: 'string',
        array: true,
        describe: '.qfm files, vocabularies or recordings (encoded first), folders or patterns; or one firmware',
      })
      .option('text', repeatable('A phrase for the built-in synthesiser, which speaks English'))
      .option('output', {
        ...single('X.wav, or a folder for a WAV of each phrase (default: out/preview, or none with --html)'),
        alias: 'o',
      })
      .option('html', single('Write a page that plays and shows each phrase, or that runs the product, offline'))
      .option('title', { ...single('The heading of that page'), implies: 'html' })
      .option('compare', {
        ...flag('Play each recording with every coder and bit rate'),
        conflicts: ['coder', 'bitrate', 'speed', 'pitch', 'dac-bits', 'oversample'],
      })
      .option('phrase', repeatable(SETTINGS.phrases.help))
      .option('rate', single("Resample to this rate (default: the DAC's own, or 48000 with --speaker)"))
      .option('speaker', flag('Play the pulse stream through a model of a small 32 ohm speaker'))
      .option('volume', single('From 1 to 6'))
      .option('speed', single(SETTINGS.speed.help))
      .option('pitch', single(SETTINGS.pitch.help))
      .option('device', deviceOption)
      .option('dac-bits', single(SETTINGS.dacBits.help))
      .option('oversample', single(SETTINGS.oversample.help))
      .option('engine', engineOption)
      .group(['volume', 'speed', 'pitch', 'device', 'dac-bits', 'oversample', 'engine'], 'The chip and its player:')
      .options(encodingOptions)
      .group(Object.keys(encodingOptions), 'For recordings and text:')
      .options(productOptions)
      .group(Object.keys(productOptions), 'For a firmware:')
      .example('$0 preview hello.qfm -o hello.wav', "What leaves the chip's DAC")
      .example('$0 preview words.qfm -o clips --speaker', 'Each phrase as a toy would sound')
      .example('$0 preview hello.wav -o slow.wav --coder melp --speed 0.8', 'Encode a recording and play it slower')
      .example('$0 preview --text Hello -o hello.wav', 'Hear a phrase before anyone is recorded')
      .example('$0 preview words/ --compare --html review.html', 'A page from which to pick a coder')
      .example('$0 preview toy.rpj --board toy.board --html toy.html', 'A page on which to play with the product')
      .example('$0 preview toy.rpj --board toy.board --press "1s 5" -o 5.wav', 'The sound of some presses'),

  async handler(options) {
    const { toRequest } = await import('../preview/options.ts');
    const request = toRequest(options);
    if (await isProduct(options)) return previewProduct(options, request);
    const { makePreview } = await import('../preview/preview.ts');
    const { formatPreview } = await import('../report/preview-report.ts');
    const { withProgressBar } = await import('./progress-bar.ts');
    const earlier =
      request.page === undefined ? [] : (await import('../report/html/review-data.ts')).readEarlierPage(request.page);
    const result = await withProgressBar((onProgress) => makePreview(request, earlier, onProgress));
    const { files, lines } = await formatPreview(result, request, options.title);
    writeTogether(files);
    for (const line of lines) console.log(printable(line));
    for (const line of [...result.notes, ...result.faults]) console.error(printable(line));
    process.exitCode = result.faults.size > 0 ? 1 : 0;
  },
};
