/** The lines that a terminal gets of a run. */

import picocolors from 'picocolors';
import { type CaseResult, caseKey, hasFailed, type RunReport } from '../suite/results.ts';
import { plural } from '../support/plural.ts';
import { acceptedByCause, groupFailures, groupHeadline, groupLines, listNames, mayBeGrouped } from './groups.ts';
import {
  abridge,
  adviceLines,
  headline,
  noticesOf,
  printable,
  summaryLine,
  updateRemark,
  warningLines,
} from './wording.ts';

const INDENT = '    ';

export function usesColour({ isTTY }: { isTTY?: boolean }, env: NodeJS.ProcessEnv): boolean {
  if (env.NO_COLOR) return false;
  if (env.FORCE_COLOR !== undefined) return env.FORCE_COLOR !== '0';
  return Boolean(isTTY) && env.TERM !== 'dumb';
}

export class TerminalFormatter {
  private readonly colours: ReturnType<typeof picocolors.createColors>;
  private readonly namesSuites: boolean;

  constructor(cases: readonly { suite: string }[], isColoured: boolean) {
    this.colours = picocolors.createColors(isColoured);
    this.namesSuites = cases.some(({ suite }) => suite !== cases[0].suite);
  }

  closingLines(report: RunReport): string[] {
    const { bold, red, green, yellow } = this.colours;
    const notices = noticesOf(report).flatMap(({ fails, message, files }) => [
      `${fails ? red('✗') : yellow('!')} ${message}`,
      ...abridge(files).map((file) => INDENT + printable(file)),
    ]);
    const summary = bold((hasFailed(report) ? red : green)(summaryLine(report)));
    return [...this.acceptedLines(report), ...this.groupedLines(report), ...notices, '', summary];
  }

  /** The failures that had to wait until all were known. */
  private groupedLines({ cases }: RunReport): string[] {
    const { bold, dim, red } = this.colours;
    return groupFailures(cases.filter(mayBeGrouped)).flatMap((group) => {
      if (group.cases.length === 1) return this.caseLines(group.cases[0]);
      const details = groupLines(group, this.namesSuites).map((line) => INDENT + dim(printable(line)));
      return [
        `${red('✗')} ${bold(plural(group.cases.length, 'case'))}  ${printable(groupHeadline(group))}`,
        ...details,
      ];
    });
  }

  private acceptedLines({ cases }: RunReport): string[] {
    const { dim, cyan } = this.colours;
    return acceptedByCause(cases).flatMap(({ cause, cases: accepted }) => [
      `${cyan('↻')} accepted in ${plural(accepted.length, 'case')}: ${printable(cause)}`,
      INDENT + dim(printable(listNames(accepted, this.namesSuites))),
    ]);
  }

  caseLines(result: CaseResult): string[] {
    const { bold, dim, red, green, yellow, cyan } = this.colours;
    const name = printable(this.namesSuites ? caseKey(result) : result.name);
    const details = (lines: string[], paint: (text: string) => string, inFull = false): string[] =>
      (inFull ? lines : abridge(lines)).map((line) => INDENT + paint(printable(line)));
    const warnings = details(warningLines(result), yellow);
    if (result.status === 'failed') {
      const others = result.failures.slice(1).map(({ message }) => message);
      const first = `${red('✗')} ${bold(name)}  ${printable(headline(result))}`;
      return [
        first,
        ...details(others, String, mayBeGrouped(result)),
        ...warnings,
        ...details(adviceLines(result), dim),
      ];
    }
    if (result.status === 'updated') return [`${cyan('↻')} ${name}  ${dim(updateRemark(result))}`, ...warnings];
    const remark = result.tolerated ? `  ${dim(`within its tolerance, ${printable(result.tolerated)}`)}` : '';
    return [`${green('✓')} ${name}${remark}`, ...warnings];
  }
}
