/** A worker thread of `harness run`. It keeps what it has built and translated for as long as it lives. */
import { workerData } from 'node:worker_threads';
import { BuildCache } from '../simulation/simulation.ts';
import { serve } from '../support/worker-pool.ts';
import { readOwnFiles } from '../support/write-guard.ts';
import { inspectCases, runCase } from './run-case.ts';
import type { Case } from './suite-file.ts';

export type Request = { inspect: Case[] } | { run: Case };

const cache = new BuildCache();

// The inspection has read every input, so all that is new to a run is its goldens.
serve((request: Request) =>
  'inspect' in request
    ? inspectCases(request.inspect, workerData, cache)
    : readOwnFiles(() => runCase(request.run, workerData, cache)),
);
