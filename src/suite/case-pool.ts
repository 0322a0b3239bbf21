import { InputError } from '../support/errors.ts';
import { type Reply, startEarly, WorkerPool } from '../support/worker-pool.ts';
import type { Request } from './case.worker.ts';
import type { CaseOptions, CaseOutcome, Inspection } from './run-case.ts';
import type { Case } from './suite-file.ts';

/** The more room V8 has, the longer it lets garbage lie, so that a long run would hold far more than it uses. */
const resourceLimits = { maxYoungGenerationSizeMb: 12, maxOldGenerationSizeMb: 1024 };
const MAX_INSPECTION_BATCH = 100;

export function startCaseWorker(): void {
  startEarly('case', { resourceLimits });
}

export class CasePool extends WorkerPool<Request> {
  constructor(
    jobs: number | undefined,
    private readonly caseOptions: CaseOptions,
  ) {
    super('case', { jobs, resourceLimits });
  }

  /** Building firmware is most of this work, and each thread keeps what it built for the cases to come. */
  async inspect(cases: readonly Case[]): Promise<Inspection[]> {
    const size = Math.min(Math.ceil(cases.length / this.jobs), MAX_INSPECTION_BATCH);
    const batches: Request[] = [];
    for (let start = 0; start < cases.length; start += size)
      batches.push({ inspect: cases.slice(start, start + size), options: this.caseOptions });
    if (batches.length > 0) batches[Math.min(this.jobs, batches.length) - 1].isLastToStart = true;
    const inspections: Inspection[] = [];
    await this.run<Inspection>(batches, {
      onReply(reply, index) {
        // A case that kills its thread here will do so again when it runs, and fail then.
        const problems = 'problems' in reply ? [...reply.problems] : [];
        inspections[index] = 'answer' in reply ? reply.answer : { problems, warnings: [], inputs: [] };
      },
    });
    return inspections;
  }

  /** Runs cases in order until `isStopped`. `take` gets each outcome as soon as it is reached. */
  runCases(cases: readonly Case[], take: (outcome: CaseOutcome, index: number) => void, isStopped: () => boolean) {
    const requests = cases.map((run) => ({ run, options: this.caseOptions }));
    return this.run<CaseOutcome>(requests, { onReply: (reply, index) => take(outcomeOf(reply), index), isStopped });
  }
}

/** There can be input errors even now, since a file can change between the inspection and the run. */
function outcomeOf(reply: Reply<CaseOutcome>): CaseOutcome {
  if ('answer' in reply) return reply.answer;
  const message = 'death' in reply ? `its worker thread died: ${reply.death}` : new InputError(reply.problems).message;
  return { failures: [{ kind: 'error', message }], diagnostics: [], hostSeconds: 0 };
}
