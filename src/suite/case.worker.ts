/** A worker thread of `harness run`. It keeps what it has built and translated for as long as it lives. */

import { BuildCache } from '../simulation/simulation.ts';
import { heedBranchHints, optimiseLater } from '../support/v8-flags.ts';
import { serve } from '../support/worker-pool.ts';
import { readOwnFiles } from '../support/write-guard.ts';
import { type CaseOptions, type CaseOutcome, type Inspection, inspectCases, runCase } from './run-case.ts';
import type { Case } from './suite-file.ts';

export type Request = ({ inspect: Case[] } | { run: Case }) & { options: CaseOptions; isLastToStart?: boolean };

const cache = new BuildCache();

function answer(request: Request): Inspection | CaseOutcome {
  if (request.isLastToStart) {
    optimiseLater();
    heedBranchHints();
  }
  if ('inspect' in request) return inspectCases(request.inspect, request.options, cache);
  // The inspection has read every input, so all that is new to a run is its goldens.
  return readOwnFiles(() => runCase(request.run, request.options, cache));
}

serve(answer, (given) => ('sound' in given && given.sound ? [given.sound.pcm.samples.buffer as ArrayBuffer] : []));
