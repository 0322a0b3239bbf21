/** The lines that a terminal gets of a run. */
import picocolors from 'picocolors';
import { type CaseResult, caseKey, hasFailed, type RunReport } from '../suite/results.ts';
import { adviceLines, headline, noticesOf, printable, summaryLine, warningLines } from './wording.ts';

const INDENT = '    ';
/** Of a case's failures and warnings, or of a notice's files. The other reporters give them all. */
const MAX_DETAILS = 12;

export function usesColour({ isTTY }: { isTTY?: boolean }, env: NodeJS.ProcessEnv): boolean {
  if (env.NO_COLOR) return false;
  if (env.FORCE_COLOR !== undefined) return env.FORCE_COLOR !== '0';
  return Boolean(isTTY) && env.TERM !== 'dumb';
}

function abridge(lines: readonly string[]): string[] {
  const hidden = lines.length - MAX_DETAILS;
  return hidden > 1 ? [...lines.slice(0, MAX_DETAILS), `and ${hidden} more`] : [...lines];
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
    return [...notices, '', bold((hasFailed(report) ? red : green)(summaryLine(report)))];
  }

  caseLines(result: CaseResult): string[] {
    const { bold, dim, red, green, yellow, cyan } = this.colours;
    const name = printable(this.namesSuites ? caseKey(result) : result.name);
    const details = (lines: string[], paint: (text: string) => string): string[] =>
      abridge(lines).map((line) => INDENT + paint(printable(line)));
    const warnings = details(warningLines(result), yellow);
    if (result.status === 'failed') {
      const others = result.failures.slice(1).map(({ message }) => message);
      const first = `${red('✗')} ${bold(name)}  ${printable(headline(result))}`;
      return [first, ...details(others, String), ...warnings, ...details(adviceLines(result), dim)];
    }
    if (result.status === 'updated')
      return [`${cyan('↻')} ${name}  ${dim(result.run?.samples ? 'recorded' : 'golden removed')}`, ...warnings];
    const remark = result.tolerated ? `  ${dim(`within its tolerance, ${printable(result.tolerated)}`)}` : '';
    return [`${green('✓')} ${name}${remark}`, ...warnings];
  }
}
