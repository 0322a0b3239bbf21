/** Small firmwares that speak phrases whose every sample is known. */
import { resolve } from 'node:path';
import { packPhrase } from '../speech/phrase/header.ts';
import { assembleText, type Firmware } from '../toolchain/index.ts';

/** A PCM phrase at 8 kHz of an even number of samples, none of them zero or equal to the one before. */
export function pcmPhrase(samples: number, seed: number): Uint16Array {
  let state = seed;
  const byte = (sign: number): number => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return (sign * (1 + ((state >>> 16) % 100))) & 0xff;
  };
  const stream = Uint16Array.from({ length: samples / 2 }, () => (byte(1) << 8) | byte(-1));
  return packPhrase({ coder: 'pcm', sampleRate: 8000, samples }, stream);
}

export function phraseSource(phrases: Record<string, Uint16Array>): string {
  const lines = (words: Uint16Array): string[] =>
    Array.from({ length: Math.ceil(words.length / 64) }, (_, row) => words.subarray(64 * row, 64 * row + 64)).map(
      (row) => ` data ${row.join(', ')}`,
    );
  return Object.entries(phrases)
    .flatMap(([label, words]) => [label, ...lines(words)])
    .join('\n');
}

/** A step is `speak LABEL`, `speak_more LABEL`, `wait MILLISECONDS` or a line of assembly. */
export function talkingSource(steps: readonly string[], phrases: Record<string, Uint16Array>): string {
  const code = steps.map((step) =>
    step
      .replace(/^(speak\w*) (.+)/, 'mov a0, $2\n call $1')
      .replace(/^wait (\d+)/, (_, milliseconds) => `mov a1, ${10 * Number(milliseconds)}\n call pause`),
  );
  return `#DEFINE TALK_PCM 1
INIT_SETTLE_MS equ 0
 include <talk/talk.asm>
 include <talk/init.asm>
main
${code.map((line) => ` ${line}`).join('\n')}
 jmp halt
; In: A1 = tenths of a millisecond, at 8.192 MHz.
pause
 mov a0, 272
pause_tenth
 subb a0, 1
 jnz pause_tenth
 subb a1, 1
 jnz pause
 ret
${phraseSource(phrases)}
`;
}

export function talkingFirmware(steps: readonly string[], phrases: Record<string, Uint16Array>): Firmware {
  return assembleText(talkingSource(steps, phrases), { file: resolve('toy.asm') });
}
