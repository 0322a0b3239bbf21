import { type Encoding, encodePhrase } from '../speech/phrase/codec.ts';
import { InputError, type Problem } from '../support/errors.ts';
import { loadRecording } from './prepare.ts';

export interface EncodeTask {
  file: string;
  encoding: Encoding;
  trim?: boolean;
  normalize?: boolean;
}

export interface EncodedRecording {
  words: Uint16Array;
  notes: string[];
}

/** Bad input is a value here, so that it can come back from a thread. */
export type TaskResult = EncodedRecording | { problems: readonly Problem[] };

export type WorkerMessage = { progress: number } | { result: TaskResult };

export async function runTask(task: EncodeTask, onProgress: (share: number) => void): Promise<TaskResult> {
  const { file, encoding, trim, normalize } = task;
  try {
    const { samples, notes } = await loadRecording(file, { sampleRate: encoding.sampleRate, trim, normalize });
    return { words: await encodePhrase(samples, encoding, onProgress), notes };
  } catch (error) {
    if (error instanceof InputError) return { problems: error.problems };
    throw error;
  }
}
