import type { Progress } from '../support/worker-pool.ts';
import { type Coding, phraseKey, type Row, recipeKey } from './row.ts';
import type { Order, RowEncoder } from './row-encoder.ts';
import type { NotedPhrase } from './source-notes.ts';

/** Gives rows their words: those of the earlier output where source and settings are the same, and else new ones. */
export class PhraseStore {
  private readonly byRecipe = new Map<string, NotedPhrase[]>();
  private readonly fresh = new Map<string, Uint16Array>();

  constructor(
    earlier: readonly NotedPhrase[],
    readonly encoder: RowEncoder,
  ) {
    for (const phrase of earlier) {
      const key = recipeKey(phrase);
      this.byRecipe.set(key, [...(this.byRecipe.get(key) ?? []), phrase]);
    }
  }

  /** The earlier phrase with the row's sound and this coding or, without one, with any that `--fit` chose. */
  earlier(row: Row, coding?: Coding): NotedPhrase | undefined {
    const matches = (this.byRecipe.get(recipeKey(row)) ?? []).filter((phrase) =>
      coding ? phraseKey(phrase, phrase.coding) === phraseKey(row, coding) : phrase.isFitted,
    );
    return matches.find(({ label }) => label === row.label) ?? matches[0];
  }

  /** Nothing until it has been made. */
  wordsOf({ row, coding }: Order): Uint16Array | undefined {
    return this.earlier(row, coding)?.words ?? this.fresh.get(phraseKey(row, coding));
  }

  /** Encodes those that have no words yet. */
  async make(orders: readonly Order[], onProgress?: Progress): Promise<Uint16Array[]> {
    const missing = orders.filter((order) => !this.wordsOf(order));
    for (const [index, { words }] of (await this.encoder.encode(missing, onProgress)).entries()) {
      this.fresh.set(phraseKey(missing[index].row, missing[index].coding), words);
    }
    return orders.map((order) => this.wordsOf(order) as Uint16Array);
  }
}
