/** Makes rows of whatever a command was given: vocabulary files, recordings, folders, patterns and text. */
import { basename, dirname, resolve } from 'node:path';
import { InputError } from '../support/errors.ts';
import { type Origin, type Problems, quote } from '../support/problems.ts';
import { type Claim, labelOf, labelsFor, parseLabel } from './labels.ts';
import {
  chooseCoding,
  type Defaults,
  type EncodingOptions,
  parseBitrate,
  parseCoder,
  parseGain,
  parseNormalization,
  parseSwitch,
  readDefaults,
} from './options.ts';
import { type FoundFile, findRecordings, labelFileOf, VOCABULARY_FILE, withoutExtension } from './recordings.ts';
import type { Cells, Row, Source } from './row.ts';
import { parseText, parseVoice } from './synthesiser.ts';
import { type Part, Take } from './takes.ts';
import { portablePath, readVocabularyFile, type WrittenRow } from './vocabulary-file.ts';

/** The label that an earlier output gave to a recording, or to a part of one. */
export type EarlierLabel = (file: string, from?: number) => string | undefined;

/** A recording, or a part of one, that has no label yet. */
interface Unlabelled extends WrittenRow {
  claim: Claim;
}

export class RowReader {
  private readonly defaults: Defaults;
  private readonly takes = new Map<string, Take>();

  /** Input errors go to `problems`, and their rows are left out. */
  constructor(
    private readonly options: EncodingOptions,
    private readonly problems: Problems,
    private readonly onNote: (note: string) => void,
    private readonly earlierLabel: EarlierLabel = () => undefined,
  ) {
    this.defaults = readDefaults(options, onNote);
  }

  readPaths(paths: readonly string[]): Row[] {
    const written = paths.flatMap(
      (path): (WrittenRow | Unlabelled)[] =>
        this.problems.attempt(() =>
          VOCABULARY_FILE.test(path) ? readVocabularyFile(path, this.problems) : this.recordingsAt(path),
        ) ?? [],
    );
    this.giveLabels(written.filter((row) => 'claim' in row));
    const rows = written.map((row) => this.readRow(row));
    this.checkLabels(written.map(({ cells, origin }, index) => ({ label: rows[index]?.label ?? cells.label, origin })));
    return rows.filter((row) => row !== undefined);
  }

  readText(text: string): Row[] {
    const row = this.readRow({ cells: { text }, origin: {} });
    return row ? [row] : [];
  }

  private takeOf(file: string): Take {
    const take = this.takes.get(file) ?? new Take(file);
    this.takes.set(file, take);
    return take;
  }

  private recordingsAt(path: string): Unlabelled[] {
    const found = findRecordings(path, this.onNote);
    if (!this.options.split) return found.map((each) => this.whole(each));
    if (found.every(({ file }) => this.takeOf(file).markers.length === 0)) {
      const advice = `add cue markers, or export Audacity's labels as ${labelFileOf(found[0].file)}`;
      throw new InputError({ file: path, message: `--split found no markers; ${advice}` });
    }
    return found.flatMap((each) => (this.takeOf(each.file).markers.length > 0 ? this.parts(each) : this.whole(each)));
  }

  private whole({ file, name, isLinked }: FoundFile): Unlabelled {
    const claim = {
      name: withoutExtension(name.replaceAll('\\', '/')),
      path: portablePath('.', file),
      earlier: this.earlierLabel(file),
      isPreferred: /\.wav$/i.test(file) && !isLinked,
    };
    return { cells: { file }, origin: {}, claim };
  }

  private parts({ file, name: fileName }: FoundFile): Unlabelled[] {
    const take = this.takeOf(file);
    return take.markers.map((marker, index) => {
      const { from, to }: Part = take.partAt(marker);
      const isNamed = marker.name !== '' && take.named(marker.name).length === 1;
      const times = { from: `${from}s`, to: to === undefined ? undefined : `${to}s` };
      const claim = {
        name: marker.name || `${withoutExtension(fileName)} ${index + 1}`,
        path: `${portablePath('.', file)} ${from}`,
        earlier: this.earlierLabel(file, from),
      };
      return { cells: { file, ...(isNamed ? { from: marker.name } : times) }, origin: {}, claim };
    });
  }

