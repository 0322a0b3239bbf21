import { type Encoding, encodePhrase } from '../speech/phrase/codec.ts';
import type { Progress } from '../support/worker-pool.ts';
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

export async function runTask(task: EncodeTask, onProgress: Progress): Promise<EncodedRecording> {
  const { file, encoding, trim, normalize } = task;
  const { samples, notes } = await loadRecording(file, { sampleRate: encoding.sampleRate, trim, normalize });
  return { words: await encodePhrase(samples, encoding, onProgress), notes };
}
