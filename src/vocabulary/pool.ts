import { existsSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { chooseBitrate } from '../speech/phrase/codec.ts';
import { InputError } from '../support/errors.ts';
import { withFileErrors } from '../support/files.ts';
import { workerPath } from '../support/package-path.ts';
import { type EncodedRecording, type EncodeTask, runTask, type TaskResult, type WorkerMessage } from './task.ts';

export type { EncodedRecording, EncodeTask };

export interface PoolOptions {
  /** Default: one for each core. */
  jobs?: number;
  /** Takes the share of all the work that is done, 0 to 1. */
  onProgress?(share: number): void;
}

interface Encoder {
  run(task: EncodeTask, onProgress: (share: number) => void): Promise<TaskResult>;
  close(): Promise<unknown>;
}

const IN_THIS_THREAD: Encoder = { run: runTask, close: async () => {} };

/** Encodes every recording, the longest first, and reports all the bad ones together. Results are in task order. */
export async function encodeAll(tasks: readonly EncodeTask[], options: PoolOptions = {}): Promise<EncodedRecording[]> {
  for (const { encoding } of tasks) chooseBitrate(encoding);
  const queue = tasks
    .map((task, index) => ({
      task,
      index,
      size: withFileErrors(task.file, 'read', () => statSync(task.file)).size + 1,
    }))
    .sort((a, b) => a.size - b.size);
  const totalSize = queue.reduce((sum, { size }) => sum + size, 0);
  const results: TaskResult[] = new Array(tasks.length);
  let doneSize = 0;

  const work = async (encoder: Encoder): Promise<void> => {
    for (let next = queue.pop(); next !== undefined; next = queue.pop()) {
      const { task, index, size } = next;
      let counted = 0;
      const advance = (share: number): void => {
        doneSize += (share - counted) * size;
        counted = share;
        options.onProgress?.(Math.min(1, doneSize / totalSize));
      };
      results[index] = await encoder.run(task, advance);
      advance(1);
    }
  };

  const encoders = startEncoders(Math.min(options.jobs ?? availableParallelism(), tasks.length));
  try {
    await Promise.all(encoders.map(work));
  } finally {
    await Promise.all(encoders.map((encoder) => encoder.close()));
  }
  const problems = results.flatMap((result) => ('problems' in result ? result.problems : []));
  if (problems.length > 0) throw new InputError(problems);
  return results as EncodedRecording[];
}

/** Run from the sources there is no worker script, and the work stays in this thread. */
function startEncoders(count: number): Encoder[] {
  const script = workerPath('encode');
  return count > 1 && existsSync(script) ? Array.from({ length: count }, () => startThread(script)) : [IN_THIS_THREAD];
}

function startThread(script: string): Encoder {
  const worker = new Worker(script);
  return {
    run: (task, onProgress) =>
      new Promise((resolve, reject) => {
        const fail = (reason: string): void =>
          reject(new InputError({ file: task.file, message: `the thread that was encoding it died: ${reason}` }));
        worker.removeAllListeners('message').removeAllListeners('error');
        worker.on('error', (error) => fail(error.message));
        worker.on('message', (message: WorkerMessage) =>
          'result' in message ? resolve(message.result) : onProgress(message.progress),
        );
        worker.postMessage(task);
      }),
    close: () => worker.terminate(),
  };
}
