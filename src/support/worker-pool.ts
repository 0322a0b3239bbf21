/** Worker threads that each answer one request at a time. One that dies costs only the request that it had. */
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { parentPort, Worker, type WorkerOptions } from 'node:worker_threads';
import { InputError, type Problem } from './errors.ts';
import { workerPath } from './package-path.ts';
import { guardInputs, notedInputs, noteInputs } from './write-guard.ts';

/** Takes the share of the work that is done, 0 to 1. */
export type Progress = (share: number) => void;
export type Handler<Request, Answer = unknown> = (request: Request, onProgress: Progress) => Answer | Promise<Answer>;

/** What the handler returned, the input errors that it threw, or why its thread died first. */
export type Reply<Answer> = { answer: Answer } | { problems: readonly Problem[] } | { death: string };

const PROGRESS_STEP = 0.01;

async function replyTo<Request, Answer>(
  request: Request,
  handle: Handler<Request, Answer>,
  onProgress: Progress,
): Promise<Reply<Answer>> {
  try {
    return { answer: await handle(request, onProgress) };
  } catch (error) {
    // Any other error ends the thread, with its doubtful state.
    if (!(error instanceof InputError)) throw error;
    return { problems: error.problems };
  }
}

/** The whole of a `NAME.worker.ts`: it answers a pool's requests. An answer's `buffersOf` are moved, and not copied. */
export function serve<Request, Answer>(
  handle: Handler<Request, Answer>,
  buffersOf?: (answer: Answer) => ArrayBuffer[],
): void {
  parentPort?.on('message', async (request: Request) => {
    guardInputs();
    let reported = 0;
    const onProgress: Progress = (share) => {
      if (share - reported < PROGRESS_STEP) return;
      reported = share;
      parentPort?.postMessage(share);
    };
    const reply = await replyTo(request, handle, onProgress);
    parentPort?.postMessage(
      { reply, inputs: notedInputs() },
      'answer' in reply ? buffersOf?.(reply.answer) : undefined,
    );
  });
}

export interface PoolOptions<Request> extends WorkerOptions {
  /** Default: one for each core. */
  jobs?: number;
  /** Answers in this thread when one job is enough, or when there is no script because this runs from the sources. */
  inThisThread?: Handler<Request>;
}

export interface PoolListener<Answer> {
  onReply(reply: Reply<Answer>, index: number): void;
  onProgress?(share: number, index: number): void;
  isStopped?(): boolean;
}

const startedEarly = new Map<string, Worker>();

/** Starts a thread for the next pool of this name to take. If none does, it keeps no process from ending. */
export function startEarly(name: string, options: WorkerOptions): void {
  const worker = new Worker(workerPath(name), options);
  // The pool will start another, and report why that one dies.
  const forget = (): unknown => startedEarly.delete(name);
  worker.on('error', forget).on('exit', forget).unref();
  startedEarly.set(name, worker);
}

/** The threads of `NAME.worker.ts`. They start as they are needed, and keep their state until `close`. */
export class WorkerPool<Request> {
  readonly jobs: number;
  private readonly workers: (Worker | undefined)[] = [];
  private isClosed = false;

  constructor(
    private readonly name: string,
    private readonly options: PoolOptions<Request> = {},
  ) {
    this.jobs = options.jobs ?? availableParallelism();
  }

  /** Hands the requests out in order. Wait for it to end before calling it again. */
  async run<Answer>(requests: readonly Request[], listener: PoolListener<Answer>): Promise<void> {
    const count = Math.min(this.jobs, requests.length);
    const local = count === 1 || !existsSync(workerPath(this.name)) ? this.options.inThisThread : undefined;
    let next = 0;
    const work = async (slot: number): Promise<void> => {
      while (next < requests.length && !this.isClosed && !listener.isStopped?.()) {
        const index = next++;
        const onProgress: Progress = (share) => listener.onProgress?.(share, index);
        const request = requests[index];
        const reply = await (local ? replyTo(request, local, onProgress) : this.ask(slot, request, onProgress));
        if (!this.isClosed) listener.onReply(reply as Reply<Answer>, index);
      }
    };
    await Promise.all(Array.from({ length: local ? 1 : count }, (_, slot) => work(slot)));
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all(this.workers.map((worker) => worker?.terminate()));
  }

  private ask(slot: number, request: Request, onProgress: Progress): Promise<Reply<unknown>> {
    const worker = this.workers[slot] ?? this.start(slot);
    return new Promise((resolve) => {
      worker.removeAllListeners('message').removeAllListeners('death');
      worker.on('message', (message) => {
        if (typeof message === 'number') return onProgress(message);
        noteInputs(message.inputs);
        resolve(message.reply);
      });
      worker.on('death', (death) => resolve({ death }));
      worker.postMessage(request);
    });
  }

  private start(slot: number): Worker {
    const worker = startedEarly.get(this.name) ?? new Worker(workerPath(this.name), this.options);
    startedEarly.delete(this.name);
    worker.ref();
    const die = (reason: string): void => {
      if (this.workers[slot] === worker) this.workers[slot] = undefined;
      worker.emit('death', reason);
    };
    worker.on('error', (error) => die(error instanceof Error ? error.message : String(error)));
    worker.on('exit', (status) => die(`it exited with status ${status}`));
    this.workers[slot] = worker;
    return worker;
  }
}
