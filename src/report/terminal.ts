/** Results as they come: with colour and a progress bar on a terminal, and as plain lines in a pipe. */
import type { SingleBar } from 'cli-progress';
import picocolors from 'picocolors';
import { type CaseResult, caseKey, hasFailed, type RunReport } from '../suite/results.ts';
import { adviceLines, headline, noticesOf, printable, summaryLine, warningLines } from './wording.ts';

export interface Screen {
  isTTY?: boolean;
  write(text: string): unknown;
}

const INDENT = '    ';
/** Of a case's failures and warnings, or of a notice's files. The other reporters give them all. */
const MAX_DETAILS = 12;

export function usesColour({ isTTY }: Screen, env = process.env): boolean {
  if (env.NO_COLOR) return false;
  if (env.FORCE_COLOR !== undefined) return env.FORCE_COLOR !== '0';
  return Boolean(isTTY) && env.TERM !== 'dumb';
}

function abridge(lines: readonly string[]): string[] {
  const hidden = lines.length - MAX_DETAILS;
  return hidden > 1 ? [...lines.slice(0, MAX_DETAILS), `and ${hidden} more`] : [...lines];
}

export class TerminalReporter {
  private readonly colours: ReturnType<typeof picocolors.createColors>;
  private namesSuites = false;
  private progress = { total: 0, judged: 0, failed: 0 };
  private bar?: SingleBar;

  /** Without `listsPasses` it prints only failures and the summary. */
  constructor(
    private readonly screen: Screen,
    private readonly listsPasses: boolean,
    private readonly makeBar?: () => SingleBar,
  ) {
    this.colours = picocolors.createColors(usesColour(screen));
  }

  started(cases: readonly { suite: string }[]): void {
    this.namesSuites = cases.some(({ suite }) => suite !== cases[0].suite);
    this.progress = { total: cases.length, judged: 0, failed: 0 };
    this.bar = this.makeBar?.();
    this.showBar();
  }

  judged(result: CaseResult): void {
    if (result.status === 'failed') this.progress.failed++;
    this.bar?.update(++this.progress.judged, this.barText);
    if (result.status === 'failed' || (this.listsPasses && result.status !== 'skipped'))
      this.print(this.describe(result));
  }

  /** Takes the progress bar away. */
  close(): void {
    this.bar?.stop();
    this.bar = undefined;
  }

  finished(report: RunReport): void {
    const { bold, red, green, yellow } = this.colours;
    this.close();
    for (const { fails, message, files } of noticesOf(report)) {
      this.print([
        `${fails ? red('✗') : yellow('!')} ${message}`,
        ...abridge(files).map((file) => INDENT + printable(file)),
      ]);
    }
    this.print(['', bold((hasFailed(report) ? red : green)(summaryLine(report)))]);
  }

  private describe(result: CaseResult): string[] {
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

  /** The bar remembers where it started, so it is taken down for the lines and started anew below them. */
  private print(lines: string[]): void {
    this.bar?.stop();
    this.screen.write(`${lines.join('\n')}\n`);
    this.showBar();
  }

  private showBar(): void {
    this.bar?.start(this.progress.total, this.progress.judged, this.barText);
  }

  private get barText(): { failed: string } {
    const { failed } = this.progress;
    return { failed: failed > 0 ? this.colours.red(`, ${failed} failed`) : '' };
  }
}

export async function createTerminalReporter(listsPasses: boolean): Promise<TerminalReporter> {
  const { stdout: stream } = process;
  if (!stream.isTTY || process.env.TERM === 'dumb') return new TerminalReporter(stream, listsPasses);
  const { SingleBar, Presets } = (await import('cli-progress')).default;
  const format = '{bar} {value}/{total}{failed}';
  const options = { stream, format, barsize: 30, clearOnComplete: true, linewrap: true };
  return new TerminalReporter(stream, listsPasses, () => new SingleBar(options, Presets.shades_classic));
}
