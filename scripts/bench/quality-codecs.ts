/** Our coders and their peers behind one interface. Ours are heard at the emulated DAC. */
import { measureIntelligibility } from '../../src/audio/stoi.ts';
import { RAM_WORDS } from '../../src/isa/memory-map.ts';
import type { CoderName } from '../../src/speech/coder.ts';
import { encodePhrase } from '../../src/speech/phrase/codec.ts';
import { describePhrase } from '../../src/speech/phrase/describe.ts';
import { playOnFirmware, TALK_STACK_WORDS } from '../../src/testing/playback.ts';
import { type Clip, cachedClip } from '../corpus.ts';
import { type Peer, runPeer } from './quality-peers.ts';

export const SAMPLE_RATE = 8000;
/** Silence that follows a clip into a peer, so that its delay cuts nothing off. */
const FLUSH_SAMPLES = 480;

export interface Cost {
  bitrate: number;
  load: number;
  romWords: number;
  freeRamWords: number;
  encodingSeconds: number;
}

export interface Coded {
  original: Int16Array;
  /** As long as the original, and in step with it. */
  heard: Int16Array;
  /** Only ours have one. */
  cost?: Cost;
}

export interface Codec {
  name: string;
  code(clip: Clip): Promise<Coded>;
}

export const UNCODED: Codec = { name: 'Uncoded', code: async ({ samples }) => ({ original: samples, heard: samples }) };

export function ours(coder: CoderName, bitrate: number): Codec {
  const code = async ({ name, samples }: Clip): Promise<Coded> => {
    const before = process.cpuUsage();
    const words = await encodePhrase(samples, { coder, bitrate, sampleRate: SAMPLE_RATE });
    const { user, system } = process.cpuUsage(before);
    const playback = playOnFirmware(words, { anyLength: true });
    const [finding] = playback.machine.diagnostics;
    if (playback.stop !== 'halt' || finding) {
      throw new Error(`${name} did not play cleanly in ${coder}: ${finding?.code ?? playback.stop}`);
    }
    const cost = {
      bitrate: describePhrase(words)?.bitrate ?? Number.NaN,
      load: playback.worstLoad,
      romWords: playback.romWords,
      freeRamWords: RAM_WORDS - playback.firmware.ramEnd / 2 - TALK_STACK_WORDS,
      encodingSeconds: (user + system) / 1e6,
    };
    return { original: samples, heard: playback.samples.slice(0, samples.length), cost };
  };
  return { name: `**${coder.toUpperCase()} ${bitrate}**`, code };
}

/** A word is too short to show a peer's delay, so that is measured once, on `sentence`. */
export function theirs(peer: Peer, sentence: Clip): Codec {
  const run = ({ name, samples }: Clip): Int16Array => {
    const flushed = new Int16Array(samples.length + FLUSH_SAMPLES);
    flushed.set(samples);
    return cachedClip(`${name} by ${peer.name}`, SAMPLE_RATE, () => runPeer(peer, flushed)).samples;
  };
  const measureDelay = async (): Promise<number> => {
    const [original, heard] = [sentence.samples, run(sentence)].map((samples) => ({
      samples,
      sampleRate: SAMPLE_RATE,
    }));
    return Math.round((await measureIntelligibility(original, heard)).delay * SAMPLE_RATE);
  };
  let delay: number | undefined;
  const code = async (clip: Clip): Promise<Coded> => {
    delay ??= await measureDelay();
    const [output, shift] = [run(clip), delay];
    return { original: clip.samples, heard: clip.samples.map((_, n) => output[n + shift] ?? 0) };
  };
  return { name: peer.name, code };
}
