import { type Encoding, encodePhrase } from '../src/speech/phrase/codec.ts';
import { load } from '../src/vocabulary/task.ts';

/** Has the built-in synthesiser say the text, and encodes that as `encode --trim --normalize` would. */
export async function encodeSpoken(text: string, voice: string, encoding: Encoding): Promise<Uint16Array> {
  const preparation = { sampleRate: encoding.sampleRate, trim: true, normalize: 'peak' } as const;
  return encodePhrase((await load({ source: { text, voice }, preparation })).samples, encoding);
}
