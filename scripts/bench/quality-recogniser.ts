/** Has a speech recogniser name isolated words. Needs Debian's pocketsphinx and pocketsphinx-en-us. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { resample } from '../../src/audio/resample.ts';
import { toPcm } from '../../src/audio/sound.ts';
import { noiseSource } from '../../src/testing/sounds.ts';

const MODEL = '/usr/share/pocketsphinx/model/en-us';
const MODEL_RATE = 16_000;
/** The model expects a pause on either side of a word, and has never met digital silence. */
const PAUSE_SAMPLES = 0.15 * MODEL_RATE;
const HISS = 0.001;
/** It also expects sound above 4 kHz, where a mirror image of the spectrum is put at this amplitude. */
const MIRROR = 0.1;

export interface Utterance {
  text: string;
  /** At 8 kHz. */
  samples: Int16Array;
}

/** Each word's usual pronunciation, by which homophones such as "I" and "eye" count as one word. */
function pronunciations(texts: ReadonlySet<string>): Map<string, string> {
  const entries = readFileSync(`${MODEL}/cmudict-en-us.dict`, 'utf8').matchAll(/^(\S+) (.*)$/gm);
  const dictionary = new Map([...entries].map(([, word, phones]) => [word, phones]));
  return new Map(
    [...texts].map((text) => {
      // The dictionary writes the name of a letter with a full stop.
      const phones = dictionary.get(text.length === 1 ? `${text}.` : text);
      if (phones === undefined) throw new Error(`the recogniser does not know the word "${text}"`);
      return [text, phones];
    }),
  );
}

async function forModel(samples: Int16Array): Promise<Int16Array> {
  const word = (await resample({ samples, sampleRate: 8000 }, MODEL_RATE)).samples;
  const noise = noiseSource(1);
  const padded = new Float32Array(word.length + 2 * PAUSE_SAMPLES);
  padded.set(word, PAUSE_SAMPLES);
  const filled = padded.map((sample, n) => sample * (n % 2 === 0 ? 1 - MIRROR : 1 + MIRROR) + HISS * noise());
  return toPcm({ samples: filled, sampleRate: MODEL_RATE }).samples;
}

/** For each utterance, whether it was mistaken. The recogniser chooses among all of `vocabulary`. */
export async function recognitionErrors(
  utterances: readonly Utterance[],
  vocabulary: ReadonlySet<string>,
): Promise<boolean[]> {
  const phonesOf = pronunciations(vocabulary);
  const folder = mkdtempSync(join(tmpdir(), 'recogniser-'));
  const write = (name: string, data: string | Int16Array): void => writeFileSync(join(folder, name), data);
  try {
    for (const [index, { samples }] of utterances.entries()) write(`${index}.raw`, await forModel(samples));
    write('list', `${[...utterances.keys()].join('\n')}\n`);
    write('dictionary', [...phonesOf].map((entry) => `${entry.join(' ')}\n`).join(''));
    write('grammar', `#JSGF V1.0;\ngrammar words;\npublic <word> = ${[...phonesOf.keys()].join(' | ')};\n`);
    const options =
      `-hmm ${MODEL}/en-us -dict dictionary -jsgf grammar -ctl list -hyp heard -adcin yes -cepdir . -cepext .raw ` +
      '-remove_silence no -remove_noise no -bestpath no';
    execFileSync('pocketsphinx_batch', options.split(' '), { cwd: folder, stdio: 'ignore' });
    const lines = readFileSync(join(folder, 'heard'), 'utf8').matchAll(/^(\S*) ?\((\d+) /gm);
    const heard = new Map([...lines].map(([, word, index]) => [Number(index), word]));
    return utterances.map(({ text }, index) => phonesOf.get(heard.get(index) ?? '') !== phonesOf.get(text));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
