/** What `harness inspect` says of a speech file or a firmware, as text and as JSON. */

import type { DeviceName } from '../../isa/devices.ts';
import { describePhrase } from '../../speech/phrase/describe.ts';
import { readSpeechFile, selectPhrases } from '../../speech/qfm/speech-file.ts';
import type { Problem } from '../../support/errors.ts';
import { plural } from '../../support/plural.ts';
import { formatColumns } from '../../toolchain/columns.ts';
import { extensionOf } from '../../toolchain/files/paths.ts';
import { loadFirmware } from '../../toolchain/index.ts';
import { TooBigError } from '../../toolchain/linker/demand.ts';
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
  if (SPEECH_EXTENSIONS.includes(extensionOf(file))) return inspectSpeech(file);
  try {
    return inspectFirmware(file, device);
  } catch (error) {
    // With other errors too, lines may be missing, and the sizes wrong.
    if (error instanceof TooBigError && error.problems.length === 1) return inspectTooBig(file, error);
    throw error;
  }
}

/** Nothing has an address, so in place of the map it lists what asks for room. */
function inspectTooBig(file: string, { demand, problems: [problem] }: TooBigError): Inspection {
  const { device, memory, unit, needed, room, sources } = demand;
  const rows = sources.flatMap(({ name, size, contents }) => [
    [name, String(size)],
    ...contents.map((part) => [`  ${part.name}`, '', String(part.size)]),
  ]);
  const totals = [['Needed', needed], ['Room', room], ...(needed > room ? [['Too many', needed - room]] : [])];
  const table = formatColumns(
    [[`In the ${memory}`, unit === 'words' ? 'Words' : 'Bytes'], ...rows, [], ...totals.map((row) => row.map(String))],
    'lrr',
  );
  return {
    text: [`${file}: firmware that does not fit the ${device}`, '', ...table].join('\n'),
    json: { version: JSON_VERSION, file, kind: 'firmware', fits: false, ...demand },
    warnings: [{ file: problem.file, line: problem.line, message: `warning: ${problem.message}` }],
  };
}

function inspectFirmware(file: string, wanted: DeviceName | undefined): Inspection {
  const firmware = loadFirmware(file, { device: wanted });
  const { device, segments, warnings } = firmware;
  return {
    text: [`${file}: firmware for the ${device}`, '', ...formatMap(firmware)].join('\n'),
    json: { version: JSON_VERSION, file, kind: 'firmware', fits: true, device, ...memoryUse(firmware), segments },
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
    text: [`${file}: ${plural(phrases.length, 'phrase')}`, '', ...table].join('\n'),
    json: { version: JSON_VERSION, file, kind: 'speech', seconds, words, phrases },
    warnings: [],
  };
}

function formatBitrate(bitrate: number | undefined): string {
  return bitrate ? `${Math.round(bitrate)} bit/s` : '-';
}
