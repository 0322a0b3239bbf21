import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { encodePass } from '../../src/speech/celp/encoder/pass.ts';
import { SubframeSearch } from '../../src/speech/celp/encoder/subframe-search.ts';
import { TABLES } from '../../src/speech/celp/tables.generated.ts';
import { packagePath } from '../../src/support/package-path.ts';
import { syntheticSpeech } from '../../src/testing/speech-signals.ts';
import { assemblySource, typeScriptSource } from './celp-sources.ts';
import { preparePhrase, trainTables } from './celp-tables.ts';

test('the firmware and the TypeScript coder hold the same tables, as the script writes them', () => {
  const committed = (file) => readFileSync(packagePath(file), 'utf8');
  expect(committed('firmware/talk/celp/tables.generated.asm')).toBe(assemblySource(TABLES));
  expect(committed('src/speech/celp/tables.generated.ts')).toBe(typeScriptSource(TABLES));
});

test('tables trained on a voice code it more cheaply than the general ones', () => {
  const phrase = preparePhrase(syntheticSpeech(1), 8000, 4800);
  const costWith = (tables) => {
    const frames = encodePass(
      phrase.frames,
      new SubframeSearch(tables, { paths: 1, lags: 1, trials: 1 }),
      () => phrase.lambda,
    ).frames;
    const error = frames.flatMap(({ subframes }) => subframes).reduce((sum, subframe) => sum + subframe.error, 0);
    return frames.reduce((sum, { bits }) => sum + bits, error / phrase.lambda);
  };
  expect(costWith(trainTables([phrase, phrase, phrase]))).toBeLessThan(costWith(TABLES));
});
