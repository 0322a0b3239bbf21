/** A worker thread of `harness run`. It keeps what it has built and translated for as long as it lives. */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { BuildCache } from '../simulation/simulation.ts';
import { InputError } from '../support/errors.ts';
import { type CaseOptions, type CaseOutcome, type Inspection, inspectCases, runCase } from './run-case.ts';
import type { Case } from './suite-file.ts';

export type Request = { inspect: Case[] } | { judge: Case };

const port = parentPort as MessagePort;
const options: CaseOptions = workerData;
const cache = new BuildCache();

function inspect(cases: Case[]): Inspection {
  try {
    return inspectCases(cases, options, cache);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { problems: [...error.problems], warnings: [], inputs: [] };
  }
}

function judge(testCase: Case): CaseOutcome {
  try {
    return runCase(testCase, options, cache);
  } catch (error) {
    // A file can change between the inspection and the run. Any other error ends the thread, with its doubtful state.
    if (!(error instanceof InputError)) throw error;
    return { failures: [{ kind: 'error', message: error.message }], diagnostics: [], hostSeconds: 0 };
  }
}

port.on('message', (request: Request) => {
  port.postMessage('inspect' in request ? inspect(request.inspect) : judge(request.judge));
});
