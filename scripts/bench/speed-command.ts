/** The speed and memory of whole `harness` processes. */
import { join } from 'node:path';
import type { Pcm } from '../../src/audio/sound.ts';
import { readPcm } from '../../src/audio/wav/read.ts';
import { writeWav } from '../../src/audio/wav/write.ts';
import { writeWhole } from '../../src/support/files.ts';
import { packagePath } from '../../src/support/package-path.ts';
import { makeSentences, makeSpeech, makeTalker, makeToy, SPEECH, SPEECH_CASES, TOY_CASES } from './speed-projects.ts';
import {
  against,
  type Figure,
  median,
  megabytes,
  race,
  runForPeakMemory,
  runHarness,
  runNode,
  runTwiceAtOnce,
} from './speed-timing.ts';

const TOY = `The toy's ${TOY_CASES} cases`;

function* checksOn(folder: string, title: string, suite: string, options: readonly string[]): Generator<Figure> {
  const run =
    (...args: string[]) =>
    () =>
      runHarness(folder, ['run', ...args, ...options]);
  const seconds = race(3, {
    plain: run(suite),
    '`--strict`': run(suite, '--strict'),
    '`--coverage`': run(suite, '--coverage'),
    '`expect stack`': run(`${suite}-stack`),
  });
  for (const [check, time] of Object.entries(seconds).slice(1)) {
    yield { measure: `${title}, with ${check} against without`, result: against(time, seconds.plain) };
  }
}

export function* checks(folder: string): Generator<Figure> {
  makeToy(folder);
  yield* checksOn(folder, TOY, 'toy', []);
  makeSpeech(folder);
  yield* checksOn(folder, `${SPEECH_CASES} cases of speech on one worker`, 'speech', ['--jobs', '1']);
}

export function* trace(folder: string): Generator<Figure> {
  const exec = ['exec', packagePath('scripts', 'bench', 'lattice.asm'), '--duration', '59.001s'];
  const seconds = race(3, {
    plain: () => runHarness(folder, exec),
    traced: () => runHarness(folder, [...exec, '--trace-from', '59s']),
  });
  yield { measure: '`--trace-from 59s` against the same run untraced', result: against(seconds.traced, seconds.plain) };
}

export function* startUp(folder: string): Generator<Figure> {
  makeToy(folder);
  const bare = (): unknown => runNode(folder, ['-e', '0']);
  makeTalker(folder);
  for (const suite of ['talker', 'toy']) {
    const first = race(11, { bare, one: () => runHarness(folder, ['run', suite, '--case', 'case-0']) });
    const measure = `One case of the ${suite}, from source to verdict, against \`node -e 0\``;
    yield { measure, result: against(first.one, first.bare) };
  }

  const { samples, sampleRate } = spokenSound(folder);
  writeWav(join(folder, 'phrase.wav'), { samples: samples.subarray(0, 2 * sampleRate), sampleRate });
  for (const coder of ['celp', 'melp']) {
    runHarness(folder, ['encode', 'phrase.wav', '--coder', coder, '-o', `${coder}.qfm`]);
    const seconds = race(11, {
      bare,
      preview: () => runHarness(folder, ['preview', `${coder}.qfm`, '-o', `${coder}.wav`]),
    });
    const measure = `\`harness preview\` of two seconds of ${coder.toUpperCase()}, against \`node -e 0\``;
    yield { measure, result: against(seconds.preview, seconds.bare) };
  }
}

export function* workers(folder: string): Generator<Figure> {
  makeToy(folder);
  const toy = race(3, {
    one: () => runHarness(folder, ['run', 'toy', '--jobs', '1']),
    two: () => runHarness(folder, ['run', 'toy', '--jobs', '2']),
  });
  yield { measure: `${TOY}, \`--jobs 1\` against \`--jobs 2\``, result: against(toy.one, toy.two) };

  makeSentences(folder, 'small', 500);
  makeSentences(folder, 'large', 5000);
  const run = (suite: string, jobs: number): number => runForPeakMemory(folder, ['run', suite, '--jobs', `${jobs}`]);
  const [smallPeaks, largePeaks]: number[][] = [[], []];
  const seconds = race(3, {
    one: () => run('small', 1),
    two: () => smallPeaks.push(run('small', 2)),
    pair: () => runTwiceAtOnce(folder, ['run', 'small', '--jobs', '1']),
  });
  yield { measure: '500 sentences, `--jobs 1` against `--jobs 2`', result: against(seconds.one, seconds.two) };
  yield {
    measure: 'What the host gains from its second core: two such processes at once',
    result: `${((2 * seconds.one) / seconds.pair).toFixed(2)}× the work of one`,
  };

  const { large } = race(1, { large: () => largePeaks.push(run('large', 2)) });
  yield { measure: '5,000 sentences against 500, time', result: against(large, seconds.two) };
  const [less, more] = [median(smallPeaks), median(largePeaks)];
  yield {
    measure: '5,000 sentences against 500, peak memory',
    result: `${(more / less).toFixed(2)}× (${megabytes(more)} against ${megabytes(less)})`,
  };
}

export function* memory(folder: string): Generator<Figure> {
  const { samples, sampleRate } = spokenSound(folder);
  const long = Int16Array.from({ length: 600 * sampleRate }, (_, index) => samples[index % samples.length]);
  writeWav(join(folder, 'long.wav'), { samples: long, sampleRate });
  const encoding = runForPeakMemory(folder, ['encode', 'long.wav', '--coder', 'celp', '-o', 'long.qfm']);
  yield { measure: 'Encoding ten minutes of CELP, peak memory', result: megabytes(encoding) };

  writeWhole(
    join(folder, 'long.csv'),
    `name,firmware,duration\nlong,${packagePath('scripts', 'bench', 'sawtooth.asm')},6000s\n`,
  );
  for (const [verb, ...options] of [['Recording', '--update'], ['Checking']]) {
    const peak = runForPeakMemory(folder, ['run', 'long', ...options]);
    yield { measure: `${verb} a golden of 100 minutes, peak memory`, result: megabytes(peak) };
  }
}

/** Five seconds of speech. */
function spokenSound(folder: string): Pcm {
  runHarness(folder, ['preview', SPEECH, '-o', 'spoken.wav']);
  return readPcm(join(folder, 'spoken.wav'));
}
