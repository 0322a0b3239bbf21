import { DECODERS } from '../speech/coders.ts';
import {
  FORMAT_VERSION,
  formatVersionOf,
  type PhraseHeader,
  packPhrase,
  unpackPhrase,
} from '../speech/phrase/header.ts';
import { type SelectedPhrase, type SpeechFile, selectPhrases } from '../speech/qfm/speech-file.ts';
import { InputError } from '../support/errors.ts';
import { Problems } from '../support/problems.ts';
import { canPlay, type PlayerName } from './names.ts';
import { type PlayerSettings, voiceWord } from './settings.ts';

/** The phrases that a player is to speak, in order. */
export interface PlayList {
  /** Each phrase has exactly the words that its header counts, so the next one follows it directly. */
  phrases: { label: string; header: PhraseHeader; words: Uint16Array }[];
  sampleRate: number;
  warnings: string[];
}

const MAX_PROBLEMS = 5;
const RIFF = [0x5249, 0x4646];

export function makePlayList(player: PlayerName, speech: readonly SpeechFile[], settings: PlayerSettings): PlayList {
  if (speech.length === 0) throw new InputError(`the ${player} player needs speech to play; give it a .qfm file`);
  const problems = new Problems();
  const warnings: string[] = [];
  const phrases: PlayList['phrases'] = [];
  for (const phrase of selectPhrases(speech, settings.phrases)) {
    const { file, line, label } = phrase;
    const unpacked = unpackPhrase(phrase.words);
    if (unpacked === undefined) {
      problems.add({ file, line, message: describeForeign(phrase) });
      continue;
    }
    const { header, headerWords, stream } = unpacked;
    if (!canPlay(player, header.coder)) {
      const message = `"${label}" is ${header.coder} speech, which the ${player} player cannot decode; use the ${header.coder} or talk player`;
      problems.add({ file, line, message });
    }
    const surplus = phrase.words.length - headerWords - header.streamWords;
    if (surplus < 0) warnings.push(`${file}: "${label}" is truncated: ${-surplus} of its words are missing`);
    if (surplus > 0) warnings.push(`${file}: "${label}" has ${surplus} words after its end, which are not played`);
    phrases.push({ label, header, words: surplus === 0 ? phrase.words : packPhrase(header, stream) });
  }
  if (problems.count > 0) throw new InputError(problems.list.slice(0, MAX_PROBLEMS));
  const headers = phrases.map(({ header }) => header);
  warnings.push(...settingWarnings(headers, settings));
  return { phrases, sampleRate: settings.sampleRate ?? commonRate(headers), warnings };
}

function describeForeign({ label, words }: SelectedPhrase): string {
  if (RIFF.every((word, index) => words[index] === word))
    return 'it is a WAV file; make a .qfm of it with harness encode';
  const version = formatVersionOf(words);
  if (version === FORMAT_VERSION) return `the header of "${label}" is corrupt or cut short; encode the phrase again`;
  const newer = version !== undefined && version > FORMAT_VERSION ? ', or by a newer version of it' : '';
  return (
    `"${label}" is in no format that the bundled players know: it was not made by harness encode${newer}. ` +
    "Other speech data, such as TI's, plays only with the firmware that was written for it"
  );
}

function commonRate(headers: readonly PhraseHeader[]): number {
  const rates = [...new Set(headers.map(({ sampleRate }) => sampleRate))];
  if (rates.length === 1) return rates[0];
  throw new InputError(
    `the phrases are at ${rates.join(' and ')} Hz, and a WAV has one rate; play each rate by itself`,
  );
}

function settingWarnings(headers: readonly PhraseHeader[], { sampleRate, speed, pitch }: PlayerSettings): string[] {
  const warnings: string[] = [];
  const misplayed = headers.find(
    (header) => sampleRate !== undefined && Math.abs(sampleRate / header.sampleRate - 1) > 0.03,
  );
  if (misplayed) {
    warnings.push(
      `speech encoded at ${misplayed.sampleRate} Hz is played at ${sampleRate} Hz, which changes its speed and pitch`,
    );
  }
  const unaffected = headers.find(({ coder }) => !DECODERS[coder].profile.changesVoice);
  if (unaffected && [speed, pitch].some((factor) => voiceWord(factor) !== voiceWord(1))) {
    warnings.push(`speed and pitch apply to melp only; ${unaffected.coder} speech is played as it is`);
  }
  return warnings;
}
