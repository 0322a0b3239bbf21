import { parentPort } from 'node:worker_threads';
import { type EncodeTask, runTask, type WorkerMessage } from './task.ts';

const PROGRESS_STEP = 0.01;

function send(message: WorkerMessage): void {
  parentPort?.postMessage(message);
}

parentPort?.on('message', async (task: EncodeTask) => {
  let reported = 0;
  const result = await runTask(task, (progress) => {
    if (progress - reported < PROGRESS_STEP) return;
    reported = progress;
    send({ progress });
  });
  send({ result });
});
