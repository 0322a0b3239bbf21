/** What `harness inspect` says of a speech file or a firmware, as text and as JSON. */
import type { DeviceName } from '../../isa/devices.ts';
import { describePhrase } from '../../speech/phrase/describe.ts';
import { readSpeechFile, selectPhrases } from '../../speech/qfm/speech-file.ts';
import type { Problem } from '../../support/errors.ts';
import { formatColumns } from '../../toolchain/columns.ts';
import { extensionOf } from '../../toolchain/files/paths.ts';
import { loadFirmware } from '../../toolchain/index.ts';
import { formatMap, memoryUse } from '../../toolchain/memory-use.ts';

export interface Inspection {
  text: string;
  json: object;
  warnings: readonly Problem[];
}

const JSON_VERSION = 1;
const SPEECH_EXTENSIONS = ['.qfm', '.raw'];
const WORD_BITS = 16;

export function inspectFile(file: string, device?: DeviceName): Inspection {
  return SPEECH_EXTENSIONS.includes(extensionOf(file)) ? inspectSpeech(file) : inspectFirmware(file, device);
}

function inspectFirmware(file: string, wanted: DeviceName | undefined): Inspection {
  const firmware = loadFirmware(file, { device: wanted });
  const { device, segments, warnings } = firmware;
  return {
    text: [`${file}: firmware for the ${device}`, '', ...formatMap(firmware)].join('\n'),
    json: { version: JSON_VERSION, file, kind: 'firmware', device, ...memoryUse(firmware), segments },
    warnings,
  };
}

function inspectSpeech(file: string): Inspection {
  const speech = readSpeechFile(file);
  const phrases = speech.phrases.map(({ label, words }) => ({ label, ...describePhrase(words), words: words.length }));
  const rows = phrases.map(({ label, coder, sampleRate, seconds, words, bitrate, truncated }) =>
    coder === undefined
      ? [label, '-', '-', '-', String(words), '-', 'in no format of ours']
      : [
          label,
          coder,
          `${sampleRate} Hz`,
          `${seconds?.toFixed(2)} s`,
          String(words),
          formatBitrate(bitrate),
          truncated ? 'cut short' : '',
        ],
  );
  // Two labels on one phrase count once.
  const known = selectPhrases([speech]).flatMap(({ words }) => describePhrase(words) ?? []);
  const seconds = known.reduce((sum, phrase) => sum + phrase.seconds, 0);
  const bitrate = seconds > 0 ? (known.reduce((sum, { words }) => sum + words, 0) * WORD_BITS) / seconds : undefined;
  const words = speech.words.length;
  const total = [
    'Total',
    '',
    '',
    known.length > 0 ? `${seconds.toFixed(2)} s` : '-',
    String(words),
    formatBitrate(bitrate),
  ];
  const table = formatColumns(
    [['Phrase', 'Coder', 'Sample rate', 'Length', 'Words', 'Bit rate'], ...rows, total],
    'llrrrrl',
  );
  return {
    text: [`${file}: ${phrases.length} ${phrases.length === 1 ? 'phrase' : 'phrases'}`, '', ...table].join('\n'),
    json: { version: JSON_VERSION, file, kind: 'speech', seconds, words, phrases },
    warnings: [],
  };
}

function formatBitrate(bitrate: number | undefined): string {
  return bitrate ? `${Math.round(bitrate)} bit/s` : '-';
}
