/** Which cases of the suites a run takes. */

import { splitWords } from '../simulation/settings/settings.ts';
import { shortDigest } from '../support/digest.ts';
import { InputError } from '../support/errors.ts';
import { quote } from '../support/problems.ts';
import { didYouMean } from '../support/suggest.ts';
import { readLastFailed } from './last-failed.ts';
import { caseKey, type RunReport, type Shard } from './results.ts';
import type { Case, Suite } from './suite-file.ts';

export interface Filters {
  /** Regular expressions, of which a name must match one. */
  grep: readonly string[];
  /** Whole names. A case is taken if it has one of these or matches `grep`. */
  names?: readonly string[];
  /** A case must have one of these, and none of those that start with `!`. */
  tags: readonly string[];
  lastFailed: boolean;
  shard?: Shard;
  /** Where the last run left its failures. */
  out: string;
}

export function parseShard(text: string): Shard {
  const [index, count] = /^(\d{1,6})\/(\d{1,6})$/.exec(text.trim())?.slice(1).map(Number) ?? [0, 0];
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError(`--shard ${quote(text)} should be I/N with I from 1 to N, such as 2/4`);
}

function compilePattern(pattern: string): RegExp {
  try {
    return new RegExp(pattern, 'i');
  } catch (error) {
    const reason = (error as Error).message.split(': ').at(-1)?.toLowerCase();
    throw new InputError(`--grep ${quote(pattern)} is no regular expression (${reason}); put \\ before ( [ * + ?`);
  }
}

function requireSome(cases: Case[], complaint: () => string): Case[] {
  if (cases.length === 0) throw new InputError(`no case to run: ${complaint()}`);
  return cases;
}

const splitTags = (options: readonly string[]): string[] => options.flatMap((text) => splitWords(text.toLowerCase()));

function withTags(cases: Case[], options: readonly string[]): Case[] {
  const tags = splitTags(options);
  const wanted = tags.filter((tag) => !tag.startsWith('!'));
  const matches = ({ tags: spelled }: Case): boolean => {
    const own = spelled.map((tag) => tag.toLowerCase());
    const isWanted = wanted.length === 0 || own.some((tag) => wanted.includes(tag));
    return isWanted && !own.some((tag) => tags.includes(`!${tag}`));
  };
  const advice = (): string => (wanted[0] ? didYouMean(wanted[0], new Set(cases.flatMap((each) => each.tags))) : '');
  return requireSome(cases.filter(matches), () => `none fits --tag ${tags.join(', ')}${advice()}`);
}

/** Deals the cases out in the order of their names, so the shards are even and do not depend on the order of rows. */
function takeShard(cases: Case[], shard: Shard): Selection {
  const keys = cases.map(caseKey).sort();
  const own = new Set(keys.filter((_, position) => position % shard.count === shard.index - 1));
  return {
    cases: cases.filter((each) => own.has(caseKey(each))),
    others: cases.filter((each) => !own.has(caseKey(each))),
    shard: { ...shard, selection: shortDigest(keys.join('\0'), 16) },
  };
}

/** The name for `--case`, with `+XX` for each byte of a mark that some shell, or npx on its way, would act on. */
export function spellName(name: string): string {
  const encode = (mark: string): string => Buffer.from(mark).toString('hex').toUpperCase().replace(/../g, '+$&');
  return name.replace(/^-|[^\p{L}\p{M}\p{N}_. /-]/gu, encode);
}

function withNames(cases: Case[], grep: readonly string[], names: readonly string[]): Case[] {
  const known = cases.map(({ name }) => name);
  const advice = (wanted: string): string => didYouMean(wanted, known) || '; --list shows the names';
  const bySpelling = new Map(names.length > 0 ? known.map((name) => [spellName(name), name]) : []);
  const named = new Set(names.map((name) => bySpelling.get(name) ?? name));
  const unknown = [...named].find((name) => !known.includes(name));
  if (unknown !== undefined) throw new InputError(`--case: no case is named ${quote(unknown)}${advice(unknown)}`);
  const patterns = grep.map(compilePattern);
  const matching = cases.filter(({ name }) => named.has(name) || patterns.some((pattern) => pattern.test(name)));
  return requireSome(matching, () => `no name matches ${grep.map(quote).join(' or ')}${advice(grep[0])}`);
}

/** Of several patterns or tags, one that is mistyped would leave its cases out of a run that still passes. */
function unmatchedFilters(cases: readonly Case[], { grep, tags }: Filters): string[] {
  const known = new Set(cases.flatMap((each) => each.tags.map((tag) => tag.toLowerCase())));
  const patterns = grep.filter((text) => {
    const pattern = compilePattern(text);
    return !cases.some(({ name }) => pattern.test(name));
  });
  const wanted = splitTags(tags).filter((tag) => !tag.startsWith('!') && !known.has(tag));
  return [
    ...patterns.map((pattern) => `warning: no name matches --grep ${quote(pattern)}`),
    ...wanted.map((tag) => `warning: no case has --tag ${quote(tag)}${didYouMean(tag, known)}`),
  ];
}

export interface Selection {
  cases: Case[];
  shard?: RunReport['shard'];
  /** The cases of the other shards. */
  others?: Case[];
}

/** A selection with no cases is refused: a run that checks nothing must not pass. One shard of it may be empty. */
export function selectCases(suites: readonly Suite[], filters: Filters, warn?: (warning: string) => void): Selection {
  const { grep, names = [], tags, lastFailed, shard, out } = filters;
  const empty = suites.find((suite) => suite.cases.length === 0);
  if (empty) throw new InputError({ file: empty.file, message: 'it has no cases; add a row under the header' });

  const all = suites.flatMap((suite) => suite.cases);
  let cases = all;
  if (grep.length + names.length > 0) cases = withNames(cases, grep, names);
  if (tags.length > 0) cases = withTags(cases, tags);
  if (lastFailed) {
    const failed = readLastFailed(out);
    cases = requireSome(
      cases.filter((each) => failed.has(caseKey(each))),
      () => 'none of them failed last time',
    );
  }
  for (const warning of unmatchedFilters(all, filters)) warn?.(warning);
  return shard ? takeShard(cases, shard) : { cases };
}
