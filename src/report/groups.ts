/** Cases that differ from their goldens for the same reasons, as one. */
import { type CaseFailure, type CaseResult, caseKey } from '../suite/results.ts';
import { phrasesWithNewData } from '../suite/transcript/accept.ts';
import { abridge, adviceLines, warningLines } from './wording.ts';

/** One case, or several of one suite whose failures have the same causes and no others. */
export interface FailureGroup {
  cases: CaseResult[];
  /** Empty for a case that stands apart. */
  causes: string[];
}

/** A longer command would be refused by cmd.exe, or be of no use to a reader. */
const MAX_COMMAND_LENGTH = 4000;
const MAX_NAMES = 8;
/** The command of one case, and then how it selects that case. */
const ACCEPT_COMMAND = /^(.*? --update(?: --prune)?)( --(?:grep|case) .*)$/s;

/** Whether the transcript explains all its failures, so that it may turn out to belong to a group. */
export function mayBeGrouped({ failures }: CaseResult): boolean {
  return failures.length > 0 && failures.every(({ cause }) => cause !== undefined);
}

function causesOf(failures: readonly CaseFailure[]): string[] {
  return [...new Set(failures.flatMap(({ cause }) => cause ?? []))];
}

/** The cases that stand apart come first, and then the groups: those with more causes, and the smaller, first. */
export function groupFailures(results: readonly CaseResult[]): FailureGroup[] {
  const byCauses = new Map<string | CaseResult, CaseResult[]>();
  for (const result of results.filter(({ status }) => status === 'failed')) {
    const key = mayBeGrouped(result) ? JSON.stringify([result.file, causesOf(result.failures).sort()]) : result;
    const cases = byCauses.get(key) ?? [];
    cases.push(result);
    byCauses.set(key, cases);
  }
  const groups = [...byCauses.values()].map((cases) => ({
    cases,
    causes: cases.length > 1 ? causesOf(cases[0].failures) : [],
  }));
  const together = groups
    .filter(({ cases }) => cases.length > 1)
    .sort((a, b) => b.causes.length - a.causes.length || a.cases.length - b.cases.length);
  return [...groups.filter(({ cases }) => cases.length === 1), ...together];
}

/** A cause, with the lengths of a phrase where all the cases have the same. */
function withLengths(cause: string, failures: readonly CaseFailure[]): string {
  const lengths = new Set(
    failures.flatMap(({ cause: own, message }) => (own === cause && /\([^(]+, now [^(]+\)$/.exec(message)?.[0]) || []),
  );
  return lengths.size === 1 ? `${cause} ${[...lengths][0]}` : cause;
}

export function groupHeadline({ cases, causes }: FailureGroup): string {
  const failures = cases.flatMap((result) => result.failures);
  return `${causes.map((cause) => withLengths(cause, failures)).join('; ')}, and nothing else differs`;
}

/** The command that accepts the cases of a group, and no case that differs in another way. */
export function groupAccept({ cases }: FailureGroup): string | undefined {
  const commands = cases.map(({ accept = '' }) => ACCEPT_COMMAND.exec(accept));
  if (!commands.every((parts) => parts !== null)) return undefined;
  // Without its cases named, --prune would remove orphans too.
  const phrases = commands[0][1].endsWith('--prune') ? undefined : phrasesWithNewData(cases[0].failures);
  const selections = phrases?.every((label) => /^\w+$/.test(label))
    ? phrases.map((label) => ` --phrase ${label}`)
    : commands.map(([, , selection]) => selection);
  const command = commands[0][1] + selections.join('');
  return command.length <= MAX_COMMAND_LENGTH ? command : undefined;
}

/** All that is to be said of a group after its headline. */
export function groupLines(group: FailureGroup, withSuite: boolean): string[] {
  const { cases } = group;
  const warnings = abridge([...new Set(cases.flatMap(warningLines))]);
  return [listNames(cases, withSuite), ...warnings, ...adviceLines({ ...cases[0], accept: groupAccept(group) })];
}

export function listNames(cases: readonly CaseResult[], withSuite: boolean, most = MAX_NAMES): string {
  const names = cases.map((result) => (withSuite ? caseKey(result) : result.name));
  const hidden = names.length - most;
  return hidden > 1 ? `${names.slice(0, most).join(', ')} and ${hidden} more` : names.join(', ');
}

export interface AcceptedCause {
  cause: string;
  cases: CaseResult[];
}

function acceptedCauses(accepted: readonly CaseFailure[]): string[] {
  if (accepted.length === 0) return ['the golden had no transcript'];
  const general = ({ kind, message }: CaseFailure): string =>
    kind === 'golden'
      ? 'there was no usable golden'
      : message.replace(/^differs from.*/s, 'the sound differs').split(/[,;]/)[0];
  return [...new Set(accepted.map((failure) => failure.cause ?? general(failure)))];
}

/** What `--update` accepted. The rarest cause comes first, as it is the likeliest to be a mistake. */
export function acceptedByCause(results: readonly CaseResult[]): AcceptedCause[] {
  const byCause = new Map<string, CaseResult[]>();
  for (const result of results) {
    for (const cause of result.accepted ? acceptedCauses(result.accepted) : []) {
      const cases = byCause.get(cause) ?? [];
      cases.push(result);
      byCause.set(cause, cases);
    }
  }
  const failuresOf = (cases: CaseResult[]): CaseFailure[] => cases.flatMap(({ accepted = [] }) => accepted);
  return [...byCause]
    .map(([cause, cases]) => ({ cause: withLengths(cause, failuresOf(cases)), cases }))
    .sort((a, b) => a.cases.length - b.cases.length);
}
