/** `npm run bench [-- PART…]`: prints the table of docs/speed.md. Run it on a machine that is otherwise idle. */
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { heedBranchHints } from '../../src/support/v8-flags.ts';
import { againstPeer, realTime, soundShare, waiting } from './speed-chip.ts';
import { checks, memory, startUp, trace, workers } from './speed-command.ts';
import type { Figure } from './speed-timing.ts';
import { transcriptCost } from './speed-transcript.ts';

const PARTS: Record<string, (folder: string) => Iterable<Figure>> = {
  checks,
  trace,
  peer: againstPeer,
  'real-time': realTime,
  waiting,
  sound: soundShare,
  transcript: transcriptCost,
  'start-up': startUp,
  workers,
  memory,
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = chosen.find((name) => !Object.hasOwn(PARTS, name));
if (unknown !== undefined) throw new Error(`there is no part "${unknown}"; they are ${Object.keys(PARTS).join(', ')}`);

heedBranchHints();
console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}\n`);
console.log('| Measure | Result |\n|---|---|');
for (const name of chosen) {
  const folder = mkdtempSync(join(tmpdir(), 'harness-bench-'));
  try {
    for (const { measure, result } of PARTS[name](folder)) console.log(`| ${measure} | ${result} |`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
