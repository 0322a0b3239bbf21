/** `--fit`: chooses a coder and a bit rate for the rows that name neither, so that the whole fills the room. */
import type { DecoderName } from '../../speech/coder.ts';
import { describePhrase } from '../../speech/phrase/describe.ts';
import { InputError } from '../../support/errors.ts';
import { Problems } from '../../support/problems.ts';
import type { Progress } from '../../support/worker-pool.ts';
import type { PhraseStore } from '../phrase-store.ts';
import type { Coding, Row } from '../row.ts';
import { type Order, stageOf } from '../row-encoder.ts';
import { adjust, type Bounds, type Entry } from './adjust.ts';
import { canCarry, codingNear, FITTING_CODERS, type Item, sumOf } from './model.ts';
import { type Allowance, allocate, choosePlan, type Plan } from './plan.ts';
import { describeMisfit } from './refusal.ts';
import type { Room } from './room.ts';

/** Shares of the room. The aim leaves a little, so that the next small addition changes no other phrase. */
const LEAST_SHARE = 0.95;
const AIMED_SHARE = 0.98;
/** One measurement of a short word is rough. So difficulty is the root of what was measured, and at most this. */
const MOST_DIFFICULTY = 1.3;
/** Encoders may spend less than they are given, so the sizes are checked and the rates mended, up to this often. */
const MAX_ROUNDS = 4;

export interface Fitting {
  rows: readonly Row[];
  room: Room;
  store: PhraseStore;
  /** The only coder to choose, if the command names one. */
  coder?: DecoderName;
}

/** The coding that `--fit` chose for the row before, if it may still be used. */
export function earlierChoice(row: Row, { store, room, coder }: Fitting): Coding | undefined {
  const coding = store.earlier(row)?.coding;
  return coding && room.coders.includes(coding.coder) && (coder ?? coding.coder) === coding.coder ? coding : undefined;
}

/** A coding for each row. Their words are in the store afterwards. */
export async function fitRows(fitting: Fitting, onProgress?: Progress): Promise<Coding[]> {
  const { rows, room, store } = fitting;
  const problems = new Problems();
  const fixed = rows.filter(({ isFree }) => !isFree).map((row) => ({ row, coding: row.coding }));
  for (const { row, coding } of fixed.filter(({ coding }) => !room.coders.includes(coding.coder))) {
    problems.add({
      ...row.origin,
      message: `the firmware has no decoder for ${coding.coder}; link it, or name another coder`,
    });
  }
  problems.throwIfAny();
  const fixedWords = sumOf(await store.make(fixed), ({ length }) => length);
  const fitter = new Fitter(fitting, fixed, fixedWords);
  const chosen = (await fitter.amend(onProgress)) ?? (await fitter.chooseAnew(onProgress));
  let next = 0;
  return rows.map((row) => (row.isFree ? chosen[next++] : row.coding));
}

/** Its lists have an element for each free row. */
class Fitter {
  private readonly rows: Row[];
  private readonly candidates: DecoderName[];

  constructor(
    private readonly fitting: Fitting,
    private readonly fixed: Order[],
    private readonly fixedWords: number,
  ) {
    const { rows, room, coder } = fitting;
    this.rows = rows.filter(({ isFree }) => isFree);
    this.candidates = FITTING_CODERS.filter((each) => room.coders.includes(each) && (coder ?? each) === each);
    if (this.candidates.length === 0 && this.rows.length > 0) {
      throw new InputError(`--fit: the firmware has no decoder for ${coder ?? 'speech'}`);
    }
  }

  /** Keeps the earlier choice and gives new rows that of their voice. Nothing if too much has changed for that. */
  async amend(onProgress?: Progress): Promise<Coding[] | undefined> {
    const earlier = this.rows.map((row) => earlierChoice(row, this.fitting));
    const kept = this.rows.flatMap((row, index) => (earlier[index] ? [{ row, coding: earlier[index] }] : []));
    if (kept.length === 0) return undefined;
    const entries = this.rows.map((row, index) => {
      const coding = earlier[index];
      return coding ? this.entryOf({ row, coding }) : { item: this.itemOf(row), coding: this.codingAmong(kept, row) };
    });
    const codings = adjust(entries, this.boundsFor(entries.map(({ coding }) => coding.coder)));
    if (!codings) return undefined;
    // If the room has changed so much that most phrases must, nothing is gained by keeping the rest.
    const changed = codings.filter((coding, index) => coding.bitrate !== earlier[index]?.bitrate).length;
    return kept.length === this.rows.length && changed > kept.length / 2 ? undefined : this.settle(codings, onProgress);
  }

  async chooseAnew(onProgress?: Progress): Promise<Coding[]> {
    const { rows } = this;
    const { encoder } = this.fitting.store;
    await encoder.load(rows);
    const items = rows.map((row) => this.itemOf(row));
    const groups = groupByVoice(rows, items);
    const allowance: Allowance = (coders) => this.boundsFor(coders);
    let plan = choosePlan(items, groups, this.candidates, allowance);
    if (plan.excess > 0) throw this.misfit(plan, items);

    // What a vocoder loses of a hard phrase lies in its model, and more bits do not bring it back.
    const inCelp = groups.filter((group) => group.length > 1 && plan.codings[group[0]].coder === 'celp');
    if (!plan.isAtTop && inCelp.length > 0) {
      await this.measureDifficulty(inCelp, plan.codings, items, stageOf(onProgress, 0, 0.5));
      plan = allocate(
        items,
        plan.codings.map(({ coder }) => coder),
        allowance,
      );
    }
    const settled = await this.settle(plan.codings, stageOf(onProgress, 0.5, 1));
    if (settled) return settled;
    const words = sumOf(await this.make(plan.codings), ({ length }) => length);
    const { limit } = this.boundsFor(plan.codings.map(({ coder }) => coder));
    throw this.misfit({ ...plan, words, excess: words - limit }, items);
  }

