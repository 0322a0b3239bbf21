import { mayBeGrouped } from '../report/groups.ts';
import { TerminalFormatter, usesColour } from '../report/terminal.ts';
import type { CaseResult, RunReport } from '../suite/results.ts';
import { ProgressBar } from './progress-bar.ts';

/**
 * Prints the results of one run as they come, except for failures that may form a group. Without `listsPasses` it
 * prints only failures and the summary.
 */
export class RunPrinter {
  readonly bar = new ProgressBar(process.stdout);
  private formatter = new TerminalFormatter([], false);
  private counts = { total: 0, done: 0, failed: 0 };

  constructor(private readonly listsPasses: boolean) {}

  started(cases: readonly { suite: string }[]): void {
    this.formatter = new TerminalFormatter(cases, usesColour(process.stdout, process.env));
    this.counts = { total: cases.length, done: 0, failed: 0 };
    this.showProgress();
  }

  caseEnded(result: CaseResult): void {
    this.counts.done++;
    if (result.status === 'failed') this.counts.failed++;
    const isShown =
      result.status === 'failed' ? !mayBeGrouped(result) : this.listsPasses && result.status !== 'skipped';
    if (isShown) this.print(this.formatter.caseLines(result));
    this.showProgress();
  }

  finished(report: RunReport): void {
    this.print(this.formatter.closingLines(report));
  }

  private print(lines: readonly string[]): void {
    this.bar.hide();
    console.log(lines.join('\n'));
  }

  private showProgress(): void {
    const { total, done, failed } = this.counts;
    this.bar.update(done / (total || 1), `${done}/${total}${failed > 0 ? `, ${failed} failed` : ''}`);
  }
}
