import { WORD_BITS } from '../speech/phrase/bits.ts';
import { describePhrase } from '../speech/phrase/describe.ts';
import { plural } from '../support/plural.ts';
import type { MadePhrase } from './make-speech.ts';
import { describeSource } from './row.ts';

const MAX_SOURCE_WIDTH = 60;

/** A line for each phrase, then the totals. */
export function summarize(phrases: readonly MadePhrase[], output: string): string[] {
  const lengths = phrases.map(({ words }) => describePhrase(words)?.seconds ?? 0);
  const width = phrases.reduce((widest, { label }) => Math.max(widest, label.length), 0);
  const kept = phrases.filter(({ isKept }) => isKept).length;
  const lines = phrases.map(({ label, words, coding, row, isKept }, index) => {
    const source = describeSource(row);
    const columns = [
      label.padEnd(width),
      `${lengths[index].toFixed(2).padStart(6)} s`,
      `${String(words.length).padStart(6)} words`,
      `${coding.coder} ${coding.bitrate || ''}`.padEnd('adpcm 32000'.length),
      ...(kept > 0 ? [isKept ? 'kept' : 'new '] : []),
      'text' in row.source && source.length > MAX_SOURCE_WIDTH ? `${source.slice(0, MAX_SOURCE_WIDTH)}…"` : source,
    ];
    return `  ${columns.join('  ')}`;
  });
  if (kept > 0) lines.push(`${phrases.length - kept} encoded, ${kept} kept as they were`);

  const words = phrases.reduce((sum, phrase) => sum + phrase.words.length, 0);
  const seconds = lengths.reduce((sum, length) => sum + length, 0);
  const count = plural(phrases.length, 'phrase');
  const coders = [...new Set(phrases.map(({ coding }) => coding.coder))].join(' + ');
  const coding = `${coders}, ${phrases[0].preparation.sampleRate} Hz, ${Math.round((words * WORD_BITS) / seconds)} bit/s`;
  return [...lines, `${output}: ${count}, ${seconds.toFixed(2)} s, ${words} words (${coding})`];
}
