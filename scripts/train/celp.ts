/**
 * Trains the CELP tables, and writes them for the TypeScript coder and the firmware: `npx tsx scripts/train/celp.ts`.
 * New tables are a new bit stream: phrases that were made with the old ones no longer play.
 */
import { writeTogether } from '../../src/support/files.ts';
import { packagePath } from '../../src/support/package-path.ts';
import { trainingSpeech } from '../corpus.ts';
import { augment } from './celp-augment.ts';
import { assemblySource, typeScriptSource } from './celp-sources.ts';
import { preparePhrase, type TrainingPhrase, trainTables } from './celp-tables.ts';

/** One set of tables serves both sample rates and every bit rate, so it is trained on a mix of them. */
const SECONDS_BY_SAMPLE_RATE = [
  [8000, 700],
  [10000, 200],
];
const BITRATES = [4800, 4800, 8000, 4800, 11000, 3700, 6200];

const phrases: TrainingPhrase[] = [];
for (const [sampleRate, seconds] of SECONDS_BY_SAMPLE_RATE) {
  for (const { samples } of await trainingSpeech({ seconds, sampleRate })) {
    const varied = augment(samples, sampleRate, phrases.length);
    phrases.push(preparePhrase(varied, sampleRate, BITRATES[phrases.length % BITRATES.length]));
  }
}
const tables = trainTables(phrases);
writeTogether([
  [packagePath('src/speech/celp/tables.generated.ts'), typeScriptSource(tables)],
  [packagePath('firmware/talk/celp/tables.generated.asm'), assemblySource(tables)],
]);
