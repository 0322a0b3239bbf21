/**
 * Trains the CELP tables, and writes them for the TypeScript coder and the firmware: `npx tsx scripts/train/celp.ts`.
 * New tables are a new bit stream: phrases that were made with the old ones no longer play.
 */

import { writeTogether } from '../../src/support/files.ts';
import { packagePath } from '../../src/support/package-path.ts';
import { trainingSpeech } from '../corpus.ts';
import { assemblySource, typeScriptSource } from './celp-sources.ts';
import { preparePhrase, trainTables } from './celp-tables.ts';

const SECONDS = 300;
const BITRATES = [4800, 4800, 8000, 4800, 11000, 3700, 6200];

const clips = await trainingSpeech({ seconds: SECONDS });
const tables = trainTables(
  clips.map(({ samples }, index) => preparePhrase(samples, 8000, BITRATES[index % BITRATES.length])),
);
writeTogether([
  [packagePath('src/speech/celp/tables.generated.ts'), typeScriptSource(tables)],
  [packagePath('firmware/talk/celp/tables.generated.asm'), assemblySource(tables)],
]);
