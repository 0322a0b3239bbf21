import { Worker } from 'node:worker_threads';
import pLimit, { type LimitFunction } from 'p-limit';
import { workerPath } from '../support/package-path.ts';
import type { Request } from './case.worker.ts';
import type { CaseOptions, CaseOutcome, Inspection } from './run-case.ts';
import type { Case } from './suite-file.ts';

/** What a thread answered, or why it died first. */
type Reply<Answer> = { answer: Answer } | { death: string };

/** The more room V8 has, the longer it lets garbage lie, so that a long run would hold far more than it uses. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 12, maxOldGenerationSizeMb: 1024 };

/** A worker thread that does one thing at a time. */
class Thread {
  isAlive = true;
  private readonly worker: Worker;
  private settle: (reply: Reply<unknown>) => void = () => {};

  constructor(options: CaseOptions) {
    this.worker = new Worker(workerPath('case'), { workerData: options, resourceLimits: RESOURCE_LIMITS });
    this.worker.on('message', (answer) => this.settle({ answer }));
    this.worker.on('error', (error) => this.die(error instanceof Error ? error.message : String(error)));
    this.worker.on('exit', (status) => this.die(`it exited with status ${status}`));
  }

  ask<Answer>(request: Request): Promise<Reply<Answer>> {
    return new Promise((resolve) => {
      this.settle = (reply) => resolve(reply as Reply<Answer>);
      this.worker.postMessage(request);
    });
  }

  async close(): Promise<void> {
    await this.worker.terminate();
  }

  private die(death: string): void {
    this.isAlive = false;
    this.settle({ death });
  }
}

const MAX_INSPECTION_BATCH = 100;

/** Up to `jobs` threads, started as they are needed. One that dies costs only the case it had. */
export class CasePool {
  private readonly limit: LimitFunction;
  private readonly threads = new Set<Thread>();
  private readonly idle: Thread[] = [];

  constructor(
    private readonly jobs: number,
    private readonly options: CaseOptions,
  ) {
    this.limit = pLimit(jobs);
  }

  /** Building firmware is most of this work, and each thread keeps what it built for the cases to come. */
  async inspect(cases: readonly Case[]): Promise<Inspection[]> {
    const size = Math.min(Math.ceil(cases.length / this.jobs), MAX_INSPECTION_BATCH);
    const batches: Case[][] = [];
    for (let start = 0; start < cases.length; start += size) batches.push(cases.slice(start, start + size));
    const replies = await this.limit.map(batches, (batch) => this.ask<Inspection>({ inspect: batch }));
    // A case that kills its thread here will do so again when it runs, and fail then.
    return replies.flatMap((reply) => ('answer' in reply ? reply.answer : []));
  }

  /** Judges cases in order until `isStopped`. `take` gets each outcome as soon as it is reached. */
  async judge(
    cases: readonly Case[],
    take: (outcome: CaseOutcome, index: number) => void,
    isStopped: () => boolean,
  ): Promise<void> {
    const judgeOne = async (index: number): Promise<void> => {
      if (isStopped()) return;
      const reply = await this.ask<CaseOutcome>({ judge: cases[index] });
      take('answer' in reply ? reply.answer : outcomeOfDeath(reply.death), index);
    };
    // A waiting case costs more memory than its result, so only one waits at a time.
    const unfinished = new Set<Promise<unknown>>();
    for (const index of cases.keys()) {
      const judging: Promise<unknown> = this.limit(judgeOne, index).then(() => unfinished.delete(judging));
      if (unfinished.add(judging).size > this.jobs) await Promise.race(unfinished);
    }
    await Promise.all(unfinished);
  }

  async close(): Promise<void> {
    this.limit.clearQueue();
    await Promise.all([...this.threads].map((thread) => thread.close()));
  }

  private async ask<Answer>(request: Request): Promise<Reply<Answer>> {
    let thread = this.idle.pop();
    if (!thread?.isAlive) {
      thread = new Thread(this.options);
      this.threads.add(thread);
    }
    const reply = await thread.ask<Answer>(request);
    if (thread.isAlive) this.idle.push(thread);
    else this.threads.delete(thread);
    return reply;
  }
}

function outcomeOfDeath(reason: string): CaseOutcome {
  return {
    failures: [{ kind: 'error', message: `its worker thread died: ${reason}` }],
    diagnostics: [],
    hostSeconds: 0,
  };
}
