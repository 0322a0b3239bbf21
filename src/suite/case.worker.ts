/** A worker thread of `harness run`. It keeps what it has built and translated for as long as it lives. */
import { workerData } from 'node:worker_threads';
import { BuildCache } from '../simulation/simulation.ts';
import { serve } from '../support/worker-pool.ts';
import { inspectCases, runCase } from './run-case.ts';
import type { Case } from './suite-file.ts';

export type Request = { inspect: Case[] } | { run: Case };

const cache = new BuildCache();

serve((request: Request) =>
  'inspect' in request ? inspectCases(request.inspect, workerData, cache) : runCase(request.run, workerData, cache),
);
