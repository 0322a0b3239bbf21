/** The words that all reporters share. */

import { describeFinding } from '../simulation/outcome.ts';
import { type CaseResult, countByStatus, type RunReport } from '../suite/results.ts';
import { plural } from '../support/plural.ts';

/** Of a case's failures and warnings, or of a notice's files, where room is short. */
const MAX_DETAILS = 12;

export function abridge(lines: readonly string[]): string[] {
  const hidden = lines.length - MAX_DETAILS;
  return hidden > 1 ? [...lines.slice(0, MAX_DETAILS), `and ${hidden} more`] : [...lines];
}

/** Names and messages come from files, and must not steer a terminal or start a line of their own. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (mark) => (/\s/.test(mark) ? ' ' : '\uFFFD'));
}

export function headline({ failures }: CaseResult): string {
  return failures[0]?.message ?? '';
}

export function updateRemark({ accepted, run }: CaseResult): string {
  if (accepted?.length === 0) return 'transcript added';
  return run?.samples ? 'recorded' : 'golden removed';
}

export function warningLines({ diagnostics }: Pick<CaseResult, 'diagnostics'>): string[] {
  return diagnostics
    .filter(({ severity }) => severity === 'warning')
    .map((finding) => `warning: ${describeFinding(finding)}`);
}

/** What to do next about a failed case. */
export function adviceLines({ actualWav, accept }: CaseResult): string[] {
  const advice = [actualWav && `listen: ${actualWav}`, accept && `accept: ${accept}`].filter(
    (part) => part !== undefined,
  );
  return advice.length > 0 ? [advice.join('    ')] : [];
}

/** All that is known of a failure, headline first. */
export function failureLines(result: CaseResult): string[] {
  return [...result.failures.map(({ message }) => message), ...warningLines(result), ...adviceLines(result)];
}

/** What fails or concerns the run as a whole rather than one case. */
export interface Notice {
  name: string;
  fails: boolean;
  message: string;
  files: readonly string[];
}

export function noticesOf({ orphans: { files, outcome }, missingShards = [] }: RunReport): Notice[] {
  const notices: Notice[] = [];
  if (files.length > 0) {
    const subject = `${plural(files.length, 'golden file')} that no case owns`;
    const message =
      outcome === 'pruned'
        ? `removed ${subject}`
        : `${subject}; a passing run with --update --prune removes ${files.length === 1 ? 'it' : 'them'}`;
    notices.push({ name: 'orphaned goldens', fails: outcome === 'failed', message, files });
  }
  if (missingShards.length > 0) {
    const shards = missingShards.map(({ index, count }) => `${index}/${count}`).join(', ');
    const message = `${missingShards.length === 1 ? `shard ${shards} is` : `shards ${shards} are`} missing`;
    notices.push({ name: 'missing shards', fails: true, message, files: [] });
  }
  return notices;
}

/** `1 failed, 23 passed in 1.2 s`. */
export function summaryLine(report: RunReport): string {
  const counts = countByStatus(report.cases);
  const parts = (['failed', 'updated', 'passed', 'skipped'] as const)
    .filter((status) => counts[status] > 0)
    .map((status) => `${counts[status]} ${status}`);
  const shard = report.shard ? ` (shard ${report.shard.index}/${report.shard.count})` : '';
  const faults = noticesOf(report).flatMap(({ name, fails }) => (fails ? name : []));
  const verdict = faults.length > 0 ? `; failed for ${faults.join(' and ')}` : '';
  return `${parts.join(', ') || 'no cases'} in ${report.hostSeconds.toFixed(1)} s${shard}${verdict}`;
}
