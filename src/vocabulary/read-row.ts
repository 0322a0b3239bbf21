/** Reads the cells of one row. What a cell leaves open comes from the command's options. */
import { basename, dirname, resolve } from 'node:path';
import { InputError } from '../support/errors.ts';
import type { Problems } from '../support/problems.ts';
import { labelOf, parseLabel } from './labels.ts';
import {
  chooseCoding,
  type Defaults,
  parseBitrate,
  parseCoder,
  parseGain,
  parseNormalization,
  parseSwitch,
} from './options.ts';
import { TUNE_FILE, withoutExtension } from './recordings.ts';
import { type Cells, type Coding, type Row, type Source, TUNE_CODING } from './row.ts';
import { parseText, parseVoice } from './synthesiser.ts';
import type { Take } from './takes.ts';
import type { WrittenRow } from './vocabulary-file.ts';

export interface RowContext {
  defaults: Defaults;
  problems: Problems;
  takeOf(file: string): Take;
  onNote(note: string): void;
}

/** Nothing if the row has input errors, which all go to the context's `problems`. */
export function readRow(written: WrittenRow, context: RowContext): Row | undefined {
  const { cells, origin } = written;
  const { problems, defaults } = context;
  const before = problems.count;
  const reader = new CellReader(written, context);
  const isTune = TUNE_FILE.test(cells.file ?? '');
  const label = reader.read('label', parseLabel);
  const source = cells.file === undefined ? reader.spoken() : reader.recorded(cells.file, isTune);
  const normalize = reader.read('normalize', parseNormalization) ?? defaults.preparation.normalize;
  const preparation = {
    sampleRate: defaults.preparation.sampleRate,
    trim: reader.read('trim', parseSwitch) ?? defaults.preparation.trim,
    normalize: normalize === 'none' || isTune ? undefined : normalize,
    gain: reader.read('gain', parseGain) ?? defaults.preparation.gain,
  };
  const coding = isTune ? reader.tuneCoding() : reader.coding();
  if (!source || !coding || problems.count > before) return undefined;
  return {
    label: label ?? labelOf(reader.nameOf(source)),
    source,
    preparation,
    coding,
    isFree: !isTune && cells.coder === undefined && cells.bitrate === undefined,
    speaker: 'text' in source ? source.voice : (cells.voice?.toLowerCase() ?? resolve(dirname(source.file))),
    origin,
    cells,
  };
}

class CellReader {
  private readonly cells: Cells;

  constructor(
    private readonly row: WrittenRow,
    private readonly context: RowContext,
  ) {
    this.cells = row.cells;
  }

  read<T>(column: keyof Cells, parse: (text: string) => T): T | undefined {
    const text = this.cells[column];
    return text === undefined ? undefined : this.context.problems.attempt(() => parse(text), this.row.origin, column);
  }

  spoken(): Source | undefined {
    const { text, from, to } = this.cells;
    if (text === undefined) this.refuse('the row has neither a file nor a text');
    else if (from ?? to) this.refuse('"from" and "to" choose a part of a file, and the row has none');
    const [plain, voice = this.context.defaults.voice] = [this.read('text', parseText), this.read('voice', parseVoice)];
    return plain === undefined ? undefined : { text: plain, voice };
  }

  recorded(file: string, isTune: boolean): Source | undefined {
    return this.context.problems.attempt(() => {
      const take = this.context.takeOf(file);
      return { file, digest: take.digest, ...(!isTune && take.partBetween(this.cells.from, this.cells.to)) };
    }, this.row.origin);
  }

  coding(): Coding | undefined {
    const { defaults, problems, onNote } = this.context;
    const { origin } = this.row;
    const coder = this.cells.coder === undefined ? defaults.coding.coder : this.read('coder', parseCoder);
    // The command's bit rate was chosen for the command's coder.
    const inherited = coder === defaults.coding.coder ? defaults.coding.bitrate : undefined;
    const ceiling = this.read('bitrate', parseBitrate) ?? inherited;
    const choose = (): Coding | undefined => {
      if (coder === 'fm')
        throw new InputError({ file: this.cells.file, message: 'fm plays only MIDI files; name another coder' });
      const note = (text: string): void => onNote(`${origin.file}:${origin.line}: ${text}`);
      return coder && chooseCoding(coder, ceiling, defaults.preparation.sampleRate, note);
    };
    return problems.attempt(choose, origin);
  }

  /** The command's coder, bit rate and normalising are for the recordings beside it. */
  tuneCoding(): Coding {
    const { cells } = this;
    const misplaced = [
      ...(['from', 'to', 'bitrate'] as const).filter((column) => cells[column] !== undefined),
      ...((this.read('coder', parseCoder) ?? 'fm') === 'fm' ? [] : ['coder']),
      ...((this.read('normalize', parseNormalization) ?? 'none') === 'none' ? [] : ['normalize']),
    ];
    for (const column of misplaced)
      this.refuse(`${column}: a MIDI file is played whole by fm, at the level of its gain; leave this empty`);
    return TUNE_CODING;
  }

  nameOf(source: Source): string {
    if ('text' in source) return source.text;
    const { from } = this.cells;
    const isMarker = from !== undefined && this.context.takeOf(source.file).named(from).length > 0;
    return isMarker ? from : withoutExtension(basename(source.file));
  }

  private refuse(message: string): void {
    this.context.problems.add({ ...this.row.origin, message });
  }
}