  private giveLabels(rows: Unlabelled[]): void {
    for (const [index, label] of labelsFor(rows.map(({ claim }) => claim)).entries()) {
      const { cells, claim } = rows[index];
      cells.label = label;
      const wanted = labelOf(claim.name);
      if (label === wanted || label === claim.earlier) continue;
      this.onNote(`${cells.file}: another name gives the label ${wanted} too, so this is ${label}; rename one`);
    }
  }

  private checkLabels(rows: { label?: string; origin: Origin }[]): void {
    const firstUse = new Map<string, Origin>();
    for (const { label, origin } of rows) {
      if (label === undefined) continue;
      const earlier = firstUse.get(label.toLowerCase());
      if (!earlier) firstUse.set(label.toLowerCase(), origin);
      const other = earlier?.file === origin.file ? `on line ${earlier?.line}` : `in ${earlier?.file ?? 'a folder'}`;
      if (earlier)
        this.problems.add({
          ...origin,
          message: `the label ${quote(label)} is already used ${other}; give one another`,
        });
    }
  }

  private readRow({ cells, origin }: WrittenRow): Row | undefined {
    const { problems, defaults } = this;
    const before = problems.count;
    const read = <T>(column: keyof Cells, parse: (text: string) => T): T | undefined => {
      const text = cells[column];
      return text === undefined ? undefined : problems.attempt(() => parse(text), origin, column);
    };
    const label = read('label', parseLabel);
    const source =
      cells.file === undefined
        ? this.spoken(cells, origin, read)
        : problems.attempt(() => this.recorded(cells), origin);
    const normalize = read('normalize', parseNormalization) ?? defaults.preparation.normalize;
    const preparation = {
      sampleRate: defaults.preparation.sampleRate,
      trim: read('trim', parseSwitch) ?? defaults.preparation.trim,
      normalize: normalize === 'none' ? undefined : normalize,
      gain: read('gain', parseGain) ?? defaults.preparation.gain,
    };
    const coder = cells.coder === undefined ? defaults.coding.coder : read('coder', parseCoder);
    // The command's bit rate was chosen for the command's coder.
    const ceiling =
      read('bitrate', parseBitrate) ?? (coder === defaults.coding.coder ? defaults.coding.bitrate : undefined);
    const note = (text: string): void => this.onNote(`${origin.file}:${origin.line}: ${text}`);
    const coding = coder && problems.attempt(() => chooseCoding(coder, ceiling, preparation.sampleRate, note), origin);
    if (!source || !coding || problems.count > before) return undefined;
    return {
      label: label ?? labelOf(this.nameOf(source, cells)),
      source,
      preparation,
      coding,
      isFree: cells.coder === undefined && cells.bitrate === undefined,
      speaker: 'text' in source ? source.voice : (cells.voice?.toLowerCase() ?? resolve(dirname(source.file))),
      origin,
      cells,
    };
  }

  private nameOf(source: Source, { from }: Cells): string {
    if ('text' in source) return source.text;
    const isMarker = from !== undefined && this.takeOf(source.file).named(from).length > 0;
    return isMarker ? from : withoutExtension(basename(source.file));
  }

  private recorded({ file = '', from, to }: Cells): Source {
    const take = this.takeOf(file);
    return { file, digest: take.digest, ...take.partBetween(from, to) };
  }

  private spoken(
    cells: Cells,
    origin: Origin,
    read: (column: keyof Cells, parse: (text: string) => string) => string | undefined,
  ): Source | undefined {
    const refuse = (message: string): void => this.problems.add({ ...origin, message });
    if (cells.text === undefined) refuse('the row has neither a file nor a text');
    else if (cells.from ?? cells.to) refuse('"from" and "to" choose a part of a file, and the row has none');
    const [text, voice = this.defaults.voice] = [read('text', parseText), read('voice', parseVoice)];
    return text === undefined ? undefined : { text, voice };
  }
}
