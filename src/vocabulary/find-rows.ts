/** Makes rows of whatever a command was given: vocabulary files, recordings, folders, patterns and text. */
import { InputError } from '../support/errors.ts';
import { type Origin, type Problems, quote } from '../support/problems.ts';
import { type Claim, labelOf, labelsFor } from './labels.ts';
import { type Defaults, type EncodingOptions, readDefaults } from './options.ts';
import { type RowContext, readRow } from './read-row.ts';
import { type FoundFile, findRecordings, labelFileOf, VOCABULARY_FILE, withoutExtension } from './recordings.ts';
import type { Row } from './row.ts';
import { type Part, Take } from './takes.ts';
import { portablePathFrom, readVocabularyFile, type WrittenRow } from './vocabulary-file.ts';

/** The label that an earlier output gave to a recording, or to a part of one. */
export type EarlierLabel = (file: string, from?: number) => string | undefined;

/** A recording, or a part of one, that has no label yet. */
interface Unlabelled extends WrittenRow {
  claim: Claim;
}

export class RowFinder implements RowContext {
  readonly defaults: Defaults;
  private readonly takes = new Map<string, Take>();

  /** Input errors go to `problems`, and their rows are left out. */
  constructor(
    private readonly options: EncodingOptions,
    readonly problems: Problems,
    readonly onNote: (note: string) => void,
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
    const rows = written.map((row) => readRow(row, this));
    this.checkLabels(written.map(({ cells, origin }, index) => ({ label: rows[index]?.label ?? cells.label, origin })));
    return rows.filter((row) => row !== undefined);
  }

  readText(text: string): Row[] {
    const row = readRow({ cells: { text }, origin: {} }, this);
    return row ? [row] : [];
  }

  takeOf(file: string): Take {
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
      path: portablePathFrom('.', file),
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
        path: `${portablePathFrom('.', file)} ${from}`,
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
}
