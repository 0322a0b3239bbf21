/**
 * Measures every coder beside its peers, and prints the tables of docs/speech-quality.md. `--coder` and `--bitrate`
 * pick rows. `--speech` is `words`, `sentences`, or `tuning`, which is the only speech that may guide a change.
 */
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { clarity } from '../../src/audio/clarity.ts';
import { countHoles } from '../../src/audio/holes.ts';
import { resample } from '../../src/audio/resample.ts';
import { decibels, energyOf, type Sound, toSound } from '../../src/audio/sound.ts';
import { sum } from '../../src/audio/spectrum.ts';
import { STOI_RATE, stoi } from '../../src/audio/stoi.ts';
import type { CoderName } from '../../src/speech/coder.ts';
import { vocoderObjection } from '../../src/speech/suitability.ts';
import { type Clip, evaluationSpeech, fieldSpeech, tuningSpeech } from '../corpus.ts';
import { englishWords, evaluationWords, tuningWords } from '../corpus-words.ts';
import { countBlips, isClipped, shimmerOf } from './quality-artefacts.ts';
import { type Codec, type Coded, type Cost, ours, SAMPLE_RATE, theirs, UNCODED } from './quality-codecs.ts';
import { amr, codec2, IMA, LPC10, opus, type Peer, speex } from './quality-peers.ts';
import { recognitionErrors } from './quality-recogniser.ts';

interface Comparison {
  coder: CoderName;
  bitrate: number;
  peers: Peer[];
  /** The highest rates are measured on sentences only, to save time. */
  onWords?: boolean;
}

const COMPARISONS: Comparison[] = [
  { coder: 'melp', bitrate: 1200, peers: [codec2(1200)], onWords: true },
  { coder: 'lpc', bitrate: 2000, peers: [LPC10], onWords: true },
  { coder: 'melp', bitrate: 2400, peers: [codec2(2400)], onWords: true },
  { coder: 'melp', bitrate: 3500, peers: [codec2(3200)], onWords: true },
  { coder: 'celp', bitrate: 3700, peers: [], onWords: true },
  { coder: 'celp', bitrate: 4800, peers: [amr(4750), speex(5950), opus(6000)], onWords: true },
  { coder: 'celp', bitrate: 8000, peers: [opus(8000)], onWords: true },
  { coder: 'celp', bitrate: 11000, peers: [speex(11000)] },
  { coder: 'adpcm', bitrate: 32000, peers: [IMA] },
  { coder: 'pcm', bitrate: 64000, peers: [] },
];

/** Standard errors on either side for 95% confidence. */
const CONFIDENCE = 1.96;

const mean = (values: readonly number[]): number => sum(values) / values.length;
const secondsIn = (clips: readonly Clip[]): number => sum(clips.map(({ samples }) => samples.length)) / SAMPLE_RATE;
const soundsOf = ({ original, heard }: Coded): [Sound, Sound] => [
  toSound({ samples: original, sampleRate: SAMPLE_RATE }),
  toSound({ samples: heard, sampleRate: SAMPLE_RATE }),
];

async function inTurn<From, To>(items: readonly From[], work: (item: From) => Promise<To>): Promise<To[]> {
  const results: To[] = [];
  for (const item of items) results.push(await work(item));
  return results;
}

function signed(value: number, digits: number): string {
  const size = Math.abs(value).toFixed(digits);
  return Number(size) === 0 ? size : `${value < 0 ? '−' : '+'}${size}`;
}

