/** The projects that whole processes are timed on. */
import { appendFileSync, cpSync, linkSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { writeWhole } from '../../src/support/files.ts';
import { packagePath } from '../../src/support/package-path.ts';
import { loadFirmware } from '../../src/toolchain/index.ts';
import { runHarness } from './speed-timing.ts';

export const SPEECH = packagePath('vectors', 'celp-4800.qfm');
export const TOY_CASES = 30;
export const SPEECH_CASES = 16;
const TOY_WORDS = 29_000;
const SENTENCES = ['greeting', 'warning'];

const times = <Item>(count: number, make: (index: number) => Item): Item[] =>
  Array.from({ length: count }, (_, index) => make(index));

function writeSuite(folder: string, name: string, header: string, rows: readonly string[]): void {
  const named = rows.map((row, index) => `case-${index},${row}\n`);
  writeWhole(join(folder, `${name}.csv`), `name,${header}\n${named.join('')}`);
}

/** Writes a suite that goes round `rows`. Each row is recorded once, and each case gets golden files of its own. */
function repeatRows(folder: string, name: string, cases: number, header: string, rows: readonly string[]): void {
  writeSuite(folder, name, header, rows);
  runHarness(folder, ['run', name, '--update']);
  writeSuite(
    folder,
    name,
    header,
    times(cases, (index) => rows[index % rows.length]),
  );
  const golden = join(folder, 'golden', name);
  for (const file of readdirSync(golden)) {
    const row = /^case-(\d+)\./.exec(file)?.[1];
    for (let index = Number(row) + rows.length; index < cases; index += rows.length) {
      linkSync(join(golden, file), join(golden, file.replace(`case-${row}`, `case-${index}`)));
    }
  }
}

/** A suite in which each case speaks one sentence on the CELP player. */
export function makeSentences(folder: string, name: string, cases: number): void {
  cpSync(SPEECH, join(folder, 'speech.qfm'));
  repeatRows(
    folder,
    name,
    cases,
    'firmware,speech,phrase',
    SENTENCES.map((phrase) => `celp,speech.qfm,${phrase}`),
  );
}

/** The suite `speech`, in which each case speaks five seconds of CELP, and `speech-stack`, which gauges the stack too. */
export function makeSpeech(folder: string): void {
  cpSync(SPEECH, join(folder, 'speech.qfm'));
  for (const [name, expect] of [
    ['speech', ''],
    ['speech-stack', 'stack<=640'],
  ]) {
    repeatRows(folder, name, SPEECH_CASES, 'firmware,speech,expect', [`celp,speech.qfm,${expect}`]);
  }
}

/** Copies the quiz, and fills its ROM up to `TOY_WORDS` with its own phrases under other labels. */
function copyQuiz(folder: string): void {
  const quiz = join(folder, 'quiz');
  cpSync(packagePath('firmware', 'quiz'), quiz, { recursive: true });
  const { segments } = loadFirmware(join(quiz, 'quiz.rpj'));
  let words = segments.reduce((sum, { space, size }) => sum + (space === 'rom' ? size : 0), 0);
  const phrases = readFileSync(join(quiz, 'words.qfm'), 'utf8').match(/^\w+\n(?: +DATA .*\n)+/gm) ?? [];
  for (let index = 0; words < TOY_WORDS; index++) {
    const phrase = phrases[index % phrases.length];
    appendFileSync(join(quiz, 'words.qfm'), `\nmore_${index}_${phrase}`);
    words += phrase.split('0x').length - 1;
  }
}

/** After `makeToy`, the suite `talker`: one case of a program that only says two of the toy's phrases. */
export function makeTalker(folder: string): void {
  const main = 'cmm_func main() { talk_init(); speak(hello); speak(one); }';
  writeWhole(
    join(folder, 'talker.cmm'),
    `#define TALK_CELP 1\n#include <talk.h>\n#include "quiz/words.qfm"\n${main}\n`,
  );
  repeatRows(folder, 'talker', 1, 'firmware', ['talker.cmm']);
}

/** The suite `toy`, which goes round the quiz's cases, and `toy-stack`, in which each gauges the stack too. */
export function makeToy(folder: string): void {
  copyQuiz(folder);
  const cases: Record<string, string>[] = parse(readFileSync(packagePath('vectors', 'quiz.csv')), { columns: true });
  for (const [name, more] of [
    ['toy', []],
    ['toy-stack', ['stack<=640']],
  ] as const) {
    const rows = cases.map(({ press, duration, expect }) => {
      const expectations = [...expect.split('; ').filter((one) => !one.startsWith('stack')), ...more];
      return ['quiz/quiz.rpj', 'quiz/quiz.board', press, duration, expectations.join('; ')].join();
    });
    repeatRows(folder, name, TOY_CASES, 'firmware,board,press,duration,expect', rows);
  }
}
