import type { Machine } from '../chip/index.ts';
import { DEFAULT_DEVICE, type DeviceName } from '../isa/devices.ts';
import { DECODERS } from '../speech/coders.ts';
import { describePhrase } from '../speech/phrase/describe.ts';
import { joinWords, type SpeechFile, selectPhrases, speechFromPhrases } from '../speech/qfm/speech-file.ts';
import type { Firmware } from '../toolchain/index.ts';
import { type PlacedPhrase, placeSpeech } from '../toolchain/linked-speech.ts';
import { buildPlayer, symbolValue } from './build.ts';
import { checkCycles, dacRate } from './cycles.ts';
import type { PlayerName } from './names.ts';
import { dataRomBytes, overflowError, place } from './placement.ts';
import { makePlayList, type PlayList } from './play-list.ts';
import { REFILLED_PAGES, RefilledRom } from './refill.ts';
import { checkRanges, configurationWords, outputModeOf, type PlayerSettings } from './settings.ts';

/** A player with its speech and settings in place, ready for a `Machine`. */
export interface PlayerLoad {
  firmware: Firmware;
  /** The device asked for, unless `anyLength` needed one with a data ROM. */
  device: DeviceName;
  /** The firmware's ROM, with configuration and speech. */
  rom: Uint32Array;
  dataRom?: Uint8Array;
  loadedPhrases?: PlacedPhrase[];
  /** How long the speech should last. */
  seconds: number;
  /** DAC periods a second. */
  dacRate: number;
  warnings: string[];
  inputs: readonly string[];
  /** Call it before the machine runs. */
  attach(machine: Machine): void;
}

type Memory = Pick<PlayerLoad, 'firmware' | 'device' | 'rom' | 'dataRom' | 'loadedPhrases' | 'attach'>;

const REFILLED_DEVICE = 'C601';

/** Refuses, in words, whatever the player could not play properly. */
export function loadPlayer(
  player: PlayerName,
  speech: readonly SpeechFile[],
  settings: PlayerSettings = {},
): PlayerLoad {
  checkRanges(settings);
  const playList = makePlayList(player, speech, settings);
  const mode = outputModeOf(settings);
  checkCycles([...new Set(playList.phrases.map(({ header }) => header.coder))], mode);

  const hasTune = playList.phrases.some(({ header }) => header.coder === 'fm');
  const memory = loadSpeech(player === 'talk' && hasTune ? 'talk_fm' : player, playList, settings);
  const configuration = { ...configurationWords(settings), config_data_rom: memory.dataRom ? 1 : 0 };
  for (const [label, value] of Object.entries(configuration)) memory.rom[symbolValue(memory.firmware, label)] = value;

  const rate = dacRate(playList.sampleRate, mode);
  const seconds = (outputSamples(playList, settings) * mode.oversample) / rate;
  return { ...memory, seconds, dacRate: rate, warnings: playList.warnings, inputs: memory.firmware.inputs };
}

/** The smallest player that has a decoder for each of the phrases. */
export function playerFor(speech: readonly SpeechFile[], labels?: readonly string[]): PlayerName {
  const coders = new Set(selectPhrases(speech, labels).map(({ words }) => describePhrase(words)?.coder));
  const [first] = coders;
  return coders.size === 1 && first !== undefined ? first : 'talk';
}

function outputSamples({ phrases }: PlayList, { speed = 1 }: PlayerSettings): number {
  return phrases.reduce(
    (sum, { header }) => sum + header.samples / (DECODERS[header.coder].profile.changesVoice ? speed : 1),
    0,
  );
}

function loadSpeech(player: PlayerName, playList: PlayList, settings: PlayerSettings): Memory {
  const { device = DEFAULT_DEVICE, anyLength = false } = settings;
  const phrases = playList.phrases.map(({ words }) => words);
  const placement = place(phrases, player, device);
  if (placement === undefined) {
    if (anyLength) return loadEndlessly(player, joinWords(phrases));
    throw overflowError(phrases, player, device);
  }
  const firmware = buildPlayer(player, device);
  const rom = firmware.rom.slice();
  const address = symbolValue(firmware, 'speech_data');
  rom.set(placement.programRom, address);
  const dataRom = placement.dataRom.length > 0 ? dataRomBytes(placement.dataRom) : undefined;
  const part = (from: number, to?: number): SpeechFile[] => [speechFromPhrases('', playList.phrases.slice(from, to))];
  const loadedPhrases = [
    ...placeSpeech(part(0, placement.inDataRom), { space: 'data-rom', address: 0 }),
    ...placeSpeech(part(placement.inDataRom), { space: 'rom', address }),
  ];
  return { firmware, device, rom, dataRom, loadedPhrases, attach() {} };
}

function loadEndlessly(player: PlayerName, speech: Uint16Array): Memory {
  const firmware = buildPlayer(player, REFILLED_DEVICE, { TALK_DATA_ROM_PAGES: REFILLED_PAGES });
  const dataRom = new RefilledRom(speech, firmware);
  return {
    firmware,
    device: REFILLED_DEVICE,
    rom: firmware.rom.slice(),
    dataRom: dataRom.bytes,
    attach: (machine) => dataRom.attach(machine),
  };
}
