import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Encoding, encodePhrase } from '../src/speech/phrase/codec.ts';
import { loadRecording } from '../src/vocabulary/prepare.ts';

/** Has one of the voices of Debian's flite say the text, and encodes that as `encode --trim --normalize` would. */
export async function encodeSpoken(text: string, voice: string, encoding: Encoding): Promise<Uint16Array> {
  const folder = mkdtempSync(join(tmpdir(), 'flite-'));
  try {
    const file = join(folder, 'spoken.wav');
    execFileSync('flite', ['-voice', voice, '-t', text, '-o', file]);
    const { samples } = await loadRecording(file, { sampleRate: encoding.sampleRate, trim: true, normalize: true });
    return await encodePhrase(samples, encoding);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
