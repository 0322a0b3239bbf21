/** Variables, their initial values, and tables in ROM. */
import { hex } from '../../../isa/memory-map.ts';
import { constant } from '../check/fold.ts';
import type { Constant, Datum } from '../check/program.ts';
import type { Budget } from './budget.ts';
import type { Listing } from './listing.ts';
import { constantText } from './operands.ts';

/** Which of a build's C-- files this is, from 0. */
export interface FilePosition {
  index: number;
  count: number;
}

export function writeVariables(listing: Listing, variables: readonly Datum[]): void {
  if (variables.length === 0) return;
  listing.heading('Variables');
  // Each variable starts a word, so that initial values can be copied by words.
  let isAligned = false;
  for (const { at, label, width, count } of variables) {
    if (width === 'byte' && !isAligned) listing.add(`${''.padEnd(23)} resw 0`, at);
    listing.add(`${label.padEnd(23)} ${width === 'word' ? 'resw' : 'resb'} ${count}`, at);
    isAligned = width === 'word' || count % 2 === 0;
  }
  if (!isAligned) listing.add(`${''.padEnd(23)} resw 0`);
}

export function writeTable(listing: Listing, { at, name, label, count, initial }: Datum, budget: Budget): void {
  budget.spend(at, name, count);
  listing.add('');
  listing.quote(at);
  listing.add(label, at);
  listing.data(spread(initial, count).map(constantText), at);
}

/** The records that `__initialise` reads: a count of words, their address in RAM, and the words. */
export function writeInitialValues(
  listing: Listing,
  variables: readonly Datum[],
  position: FilePosition,
  budget: Budget,
): void {
  const label = `__initial_values_${position.index}`;
  listing.heading('Initial values: a count of words, their address and the words');
  listing.statement(`global ${label}`);
  listing.add(label);
  for (const variable of variables.filter(({ initial }) => initial.length > 0)) {
    const words = initialWords(variable);
    budget.spend(variable.at, `the value of ${variable.name}`, words.length + 2);
    listing.data([String(words.length), variable.label, ...words], variable.at);
  }
  const isLast = position.index === position.count - 1;
  const next = isLast ? '0' : `__initial_values_${position.index + 1}`;
  listing.statement(`data 0, ${next}`, undefined, isLast ? 'the end' : 'on to the next file');
}

function spread(initial: Datum['initial'], count: number): Constant[] {
  const values = new Array<Constant>(count).fill(constant(0));
  for (const { index, value } of initial) values[index] = value;
  return values;
}

/** Up to the last element that was given a value. The even address of a word is its high byte. */
function initialWords({ width, initial }: Datum): string[] {
  const values = spread(initial, initial[initial.length - 1].index + 1);
  if (width === 'word') return values.map(constantText);
  return Array.from({ length: Math.ceil(values.length / 2) }, (_, index) =>
    hex((values[2 * index].value << 8) | (values[2 * index + 1]?.value ?? 0)),
  );
}