  /** Encodes the phrases of these voices once, and sets each item's loss of clarity against that of its voice. */
  private async measureDifficulty(
    groups: number[][],
    codings: Coding[],
    items: Item[],
    onProgress: Progress,
  ): Promise<void> {
    const indices = groups.flat();
    const trials = indices.map((index) => ({ row: this.rows[index], coding: codings[index], wantsClarity: true }));
    const results = await this.fitting.store.encoder.encode(trials, onProgress);
    const losses: number[] = [];
    for (const [place, { clarity = 1 }] of results.entries()) losses[indices[place]] = 1 - clarity;
    for (const group of groups) {
      const seconds = sumOf(group, (index) => items[index].seconds);
      const mean = sumOf(group, (index) => losses[index] * items[index].seconds) / seconds;
      for (const index of mean > 0 ? group : []) {
        items[index].difficulty = Math.max(
          1 / MOST_DIFFICULTY,
          Math.min(MOST_DIFFICULTY, Math.sqrt(losses[index] / mean)),
        );
      }
    }
  }

  /** Encodes, and mends the rates until the true sizes are within bounds. Nothing if they stay too large. */
  private async settle(planned: Coding[], onProgress?: Progress): Promise<Coding[] | undefined> {
    const bounds = this.boundsFor(planned.map(({ coder }) => coder));
    let codings = planned;
    for (let round = 1; ; round++) {
      const words = sumOf(await this.make(codings, round === 1 ? onProgress : undefined), ({ length }) => length);
      const isWithin = words >= bounds.least && words <= bounds.limit;
      const entries = this.rows.map((row, index) => this.entryOf({ row, coding: codings[index] }));
      const mended = isWithin || round === MAX_ROUNDS ? undefined : adjust(entries, bounds);
      if (!mended) return words <= bounds.limit ? codings : undefined;
      codings = mended;
    }
  }

  private make(codings: Coding[], onProgress?: Progress): Promise<Uint16Array[]> {
    const orders = this.rows.map((row, index) => ({ row, coding: codings[index] }));
    return this.fitting.store.make(orders, onProgress);
  }

  /** For the free rows together. */
  private boundsFor(coders: readonly DecoderName[]): Bounds {
    const room = this.fitting.room.wordsFor([...new Set([...coders, ...this.fixed.map(({ coding }) => coding.coder)])]);
    const shareOf = (share: number): number => Math.ceil(share * room) - this.fixedWords;
    return { least: shareOf(LEAST_SHARE), aim: shareOf(AIMED_SHARE), limit: shareOf(1) };
  }

  /** Of a row that has been loaded. */
  private itemOf(row: Row): Item {
    const { samples, objection } = this.fitting.store.encoder.soundOf(row);
    const { sampleRate } = row.preparation;
    return { seconds: samples.length / sampleRate, sampleRate, isOtherSound: objection !== undefined, difficulty: 1 };
  }

  /** Of a row that has been encoded. */
  private entryOf(order: Order): Entry {
    const words = this.fitting.store.wordsOf(order) as Uint16Array;
    const item = {
      seconds: describePhrase(words)?.seconds ?? 0,
      sampleRate: order.row.preparation.sampleRate,
      difficulty: 1,
    };
    return { item, coding: order.coding, words: words.length };
  }

  /** The commonest coder of the row's voice, or else of all voices, at their mean rate. */
  private codingAmong(kept: Order[], row: Row): Coding {
    const item = this.itemOf(row);
    const able = kept.filter(({ coding }) => canCarry(coding.coder, item));
    const ofVoice = able.filter((other) => other.row.speaker === row.speaker);
    const peers = (ofVoice.length > 0 ? ofVoice : able).map(({ coding }) => coding);
    if (peers.length === 0)
      return codingNear(this.candidates.find((coder) => canCarry(coder, item)) ?? this.candidates[0], 0, item);
    const [commonest] = this.candidates
      .map((candidate) => peers.filter(({ coder }) => coder === candidate))
      .sort((a, b) => b.length - a.length);
    return codingNear(commonest[0].coder, sumOf(commonest, ({ bitrate }) => bitrate) / commonest.length, item);
  }

  private misfit(plan: Plan, items: Item[]): InputError {
    const { rows, fixed, fixedWords } = this;
    return new InputError(
      describeMisfit({ plan, items, rows, fixedRows: fixed.length, fixedWords, room: this.fitting.room }),
    );
  }
}

/** The indices of the rows of each voice. A sound that no vocoder can carry stands alone, so its voice still may use one. */
function groupByVoice(rows: Row[], items: Item[]): number[][] {
  const groups = new Map<string | number, number[]>();
  for (const [index, { speaker }] of rows.entries()) {
    const key = items[index].isOtherSound ? index : speaker;
    groups.set(key, [...(groups.get(key) ?? []), index]);
  }
  return [...groups.values()];
}
