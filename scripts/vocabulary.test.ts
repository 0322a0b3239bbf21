import { expect, test } from 'vitest';
import { encodeWav } from '../src/audio/wav/write.ts';
import { harness } from '../src/testing/command.ts';
import { changedLabels, phrasesIn, VocabularyFolder } from '../src/testing/vocabulary.ts';
import { RELOCATABLE_ROM } from '../src/toolchain/capacity.ts';
import { synthesise } from '../src/vocabulary/synthesiser.ts';
import { TRAINING_SENTENCES as SENTENCES } from './sentences.ts';

const FIRMWARE = `#define TALK_AUTO 1
#include <talk.h>
#include "words.qfm"
cmm_func main() { talk_init(); speak(hello); speak(take_0); speak(rms_19); }`;

test('a vocabulary twice too big for a C614 is fitted, built and tested, and one row changes one phrase', {
  timeout: 900_000,
}, async () => {
  const project = new VocabularyFolder({
    'main.cmm': FIRMWARE,
    'suite.csv': 'name,firmware,expect\nspeaks,main.cmm,said=hello take_0 rms_19',
  });
  const rows = ['label,file,text,voice', 'hello,,Hello there.,slt'];
  for (const [index, sentence] of SENTENCES.entries()) {
    project.write(`takes/${index}.wav`, encodeWav(await synthesise(sentence, 'kal')));
    rows.push(`take_${index},takes/${index}.wav`, `rms_${index},,"${sentence}",rms`);
    if (index < 12) rows.push(`awb_${index},,"${sentence}",awb`);
  }
  const run = (command) => {
    const { status, stdout, stderr } = harness(project.folder, command.split(' '));
    expect(status, `${command}\n${stdout}${stderr}`).toBe(0);
    return stdout;
  };
  const fitAndBuild = () => {
    project.write('words.csv', rows.join('\n'));
    run('encode words.csv -o words.qfm --fit main.cmm');
    const free = Number(/(\d+) free/.exec(run('build main.cmm -o main.bin'))[1]);
    return { free, phrases: phrasesIn(project.path('words.qfm')) };
  };

  const { free, phrases } = fitAndBuild();
  const sumOf = (figure) => Object.values(phrases).reduce((sum, phrase) => sum + phrase[figure], 0);
  const roomBesideCelp = RELOCATABLE_ROM.size - 5600;
  expect((sumOf('seconds') * 4800) / 16, 'in the default coder').toBeGreaterThan(2 * roomBesideCelp);
  expect(sumOf('words') / (sumOf('words') + free)).toBeGreaterThanOrEqual(0.95);
  run('run suite --update');

  rows[3] = 'rms_0,,The kettle whistled while Judith measured out all the flour.,rms';
  expect(changedLabels(phrases, fitAndBuild().phrases)).toEqual(['rms_0']);
  run('encode words.csv -o words.qfm --fit main.cmm --check');
  run('run suite');
});
