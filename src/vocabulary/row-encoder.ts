/** Turns rows into words, on a pool of threads. Each source is loaded once, however often it is encoded. */
import type { DecoderName } from '../speech/coder.ts';
import { InputError } from '../support/errors.ts';
import { Problems } from '../support/problems.ts';
import { type Progress, type Reply, WorkerPool } from '../support/worker-pool.ts';
import { type Coding, describeSource, type Row } from './row.ts';
import { type Encoded, type Loaded, runTask, type Task } from './task.ts';

export interface Order {
  row: Row;
  coding: Coding;
  wantsClarity?: boolean;
}

export interface RowEncoderOptions {
  jobs?: number;
  /** Whether a row may be given to MELP or LPC though it names another coder. */
  mayUseVocoder?: boolean;
}

export function isVocoder(coder: DecoderName): boolean {
  return coder === 'melp' || coder === 'lpc';
}

export class RowEncoder {
  private readonly pool: WorkerPool<Task>;
  private readonly loaded = new Map<Row, Loaded>();

  constructor(
    private readonly options: RowEncoderOptions,
    private readonly onRemark: (row: Row, remark: string) => void,
  ) {
    this.pool = new WorkerPool('encode', { jobs: options.jobs, inThisThread: runTask });
  }

  /** Reports every bad source together, with those `problems` that were found before. */
  async load(rows: readonly Row[], problems = new Problems(), onProgress?: Progress): Promise<void> {
    const missing = [...new Set(rows)].filter((row) => !this.loaded.has(row));
    const tasks = missing.map(({ source, preparation, coding }) => ({
      source,
      preparation,
      mayUseVocoder: this.options.mayUseVocoder || isVocoder(coding.coder),
      isTune: coding.coder === 'fm',
    }));
    const answers = await this.run<Loaded>(tasks, missing, problems, onProgress);
    for (const [index, row] of missing.entries()) {
      this.loaded.set(row, answers[index]);
      for (const note of answers[index].notes) this.onRemark(row, note);
    }
  }

  /** Of a row that has been loaded. */
  soundOf(row: Row): Loaded {
    return this.loaded.get(row) as Loaded;
  }

  /** The results are in the order of `orders`. */
  async encode(orders: readonly Order[], onProgress?: Progress): Promise<Encoded[]> {
    await this.load(orders.map(({ row }) => row));
    const tasks: Task[] = [];
    const rows: Row[] = [];
    for (const { row, coding, wantsClarity } of orders) {
      const { coder, bitrate } = coding;
      if (coder === 'fm') continue;
      const { samples, objection } = this.soundOf(row);
      if (objection && isVocoder(coder)) this.onRemark(row, `warning: ${objection}`);
      tasks.push({ samples, encoding: { coder, bitrate, sampleRate: row.preparation.sampleRate }, wantsClarity });
      rows.push(row);
    }
    const encoded = await this.run<Encoded>(tasks, rows, new Problems(), onProgress);
    let next = 0;
    return orders.map(({ row }) => {
      const { words } = this.soundOf(row);
      return words ? { words } : encoded[next++];
    });
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  /** The longest go first, so that no thread is left with one at the end. */
  private async run<Answer>(tasks: Task[], rows: Row[], problems: Problems, onProgress?: Progress): Promise<Answer[]> {
    const queue = tasks
      .map((task, place) => ({ task, place, size: 'samples' in task ? task.samples.length : 1, share: 0 }))
      .sort((a, b) => b.size - a.size);
    const totalSize = queue.reduce((sum, { size }) => sum + size, 0);
    let doneSize = 0;
    const advance = (share: number, index: number): void => {
      doneSize += (share - queue[index].share) * queue[index].size;
      queue[index].share = share;
      onProgress?.(Math.min(1, doneSize / totalSize));
    };
    const replies: Reply<Answer>[] = [];
    const onReply = (reply: Reply<Answer>, index: number): void => {
      replies[queue[index].place] = reply;
      advance(1, index);
    };
    await this.pool.run(
      queue.map(({ task }) => task),
      { onReply, onProgress: advance },
    );
    const answers = rows.map((row, place) => problems.attempt(() => answerOf(replies[place], row), row.origin));
    problems.throwIfAny();
    return answers as Answer[];
  }
}

function answerOf<Answer>(reply: Reply<Answer>, row: Row): Answer {
  if ('answer' in reply) return reply.answer;
  if ('problems' in reply) throw new InputError(reply.problems);
  throw new InputError(`${describeSource(row)}: the thread that was encoding it died: ${reply.death}`);
}

/** The progress of one stage, as a part of the whole. */
export function stageOf(onProgress: Progress | undefined, from: number, to: number): Progress {
  return (share) => onProgress?.(from + share * (to - from));
}
