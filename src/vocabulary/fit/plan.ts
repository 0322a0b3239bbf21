/** Chooses a coder for each voice and a rate for each phrase: Lagrangian bit allocation inside a search over coders. */
import type { DecoderName } from '../../speech/coder.ts';
import type { Coding } from '../row.ts';
import { boundary, canCarry, codingAtPrice, type Item, impairmentAt, sumOf, wordsAt } from './model.ts';

/** At these prices every coder is at its lowest rate, and at its highest. */
const HIGHEST_PRICE = 1;
const LOWEST_PRICE = 1e-9;

export interface Plan {
  /** One for each item. */
  codings: Coding[];
  words: number;
  /** The words beyond the room; infinite if the firmware cannot play these coders. */
  excess: number;
  impairment: number;
  /** No phrase could use a higher rate. */
  isAtTop: boolean;
}

/** The words that the items may take, if they use these coders. */
export type Allowance = (coders: readonly DecoderName[]) => { limit: number; aim: number };

/** Every phrase gets the rate at which a further bit is worth the same. */
export function allocate(items: readonly Item[], coders: readonly DecoderName[], allowance: Allowance): Plan {
  const { limit, aim } = allowance(coders);
  const codingsAt = (price: number): Coding[] => items.map((item, index) => codingAtPrice(coders[index], price, item));
  const wordsFor = (price: number): number => sumOf(codingsAt(price), (coding, index) => wordsAt(coding, items[index]));
  const isAtTop = wordsFor(LOWEST_PRICE) <= limit;
  const price = isAtTop ? LOWEST_PRICE : boundary(HIGHEST_PRICE, LOWEST_PRICE, (each) => wordsFor(each) <= aim);
  const codings = codingsAt(price);
  const words = wordsFor(price);
  const impairment = sumOf(codings, (coding, index) => impairmentAt(coding, items[index]));
  return { codings, words, excess: Math.max(0, words - limit), impairment, isAtTop };
}

function isBetter(plan: Plan, other: Plan): boolean {
  return plan.excess < other.excess || (plan.excess === other.excess && plan.impairment < other.impairment);
}

/**
 * The best plan in which the items of a group share a coder, or else the one that comes nearest to fitting. It starts
 * from each coder for all, since a second decoder is a step that no single change may pay for.
 */
export function choosePlan(
  items: readonly Item[],
  groups: readonly number[][],
  candidates: readonly DecoderName[],
  allowance: Allowance,
): Plan {
  const choices = groups.map((group) => {
    const able = candidates.filter((coder) => group.every((index) => canCarry(coder, items[index])));
    return able.length > 0 ? able : candidates;
  });
  const tried = new Map<string, Plan>();
  const evaluate = (chosen: DecoderName[]): Plan => {
    const coders: DecoderName[] = [];
    for (const [place, group] of groups.entries()) for (const index of group) coders[index] = chosen[place];
    const plan = tried.get(chosen.join()) ?? allocate(items, coders, allowance);
    tried.set(chosen.join(), plan);
    return plan;
  };
  const bestOf = (options: DecoderName[][]): DecoderName[] =>
    options.reduce((best, option) => (isBetter(evaluate(option), evaluate(best)) ? option : best));

  const starts = candidates.flatMap((first) =>
    candidates.map((second) => choices.map((able) => [first, second].find((coder) => able.includes(coder)) ?? able[0])),
  );
  let chosen = groups.length > 0 ? bestOf(starts) : [];
  for (let before: DecoderName[] = []; before !== chosen; ) {
    before = chosen;
    for (const [place, able] of choices.entries())
      chosen = bestOf([chosen, ...able.map((coder) => chosen.with(place, coder))]);
  }
  return evaluate(chosen);
}
