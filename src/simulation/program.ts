/** Puts a run's firmware and speech into the images of its ROMs. */
import type { Machine } from '../chip/index.ts';
import { DEVICES, type DeviceName } from '../isa/devices.ts';
import { buildPlayer, isPlayerName, loadPlayer, PLAYER_NAMES } from '../players/index.ts';
import { joinWords, type SpeechFile, selectPhrases, speechFromPhrases } from '../speech/qfm/speech-file.ts';
import { formatProblem, InputError } from '../support/errors.ts';
import { mapAll, type Problems, quote } from '../support/problems.ts';
import { didYouMean } from '../support/suggest.ts';
import { type Firmware, roomAt, speechOverflow } from '../toolchain/index.ts';
import { type PlacedPhrase, placeSpeech } from '../toolchain/linked-speech.ts';
import { findAddress, parsePlace } from '../toolchain/places.ts';
import type { BuildCache } from './build-cache.ts';
import { isBareName, type SimulationSettings } from './settings/settings.ts';

export interface Program {
  firmware: Firmware;
  device: DeviceName;
  rom: Uint32Array;
  dataRom?: Uint8Array;
  /** The speech that the run put into the ROMs. */
  loadedPhrases?: PlacedPhrase[];
  /** How long it should take, where that is known. */
  seconds?: number;
  warnings: string[];
  attach?(machine: Machine): void;
}

const DEFAULT_LOAD_AT = 'speech_data';
const PLAYER_ONLY = ['volume', 'speed', 'pitch'] as const;

function findFirmware({ firmware, device }: SimulationSettings, cache: BuildCache): Firmware {
  if (typeof firmware !== 'string') return firmware;
  if (isPlayerName(firmware)) return buildPlayer(firmware, device);
  if (!isBareName(firmware)) return cache.firmware(firmware, device);
  const advice = didYouMean(firmware, PLAYER_NAMES) || `; they are ${PLAYER_NAMES.join(', ')}`;
  throw new InputError(`${quote(firmware)} has no extension, and is no bundled player${advice}`);
}

function loadDataRom({ device, dataRom = new Uint8Array() }: Program, address: number, words: Uint16Array): Uint8Array {
  const free = Math.max(0, Math.floor((DEVICES[device].dataRomBytes - address) / 2));
  if (words.length > free) throw new InputError(speechOverflow(words.length, free, device));
  const image = new Uint8Array(Math.max(dataRom.length, address + 2 * words.length)).fill(0xff);
  image.set(dataRom);
  const view = new DataView(image.buffer);
  for (const [index, word] of words.entries()) view.setUint16(address + 2 * index, word);
  return image;
}

/** Speech is opaque here: the words go where `loadAt` says, and the firmware makes of them what it will. */
function withSpeech(program: Program, speech: SpeechFile[], settings: SimulationSettings): Program {
  const { firmware, device } = program;
  const { phrases, loadAt = DEFAULT_LOAD_AT } = settings;
  const parts = phrases ? [speechFromPhrases('', selectPhrases(speech, phrases))] : speech;
  const words = joinWords(parts.map((part) => part.words));
  if (settings.loadAt === undefined && !firmware.symbols.has(DEFAULT_LOAD_AT)) {
    throw new InputError(`the firmware has no symbol "${DEFAULT_LOAD_AT}"; say with load_at where the speech goes`);
  }
  const { memory, address } = findAddress(firmware, parsePlace(`${loadAt}`), ['rom', 'data-rom']);
  const loadedPhrases = placeSpeech(parts, { space: memory === 'data-rom' ? memory : 'rom', address });
  if (memory === 'data-rom') return { ...program, loadedPhrases, dataRom: loadDataRom(program, address, words) };

  const free = roomAt(firmware, address);
  if (words.length > free) throw new InputError(speechOverflow(words.length, free, device));
  const rom = program.rom.slice();
  rom.set(words, address);
  return { ...program, loadedPhrases, rom };
}

function loadOwn(program: Program, speech: SpeechFile[], settings: SimulationSettings, problems: Problems): Program {
  for (const column of PLAYER_ONLY.filter((name) => settings[name] !== undefined)) {
    problems.add({ message: `${column}: only a bundled player takes it; give your firmware a value with "set"` });
  }
  if (settings.oversample !== undefined && settings.sampleRate === undefined) {
    program.warnings.push('warning: oversample is checked only together with sample_rate');
  }
  if (speech.length > 0) return problems.attempt(() => withSpeech(program, speech, settings), {}, 'speech') ?? program;
  if (settings.phrases) problems.add({ message: 'phrase: there is no speech to take it from' });
  if (settings.loadAt !== undefined) problems.add({ message: 'load_at: there is no speech to load' });
  return program;
}

/** With faults in the speech it still gives the firmware, so that its symbols can be checked. */
export function loadProgram(settings: SimulationSettings, cache: BuildCache, problems: Problems): Program | undefined {
  const firmware = problems.attempt(() => findFirmware(settings, cache), {}, 'firmware');
  const readAll = (): SpeechFile[] =>
    mapAll(settings.speech ?? [], (source) => (typeof source === 'string' ? cache.speech(source) : source));
  const speech = problems.attempt(readAll, {}, 'speech');
  if (!firmware) return undefined;

  const warnings = firmware.warnings.map(formatProblem);
  const { rom, dataRom } = firmware;
  const bare: Program = { firmware, device: settings.device ?? firmware.device, rom, dataRom, warnings };
  if (!speech) return bare;

  const player = settings.firmware;
  if (typeof player !== 'string' || !isPlayerName(player)) return loadOwn(bare, speech, settings, problems);
  if ((settings.loadAt ?? DEFAULT_LOAD_AT) !== DEFAULT_LOAD_AT) {
    problems.add({ message: `load_at: a bundled player takes its speech at ${DEFAULT_LOAD_AT}; leave it empty` });
  }
  return problems.attempt(() => loadPlayer(player, speech, settings)) ?? bare;
}
