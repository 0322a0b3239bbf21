/** The files of `harness preview`, and what the terminal gets to say of them. */

import { secondsOf } from '../audio/sound.ts';
import {
  type Coding,
  formatClarity,
  formatCount,
  formatLength,
  formatShare,
  nameOf,
  secondsThatFit,
  type Totals,
} from '../preview/model.ts';
import { wavContent } from '../preview/outputs.ts';
import type { PreviewResult, WavOutput } from '../preview/preview.ts';
import type { PreviewRequest } from '../preview/request.ts';
import type { Content } from '../support/files.ts';
import { plural } from '../support/plural.ts';

/** Mail grows by a third on its way, and many servers stop at 25 MB. */
const MAILABLE_BYTES = 18e6;

export interface PreviewReport {
  files: [string, Content][];
  lines: string[];
}

export async function formatPreview(
  result: PreviewResult,
  request: PreviewRequest,
  title?: string,
): Promise<PreviewReport> {
  const { wavs, preview, notes } = result;
  const files: [string, Content][] = wavs.map(({ file, sound }) => [file, wavContent(file, sound, request)]);
  const lines = preview?.codings ? comparisonTable(preview.codings, preview.totals) : wavs.map(describeWav);
  if (preview?.codings && wavs.length > 0) lines.push(`${request.output}: ${plural(wavs.length, 'WAV file')}`);

  if (preview && request.page !== undefined) {
    const { reviewPage } = await import('./html/review-page.ts');
    const page = reviewPage(preview, request, title);
    files.push([request.page, page.pieces()]);
    lines.push(`${request.page}: ${plural(preview.phrases.length, 'phrase')}, ${(page.length / 1e6).toFixed(1)} MB`);
    if (page.length > MAILABLE_BYTES)
      notes.add(`${request.page}: it may be too large to mail; choose fewer phrases with --phrase`);
  }
  return { files, lines };
}

function describeWav({ file, sound, take }: WavOutput): string {
  const cost = take && ` (${take.coder}, ${take.words} words, CPU load ${formatShare(take.load)})`;
  return `${file}: ${secondsOf(sound).toFixed(2)} s at ${sound.sampleRate} Hz${cost ?? ''}`;
}

function comparisonTable(codings: Coding[], totals: Totals[]): string[] {
  const rows = [
    ['Coder', 'Clarity', 'Words', 'Of the room', 'Speech that fits', 'CPU load'],
    ...totals.map((total, index) => [
      nameOf(codings[index]),
      formatClarity(total.clarity),
      formatCount(total.words),
      formatShare(total.words / total.wordsFree),
      formatLength(secondsThatFit(total, total.wordsFree)),
      formatShare(total.load),
    ]),
  ];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    row.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join('  '),
  );
}
