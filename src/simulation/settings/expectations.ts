/** Reads the entries of an `expect` cell, such as `seconds_passed=3; PG=0x00FF; load<=60%; display1="12:00 AM"`. */

import { kindReadBy } from '../../board/kinds.ts';
import { parseDuration } from '../../support/duration.ts';
import { InputError } from '../../support/errors.ts';
import { parseFrequency, parsePercentage, readInteger, splitQuantity } from '../../support/numbers.ts';
import { mapAll, Problems, quote } from '../../support/problems.ts';
import { didYouMean } from '../../support/suggest.ts';
import { type Place, parsePlace } from '../../toolchain/places.ts';
import { type BoardSubject, parseBoardSubject } from '../board-expectations.ts';
import { type PhraseList, parsePhraseList } from '../transcript/expectations.ts';
import { parseNumberOrSymbol, splitEntries } from './entries.ts';

export type Relation = '=' | '!=' | '<' | '<=' | '>' | '>=';
export type Unit = 'seconds' | 'cycles' | 'hertz' | 'percent' | 'words';

export interface Amount {
  value: number;
  unit: Unit;
}

function parseTime(text: string): Amount {
  const duration = parseDuration(text);
  return 'cycles' in duration
    ? { value: duration.cycles, unit: 'cycles' }
    : { value: duration.seconds, unit: 'seconds' };
}

function parseSeconds(text: string): Amount {
  const amount = parseTime(text);
  if (amount.unit !== 'seconds') throw new InputError(`${quote(text)} should be a time, such as 1.5s`);
  return amount;
}

function countOf(unit: Unit, spellings: readonly string[]): (text: string) => Amount {
  return (text) => {
    const quantity = splitQuantity(text);
    const value = readInteger(quantity && spellings.includes(quantity.unit) ? quantity.digits : text) ?? -1;
    if (value < 0) throw new InputError(`${quote(text)} should be a number of ${unit}`);
    return { value, unit };
  };
}

const parseShare = (text: string): Amount => ({ value: parsePercentage(text), unit: 'percent' });
const parseRate = (text: string): Amount => ({ value: parseFrequency(text), unit: 'hertz' });

const MEASURES = {
  length: parseSeconds,
  sample_rate: parseRate,
  load: parseShare,
  latency: countOf('cycles', ['', 'cy', 'cycle', 'cycles']),
  stack: countOf('words', ['', 'word', 'words']),
  asleep: parseShare,
  elapsed: parseTime,
};

export type Measure = keyof typeof MEASURES;
export const MEASURE_NAMES = Object.keys(MEASURES) as Measure[];

interface ValueSubject {
  kind: 'value';
  place: Place;
  value: string | number;
}

export type Subject =
  | ValueSubject
  | BoardSubject
  | { kind: 'measure'; measure: Measure; amount: Amount }
  | { kind: 'part'; wanted: string }
  | ({ kind: 'phrases' } & PhraseList);

export type Expectation = Subject & {
  /** As it was written. */
  text: string;
  /** The left side, as it was written. */
  name: string;
  relation: Relation;
  /** How an entry with one of our names reads if that name is a variable's. */
  asValue?: ValueSubject;
  /** The input error that it is otherwise. */
  unlessVariable?: string;
};

/** These are ours even where the firmware has such a variable. Any other name gives way to the variable. */
export function isReservedName(name: string): boolean {
  return /^(?:length|sample_rate|rate|load|latency|stack|asleep|elapsed|host|display[1-4]?)$/i.test(name);
}

const RELATIONS: Record<string, Relation> = {
  '=': '=',
  '==': '=',
  '!=': '!=',
  '<>': '!=',
  '≠': '!=',
  '<': '<',
  '<=': '<=',
  '≤': '<=',
  '>': '>',
  '>=': '>=',
  '≥': '>=',
};

function parseMeasure(measure: Measure, name: string, wanted: string): Subject {
  try {
    return { kind: 'measure', measure, amount: MEASURES[measure](wanted) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${name}: ${error.message} (a variable of that name is ram:${name})`);
  }
}

function parseSubject(name: string, wanted: string): Subject {
  const keyword = name.toLowerCase().replace(/^rate$/, 'sample_rate');
  const measure = MEASURE_NAMES.find((known) => known === keyword);
  if (measure) return parseMeasure(measure, name, wanted);

  const phrases = parsePhraseList(keyword, wanted);
  if (phrases) return { kind: 'phrases', ...phrases };
  const readout = kindReadBy(name)?.readout;
  if (readout) return { kind: 'part', wanted: readout.parse(wanted) };
  const onBoard = parseBoardSubject(name, wanted);
  if (onBoard) return onBoard;
  if (readInteger(wanted) === undefined && splitQuantity(wanted)?.unit && !/^0x/i.test(wanted)) {
    const names = [...MEASURE_NAMES, 'response'];
    const advice = didYouMean(name, names) || `; those with a unit are ${names.join(', ')}`;
    throw new InputError(`${quote(name)} is not a measure${advice}`);
  }
  return parseValue(name, wanted);
}

function parseValue(name: string, wanted: string): ValueSubject {
  const value = parseNumberOrSymbol(wanted);
  if (/^\d+$/.test(name) && typeof value === 'string') {
    throw new InputError(
      `${name} would be read as an address; put ${quote(value)} on the left, or write the address with 0x`,
    );
  }
  return { kind: 'value', place: parsePlace(name), value };
}

export function parseExpectation(text: string): Expectation {
  const [, left, operator, right] = /^([^=<>!≠≤≥]+)([=<>!≠≤≥]+)(.+)$/s.exec(text) ?? [];
  const relation = RELATIONS[operator];
  if (relation === undefined || /^[=<>!]+$/.test(right)) {
    throw new InputError(`${quote(text)} should be a name, one of = != < <= > >=, and a value`);
  }
  const name = left.trim();
  const wanted = right.trim();
  const problems = new Problems();
  const subject = problems.attempt(() => parseComparable(text, name, relation, wanted));
  const asValue = subject?.kind === 'value' ? undefined : new Problems().attempt(() => parseValue(name, wanted));
  if (subject) return { ...subject, text, name, relation, asValue };
  if (!asValue || isReservedName(name)) throw problems.toError();
  return { ...asValue, text, name, relation, asValue, unlessVariable: problems.toError().message };
}

/** All the entries of a cell, which must have some. */
export function parseExpectations(text: string): Expectation[] {
  const entries = splitEntries(text);
  if (entries.length === 0) throw new InputError(`${quote(text)} expects nothing`);
  return mapAll(entries, parseExpectation);
}

function parseComparable(text: string, name: string, relation: Relation, wanted: string): Subject {
  const subject = parseSubject(name, wanted);
  if ((subject.kind === 'part' || subject.kind === 'phrases') && relation !== '=' && relation !== '!=') {
    throw new InputError(`${quote(text)}: ${name} can be compared only with = or !=`);
  }
  return subject;
}
