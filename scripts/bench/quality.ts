/**
 * Measures every coder on what leaves the emulated DAC, beside its peers, and prints Markdown tables.
 * `--coder NAME` picks one coder; `--speech field` and `--speech tuning` replace the evaluation set.
 */
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { decibels, energyOf } from '../../src/audio/sound.ts';
import { sum } from '../../src/audio/spectrum.ts';
import { stoi } from '../../src/audio/stoi.ts';
import { RAM_WORDS } from '../../src/isa/memory-map.ts';
import type { CoderName } from '../../src/speech/coder.ts';
import { encodePhrase } from '../../src/speech/phrase/codec.ts';
import { describePhrase } from '../../src/speech/phrase/describe.ts';
import { playOnFirmware, TALK_STACK_WORDS } from '../../src/testing/playback.ts';
import { type Clip, evaluationSpeech, fieldSpeech, tuningSpeech } from '../corpus.ts';
import { amr, codec2, IMA, LPC10, type Peer, runPeer, speex } from './quality-peers.ts';

interface Comparison {
  coder: CoderName;
  bitrate: number;
  peers: Peer[];
}

const COMPARISONS: Comparison[] = [
  { coder: 'melp', bitrate: 1200, peers: [codec2(1200)] },
  { coder: 'melp', bitrate: 2400, peers: [codec2(2400), codec2(3200)] },
  { coder: 'lpc', bitrate: 2000, peers: [LPC10] },
  { coder: 'celp', bitrate: 4800, peers: [amr(4750), speex(5950)] },
  { coder: 'celp', bitrate: 8000, peers: [speex(8000), amr(7950)] },
  { coder: 'celp', bitrate: 11000, peers: [speex(11000)] },
  { coder: 'adpcm', bitrate: 32000, peers: [IMA] },
  { coder: 'pcm', bitrate: 64000, peers: [] },
];

const SAMPLE_RATE = 8000;
const SPEECH: Record<string, () => Promise<Clip[]>> = {
  evaluation: evaluationSpeech,
  field: fieldSpeech,
  tuning: () => tuningSpeech({ seconds: 60 }),
};

interface Measurement {
  stoi: number;
  bitrate: number;
  /** Decibels above the input. */
  loudness: number;
  load: number;
  romWords: number;
  freeRamWords: number;
  encodingSeconds: number;
}

function score(original: Int16Array, played: Int16Array): Promise<number> {
  return stoi({ samples: original, sampleRate: SAMPLE_RATE }, { samples: played, sampleRate: SAMPLE_RATE });
}

async function measure({ coder, bitrate }: Comparison, { name, samples }: Clip): Promise<Measurement> {
  const before = process.cpuUsage();
  const words = await encodePhrase(samples, { coder, bitrate, sampleRate: SAMPLE_RATE });
  const { user, system } = process.cpuUsage(before);
  const playback = playOnFirmware(words, { anyLength: true });
  if (playback.stop !== 'halt' || playback.machine.diagnostics.length > 0) {
    throw new Error(
      `${name} did not play cleanly in ${coder}: ${playback.machine.diagnostics[0]?.code ?? playback.stop}`,
    );
  }
  return {
    stoi: await score(samples, playback.samples),
    bitrate: describePhrase(words)?.bitrate ?? Number.NaN,
    loudness: decibels(energyOf(playback.samples) / energyOf(samples)),
    load: playback.worstLoad,
    romWords: playback.romWords,
    freeRamWords: RAM_WORDS - playback.firmware.ramEnd / 2 - TALK_STACK_WORDS,
    encodingSeconds: (user + system) / 1e6,
  };
}

async function describePeer(peer: Peer, clips: readonly Clip[]): Promise<string> {
  const scores: number[] = [];
  for (const { samples } of clips) {
    const decoded = runPeer(peer, samples);
    if (decoded === undefined) return `${peer.name}: could not be run`;
    scores.push(await score(samples, decoded));
  }
  return `${peer.name}: ${mean(scores).toFixed(3)}`;
}

function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

function signed(value: number): string {
  const size = Math.abs(value).toFixed(1);
  return Number(size) === 0 ? size : `${value < 0 ? '−' : '+'}${size}`;
}

function printTable(header: readonly string[], rows: readonly (readonly string[])[]): void {
  const widths = header.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column].length)));
  for (const row of [header, widths.map((width) => '-'.repeat(width)), ...rows]) {
    console.log(`| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`);
  }
  console.log();
}

const { values: options } = parseArgs({
  options: { coder: { type: 'string' }, speech: { type: 'string', default: 'evaluation' } },
});
if (!Object.hasOwn(SPEECH, options.speech)) throw new Error(`--speech is one of ${Object.keys(SPEECH).join(', ')}`);
const clips = await SPEECH[options.speech]();
const seconds = sum(clips.map(({ samples }) => samples.length)) / SAMPLE_RATE;
const quality: string[][] = [];
const cost: string[][] = [];

for (const comparison of COMPARISONS.filter(({ coder }) => coder === (options.coder ?? coder))) {
  const measurements: Measurement[] = [];
  for (const clip of clips) measurements.push(await measure(comparison, clip));
  const all = (what: keyof Measurement): number[] => measurements.map((measurement) => measurement[what]);
  const peers: string[] = [];
  for (const peer of comparison.peers) peers.push(await describePeer(peer, clips));

  const name = `${comparison.coder.toUpperCase()} ${comparison.bitrate}`;
  quality.push([
    name,
    mean(all('stoi')).toFixed(3),
    peers.join('; '),
    Math.min(...all('stoi')).toFixed(3),
    `${signed(Math.min(...all('loudness')))} to ${signed(Math.max(...all('loudness')))}`,
  ]);
  cost.push([
    name,
    Math.max(...all('bitrate')).toFixed(0),
    `${measurements[0].romWords}`,
    `${measurements[0].freeRamWords}`,
    `${(100 * Math.max(...all('load'))).toFixed(0)}%`,
    `${(seconds / sum(all('encodingSeconds'))).toFixed(0)}×`,
  ]);
}

console.log(`${clips.length} recordings, ${seconds.toFixed(1)} s; ${cpus()[0]?.model}, Node ${process.version}\n`);
printTable(['Coder, bit/s', 'STOI', 'Peers', 'Worst file', 'Loudness, dB'], quality);
printTable(['Coder, bit/s', 'Highest bit/s', 'ROM words', 'RAM words free', 'Worst load', 'Encoding speed'], cost);
