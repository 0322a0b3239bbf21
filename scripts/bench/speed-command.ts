/** The speed of whole `harness` processes. */
import { cpSync, linkSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { readPcm } from '../../src/audio/wav/read.ts';
import { writeWav } from '../../src/audio/wav/write.ts';
import { writeWhole } from '../../src/support/files.ts';
import { packagePath } from '../../src/support/package-path.ts';
import { type Figure, HARNESS, median, race, runForPeakMemory, runNode, runTwiceAtOnce } from './speed-timing.ts';

const SPEECH = packagePath('vectors', 'celp-4800.qfm');
const PHRASES = ['greeting', 'warning'];

function writeSuite(folder: string, name: string, phrases: readonly string[]): void {
  const rows = phrases.map((phrase, index) => `case-${index},celp,speech.qfm,${phrase}\n`);
  writeWhole(join(folder, `${name}.csv`), `name,firmware,speech,phrase\n${rows.join('')}`);
}

/** A suite of sentences, each case with golden files of its own. */
function makeSuite(folder: string, cases: number): string {
  const name = `cases-${cases}`;
  const golden = (suite: string, index: number, extension: string): string =>
    join(folder, 'golden', suite, `case-${index}.${extension}`);
  writeSuite(
    folder,
    name,
    Array.from({ length: cases }, (_, index) => PHRASES[index % PHRASES.length]),
  );
  mkdirSync(join(folder, 'golden', name));
  for (let index = 0; index < cases; index++) {
    for (const extension of ['wav', 'pdm.txt'])
      linkSync(golden('seed', index % PHRASES.length, extension), golden(name, index, extension));
  }
  return name;
}

function recordSeeds(folder: string): void {
  cpSync(SPEECH, join(folder, 'speech.qfm'));
  writeSuite(folder, 'seed', PHRASES);
  runNode(folder, [HARNESS, 'run', 'seed', '--update']);
}

export function* scaling(folder: string): Generator<Figure> {
  recordSeeds(folder);
  const [small, large] = [makeSuite(folder, 1000), makeSuite(folder, 10_000)];
  const run = (suite: string, jobs: number): number => runForPeakMemory(folder, ['run', suite, '--jobs', `${jobs}`]);
  const [smallPeaks, largePeaks]: number[][] = [[], []];

  const seconds = race(5, {
    one: () => run(small, 1),
    two: () => smallPeaks.push(run(small, 2)),
    pair: () => runTwiceAtOnce(folder, ['run', small, '--jobs', '1']),
  });
  const speedUp = seconds.one / seconds.two;
  const times = `${seconds.two.toFixed(1)} s against ${seconds.one.toFixed(1)} s`;
  yield {
    measure: '1,000 cases, `--jobs 2` against `--jobs 1`',
    result: `${speedUp.toFixed(2)}× as fast (${times})`,
  };
  yield {
    measure: 'What the host gains from its second core: two such processes at once',
    result: `${((2 * seconds.one) / seconds.pair).toFixed(2)}× the work of one`,
  };

  const growth = race(1, { large: () => largePeaks.push(run(large, 2)) }).large / seconds.two;
  yield { measure: '10,000 cases against 1,000, time', result: `${growth.toFixed(1)}×` };
  const [less, more] = [median(smallPeaks), median(largePeaks)];
  const sizes = `${Math.round(more / 1e6)} MB against ${Math.round(less / 1e6)} MB`;
  yield {
    measure: '10,000 cases against 1,000, peak memory',
    result: `${(more / less).toFixed(2)}× (${sizes})`,
  };
}

export function* preview(folder: string): Generator<Figure> {
  runNode(folder, [HARNESS, 'preview', SPEECH, '-o', 'all.wav']);
  const { samples, sampleRate } = readPcm(join(folder, 'all.wav'));
  if (samples.length < 2 * sampleRate) throw new Error('the speech is under two seconds long');
  writeWav(join(folder, 'phrase.wav'), { samples: samples.subarray(0, 2 * sampleRate), sampleRate });
  for (const coder of ['celp', 'melp']) {
    runNode(folder, [HARNESS, 'encode', 'phrase.wav', '--coder', coder, '-o', 'phrase.qfm']);
    const seconds = race(21, {
      bare: () => runNode(folder, ['-e', '0']),
      preview: () => runNode(folder, [HARNESS, 'preview', 'phrase.qfm', '-o', 'preview.wav']),
    });
    const ratio = seconds.preview / seconds.bare;
    const times = `${Math.round(1000 * seconds.preview)} ms against ${Math.round(1000 * seconds.bare)} ms`;
    yield {
      measure: `\`harness preview\` of two seconds of ${coder.toUpperCase()}, against \`node -e 0\``,
      result: `${ratio.toFixed(1)}× (${times})`,
    };
  }
}
