/** From what a command was given to phrases, with as little encoding as the earlier output allows. */
import { resolve } from 'node:path';
import type { DeviceName } from '../isa/devices.ts';
import { formatProblem } from '../support/errors.ts';
import { Problems } from '../support/problems.ts';
import type { Progress } from '../support/worker-pool.ts';
import { type EarlierLabel, RowFinder } from './find-rows.ts';
import { earlierChoice, type Fitting, fitRows } from './fit/fit.ts';
import { findRoom, type Room } from './fit/room.ts';
import type { EncodingOptions } from './options.ts';
import { PhraseStore } from './phrase-store.ts';
import { expandPatterns } from './recordings.ts';
import { type Row, remarkOn } from './row.ts';
import { RowEncoder, stageOf } from './row-encoder.ts';
import { type EarlierOutput, type NotedPhrase, readEarlierOutput } from './source-notes.ts';

export interface SpeechOptions extends EncodingOptions {
  /** Vocabulary files, recordings, folders and patterns. */
  recordings: readonly string[];
  /** The .qfm that is to be replaced. */
  output?: string;
  fit?: string;
  device?: DeviceName;
  /** Encodes even the phrases that could be kept. */
  fresh?: boolean;
}

export interface MadePhrase extends NotedPhrase {
  row: Row;
  /** Its words are those of the earlier output. */
  isKept: boolean;
}

/** How much of the progress bar is full when the sources have been loaded. */
const LOADED = 0.2;

export class SpeechMaker {
  readonly rows: Row[];
  readonly room?: Room;
  private readonly problems = new Problems();
  private readonly earlier: EarlierOutput;
  private readonly store: PhraseStore;

  static async open(options: SpeechOptions, onNote: (note: string) => void): Promise<SpeechMaker> {
    return new SpeechMaker({ ...options, recordings: await expandPatterns(options.recordings) }, onNote);
  }

  private constructor(
    private readonly options: SpeechOptions,
    private readonly onNote: (note: string) => void,
  ) {
    const { recordings, output, fit, device, fresh, jobs } = options;
    const { problems } = this;
    this.earlier = output === undefined ? { labels: [], noted: [] } : readEarlierOutput(output);
    this.rows = new RowFinder(options, problems, onNote, labelLookup(this.earlier)).readPaths(recordings);
    for (const warning of problems.warnings) onNote(formatProblem(warning));
    const labels = this.rows.map(({ label }) => label);
    // With rows missing, the firmware would only lack their labels.
    if (fit !== undefined && output !== undefined && problems.count === 0)
      this.room = findRoom({ fit, device, output, labels });
    const encoder = new RowEncoder({ jobs, mayUseVocoder: fit !== undefined }, (row, remark) =>
      onNote(remarkOn(row, remark)),
    );
    this.store = new PhraseStore(fresh ? [] : this.earlier.noted, encoder);
  }

  /** The rows, if nothing is wrong with any. */
  checkedRows(): Row[] {
    this.problems.throwIfAny();
    return this.rows;
  }

  async make(onProgress?: Progress): Promise<MadePhrase[]> {
    const { rows, store, problems, fitting } = this;
    try {
      const changed = rows.filter((row) => !this.earlierOf(row));
      await store.encoder.load(changed, problems, stageOf(onProgress, 0, LOADED));
      if (!fitting && changed.some((row) => row.isFree && store.earlier(row))) {
        this.onNote(`${this.options.output}: it was made with --fit, and without that the choice of coders is undone`);
      }
      const progress = stageOf(onProgress, LOADED, 1);
      const codings = fitting ? await fitRows(fitting, progress) : rows.map(({ coding }) => coding);
      const words = await store.make(
        rows.map((row, index) => ({ row, coding: codings[index] })),
        progress,
      );
      return rows.map((row, index) => {
        const { label, source, preparation, isFree } = row;
        const coding = codings[index];
        const isKept = store.earlier(row, coding) !== undefined;
        return { label, source, preparation, coding, words: words[index], isFitted: fitting && isFree, row, isKept };
      });
    } finally {
      await store.encoder.close();
    }
  }

  /** The ways in which the earlier output is out of date. Nothing is decoded or encoded. */
  findStale(): string[] {
    const rows = this.checkedRows();
    const { labels, noted } = this.earlier;
    if (labels.length === 0) return ['it is missing, or is no speech file'];
    const [present, wanted] = [new Set(labels), new Set(rows.map(({ label }) => label))];
    const isNoted = new Set(noted.map(({ label }) => label));
    const phrases = rows.map((row) => this.earlierOf(row));
    const stale = [
      ...rows.flatMap(({ label }, index) => {
        if (phrases[index]?.label === label) return [];
        if (!present.has(label)) return [`${label} is missing`];
        if (!isNoted.has(label)) return [`${label} has no note of its source, or its words were edited`];
        return [`${label} was made from another source, or with other settings`];
      }),
      ...labels.filter((label) => !wanted.has(label)).map((label) => `${label} is no longer wanted`),
    ];
    if (stale.length > 0) return stale;
    if (rows.some(({ label }, index) => label !== labels[index])) return ['its phrases are in another order'];
    const { words, room } = this.usageOf(phrases as NotedPhrase[]);
    return words > room ? [`its ${words} words no longer fit the ${room} ${this.room?.description}`] : [];
  }

  usageOf(phrases: readonly NotedPhrase[]): { words: number; room: number } {
    return {
      words: phrases.reduce((sum, { words }) => sum + words.length, 0),
      room: this.room?.wordsFor(phrases.map(({ coding }) => coding.coder)) ?? Number.POSITIVE_INFINITY,
    };
  }

  private get fitting(): Fitting | undefined {
    const { rows, room, store, options } = this;
    return room && { rows, room, store, coder: options.coder };
  }

  private earlierOf(row: Row): NotedPhrase | undefined {
    const { fitting } = this;
    const coding = fitting && row.isFree ? earlierChoice(row, fitting) : row.coding;
    return coding && this.store.earlier(row, coding);
  }
}

function labelLookup({ noted }: EarlierOutput): EarlierLabel {
  const labels = new Map(
    noted.flatMap(({ source, label }) => ('file' in source ? [[`${source.file} ${source.from}`, label]] : [])),
  );
  return (file, from) => labels.get(`${resolve(file)} ${from}`);
}
