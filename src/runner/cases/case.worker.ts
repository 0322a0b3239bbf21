/** A worker thread of `harness run`. It keeps what it has built and translated for as long as it lives. */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { InputError } from '../../support/errors.ts';
import type { Case } from '../settings/suite.ts';
import { BuildCache } from '../simulation/index.ts';
import { type Inspection, inspectCases, type JudgeOptions, judgeCase, type Verdict } from './judge.ts';

export type Request = { inspect: Case[] } | { judge: Case };

const port = parentPort as MessagePort;
const options: JudgeOptions = workerData;
const cache = new BuildCache();

function inspect(cases: Case[]): Inspection {
  try {
    return inspectCases(cases, options, cache);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { problems: [...error.problems], warnings: [], inputs: [] };
  }
}

function judge(testCase: Case): Verdict {
  try {
    return judgeCase(testCase, options, cache);
  } catch (error) {
    // A file can change between the inspection and the run. Any other error ends the thread, with its doubtful state.
    if (!(error instanceof InputError)) throw error;
    return { failures: [{ kind: 'error', message: error.message }], diagnostics: [], hostSeconds: 0 };
  }
}

port.on('message', (request: Request) => {
  port.postMessage('inspect' in request ? inspect(request.inspect) : judge(request.judge));
});