/** Row by row, as a table takes minutes. */
function printRow(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

function printHeader(caption: string, ...titles: string[]): void {
  console.log(`\n${caption}\n`);
  printRow('Coder, bit/s', ...titles);
  console.log(`${'|---'.repeat(titles.length + 1)}|`);
}

async function spectralCells(coded: readonly Coded[]): Promise<string[]> {
  const counts = coded.map((one) => countHoles(...soundsOf(one)));
  const share = sum(counts.map(({ holes }) => holes)) / sum(counts.map(({ vowels }) => vowels));
  const scores = await inTurn(coded, async (one) => (await clarity(...soundsOf(one))) ?? 0);
  return [`${(100 * share).toFixed(1)}%`, mean(scores).toFixed(3)];
}

/** Resampling is much of the work, and every codec has the same originals. */
const resampled = new WeakMap<Int16Array, Sound>();

async function meanStoi(coded: readonly Coded[]): Promise<string> {
  const scores = await inTurn(coded, async (one) => {
    const [original, heard] = soundsOf(one);
    const reference = resampled.get(one.original) ?? (await resample(original, STOI_RATE));
    resampled.set(one.original, reference);
    return stoi(reference, heard);
  });
  return mean(scores.filter(Number.isFinite)).toFixed(3);
}

const blipsIn = (coded: readonly Coded[]): number => sum(coded.map(({ heard }) => countBlips(heard)));
const clippedIn = (coded: readonly Coded[]): number => coded.filter(({ heard }) => isClipped(heard)).length;

/** The 95% confidence interval of a total. The takes of one recording tend to fail together, so they count as one. */
function interval(byRecording: readonly number[]): string {
  const average = mean(byRecording);
  return `± ${(CONFIDENCE * Math.sqrt(sum(byRecording.map((count) => (count - average) ** 2)))).toFixed(0)}`;
}

async function printWords(codecs: readonly Codec[]): Promise<void> {
  const recordings = englishWords();
  const takes = recordings.flat();
  const vocabulary = new Set(takes.map(({ text }) => text));
  // What the recogniser mistakes even uncoded says nothing of a coder.
  const mistaken = await recognitionErrors(takes, vocabulary);
  const english = takes.filter((_, index) => !mistaken[index]);
  const groups = recordings
    .map((group) => group.filter((take) => english.includes(take)))
    .filter(({ length }) => length > 0);
  const words = [...english, ...evaluationWords()];
  const objections = words.filter(({ samples }) => vocoderObjection(samples, SAMPLE_RATE)).length;
  printHeader(
    `${words.length} words, ${secondsIn(words).toFixed(0)} s, of which ${objections} draw the warning against vocoders. ` +
      `The recogniser hears the ${english.length} of ${takes.length} English takes that it gets right uncoded.`,
    ...['Errors', 'Against ours', 'Holes', 'Clarity', 'Clipped', 'Blips', 'Shimmer, dB'],
  );
  let ourErrors: number[] = [];
  for (const codec of [UNCODED, ...codecs]) {
    const coded = await inTurn(words, codec.code);
    const utterances = english.map(({ text }, index) => ({ text, samples: coded[index].heard }));
    const wrong = await recognitionErrors(utterances, vocabulary);
    const errors = groups.map(({ length }) => wrong.splice(0, length).filter(Boolean).length);
    const isPeer = codec !== UNCODED && coded[0].cost === undefined;
    if (!isPeer) ourErrors = errors;
    const excess = errors.map((count, group) => count - ourErrors[group]);
    const counts = [
      `${sum(errors)} ${interval(errors)}`,
      isPeer ? `${signed(sum(excess), 0)} ${interval(excess)}` : '',
    ];
    const shimmer = mean(coded.flatMap(({ original, heard }) => shimmerOf(original, heard))).toFixed(2);
    printRow(codec.name, ...counts, ...(await spectralCells(coded)), clippedIn(coded), blipsIn(coded), shimmer);
  }
}

function costCells(costs: readonly Cost[], seconds: number): (string | number)[] {
  const all = (what: keyof Cost): number[] => costs.map((cost) => cost[what]);
  const speed = seconds / sum(all('encodingSeconds'));
  const load = 100 * Math.max(...all('load'));
  const { romWords, freeRamWords } = costs[0];
  return [
    Math.max(...all('bitrate')).toFixed(0),
    romWords,
    freeRamWords,
    `${load.toFixed(0)}%`,
    `${speed.toFixed(0)}×`,
  ];
}

async function printSets(codecs: readonly Codec[], sets: Record<string, Clip[]>): Promise<void> {
  const sizes = Object.entries(sets).map(
    ([name, clips]) => `${name}: ${clips.length} recordings, ${secondsIn(clips).toFixed(0)} s`,
  );
  const stoiTitles = Object.keys(sets).map((name) => `STOI, ${name}`);
  printHeader(sizes.join('; '), ...stoiTitles, 'Holes', 'Clarity', 'Clipped', 'Blips', 'Loudness, dB');
  const costRows: (string | number)[][] = [];
  for (const codec of codecs) {
    const bySet = await inTurn(Object.values(sets), (clips) => inTurn(clips, codec.code));
    const coded = bySet.flat();
    const gains = coded.map(({ original, heard }) => decibels(energyOf(heard) / energyOf(original)));
    const loudness = `${signed(Math.min(...gains), 1)} to ${signed(Math.max(...gains), 1)}`;
    const scores = [...(await inTurn(bySet, meanStoi)), ...(await spectralCells(coded))];
    printRow(codec.name, ...scores, clippedIn(coded), blipsIn(coded), loudness);
    const costs = coded.flatMap(({ cost }) => cost ?? []);
    if (costs.length > 0) costRows.push([codec.name, ...costCells(costs, secondsIn(Object.values(sets).flat()))]);
  }
  printHeader('Size and time', 'Highest bit/s', 'ROM words', 'RAM words free', 'Worst load', 'Encoding speed');
  for (const row of costRows) printRow(...row);
}

const { values: options } = parseArgs({
  options: { coder: { type: 'string' }, bitrate: { type: 'string' }, speech: { type: 'string' } },
});
const chosen = COMPARISONS.filter(
  ({ coder, bitrate }) => coder === (options.coder ?? coder) && bitrate === Number(options.bitrate ?? bitrate),
);
const clean = await evaluationSpeech();
const codecsOf = (comparisons: readonly Comparison[]): Codec[] =>
  comparisons.flatMap(({ coder, bitrate, peers }) => [
    ours(coder, bitrate),
    ...peers.map((peer) => theirs(peer, clean[0])),
  ]);
const TABLES: Record<string, () => Promise<void>> = {
  words: () => printWords(codecsOf(chosen.filter(({ onWords }) => onWords))),
  sentences: async () => printSets(codecsOf(chosen), { clean, field: await fieldSpeech() }),
  tuning: async () =>
    printSets(codecsOf(chosen), { words: tuningWords(), sentences: await tuningSpeech({ seconds: 60 }) }),
};
const wanted = options.speech === undefined ? ['words', 'sentences'] : [options.speech];
if (chosen.length === 0)
  throw new Error(
    `the coders measured are ${COMPARISONS.map(({ coder, bitrate }) => `${coder} ${bitrate}`).join(', ')}`,
  );
if (!Object.hasOwn(TABLES, wanted[0])) throw new Error(`--speech is one of ${Object.keys(TABLES).join(', ')}`);

console.log(`${cpus()[0]?.model}, Node ${process.version}`);
for (const name of wanted) await TABLES[name]();
