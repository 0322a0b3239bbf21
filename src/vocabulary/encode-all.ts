import { statSync } from 'node:fs';
import { chooseBitrate } from '../speech/phrase/codec.ts';
import { InputError } from '../support/errors.ts';
import { withFileErrors } from '../support/files.ts';
import { mapAll } from '../support/problems.ts';
import { type Progress, type Reply, WorkerPool } from '../support/worker-pool.ts';
import { type EncodedRecording, type EncodeTask, runTask } from './task.ts';

/** Encodes every recording, the longest first, and reports all the bad ones together. Results are in task order. */
export async function encodeAll(
  tasks: readonly EncodeTask[],
  { jobs, onProgress }: { jobs?: number; onProgress?: Progress } = {},
): Promise<EncodedRecording[]> {
  for (const { encoding } of tasks) chooseBitrate(encoding);
  const sizeOf = (file: string): number => withFileErrors(file, 'read', () => statSync(file)).size + 1;
  const queue = tasks.map((task) => ({ task, size: sizeOf(task.file), share: 0 })).sort((a, b) => b.size - a.size);
  const totalSize = queue.reduce((sum, { size }) => sum + size, 0);
  let doneSize = 0;
  const advance = (share: number, index: number): void => {
    doneSize += (share - queue[index].share) * queue[index].size;
    queue[index].share = share;
    onProgress?.(Math.min(1, doneSize / totalSize));
  };
  const replies = new Map<EncodeTask, Reply<EncodedRecording>>();
  const onReply = (reply: Reply<EncodedRecording>, index: number): void => {
    replies.set(queue[index].task, reply);
    advance(1, index);
  };

  const pool = new WorkerPool('encode', { jobs, inThisThread: runTask });
  const requests = queue.map(({ task }) => task);
  await pool.run(requests, { onReply, onProgress: advance }).finally(() => pool.close());
  return mapAll(tasks, (task) => {
    const reply = replies.get(task) as Reply<EncodedRecording>;
    if ('answer' in reply) return reply.answer;
    if ('problems' in reply) throw new InputError(reply.problems);
    throw new InputError({ file: task.file, message: `the thread that was encoding it died: ${reply.death}` });
  });
}
