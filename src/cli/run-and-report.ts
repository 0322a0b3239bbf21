/** `harness run` and `harness merge` as the user meets them: the runner, with its reporters attached. */

import { addCoverage, describeCoverage, emptyCoverage, formatLcov } from '../debug/coverage.ts';
import { printable } from '../report/wording.ts';
import { updateLastFailed } from '../suite/last-failed.ts';
import { mergeReports } from '../suite/merge.ts';
import { caseKey, hasFailed, type RunReport } from '../suite/results.ts';
import { listCases, type RunRequest, runSuites } from '../suite/run-suites.ts';
import { displayPath } from '../support/display-path.ts';
import { InputError } from '../support/errors.ts';
import { writeWhole } from '../support/files.ts';
import { guardInputs, notedInputs } from '../support/write-guard.ts';
import { isLibrarySource } from '../toolchain/files/paths.ts';
import { reportRefusal } from './refusal.ts';
import { clearReports, reportFile } from './report-files.ts';
import { type ReporterName, writeReports } from './reporters.ts';
import { RunPrinter } from './run-printer.ts';
import { userShell } from './shell.ts';
import { exitAsIfKilled, onClosedPipe, onInterrupt } from './signals.ts';

export { parseShard } from '../suite/selection.ts';

interface RunOptions extends RunRequest {
  coversLibrary: boolean;
}

export function listSelection(options: RunOptions): void {
  const cases = listCases(options, console.error);
  const namesSuites = cases.some(({ suite }) => suite !== cases[0].suite);
  if (cases.length > 0) console.log(cases.map((each) => printable(namesSuites ? caseKey(each) : each.name)).join('\n'));
}

class ReportedRun {
  private readonly terminal: RunPrinter;
  private readonly reporters: readonly ReporterName[];

  constructor(
    private readonly options: RunOptions,
    reporters: readonly ReporterName[],
  ) {
    this.terminal = new RunPrinter(reporters.includes('list'));
    this.reporters = options.shard ? [...reporters, 'json'] : reporters;
    const { update, keep, coverage } = options;
    const writesFiles = update || keep || coverage || this.reporters.some((name) => name !== 'list');
    onInterrupt(() => this.terminal.bar.hide());
    // With nobody reading, a run goes on only for the sake of the files that it was asked for.
    onClosedPipe(() => writesFiles || exitAsIfKilled('SIGPIPE'));
  }

  /** `onStart` is called once the inputs have been read and found good. */
  async run(onStart?: () => void): Promise<boolean> {
    const { options, terminal } = this;
    guardInputs();
    clearReports([...this.reporters, ...(options.coverage ? ['coverage'] : [])], options.out);
    const coverage = emptyCoverage();
    const report = await runSuites(
      { ...options, shell: userShell() },
      {
        warned: (warning) => console.error(warning),
        started: (cases) => {
          onStart?.();
          terminal.started(cases);
        },
        caseEnded: (result) => terminal.caseEnded(result),
        covered: (part) => addCoverage(coverage, part),
      },
    );
    terminal.finished(report);
    await writeReports(report, this.reporters, options.out);
    if (options.coverage) {
      const file = reportFile('coverage', options.out);
      for (const source of coverage.keys())
        if (!options.coversLibrary && isLibrarySource(source)) coverage.delete(source);
      writeWhole(file, formatLcov(coverage));
      console.log(`coverage: ${file}, ${describeCoverage(coverage)}`);
    }
    this.rememberFailures(report);
    return !hasFailed(report);
  }

  /** The memo is a convenience, and a disk that refuses it does not change the verdict. */
  private rememberFailures({ cases }: RunReport): void {
    try {
      updateLastFailed(this.options.out, cases);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      console.error(`warning: ${error.message}`);
    }
  }
}

/** True if the run passed. */
export function runAndReport(options: RunOptions, reporters: readonly ReporterName[]): Promise<boolean> {
  return new ReportedRun(options, reporters).run();
}

/** Each run starts new threads, and so builds everything afresh. */
export async function watchAndReport(options: RunOptions, reporters: readonly ReporterName[]): Promise<never> {
  const { InputWatcher } = await import('./input-watcher.ts');
  const reported = new ReportedRun(options, reporters);
  const watcher = new InputWatcher();
  for (;;) {
    let wasRefused = false;
    try {
      await reported.run(() => watcher.add(notedInputs()));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      watcher.add(notedInputs());
      if (watcher.isEmpty) throw error;
      console.error(error.message);
      await reportRefusal(error, process.argv.slice(2));
      wasRefused = true;
    }
    console.log('watching for changes; Ctrl-C ends');
    console.log(`\n${printable(displayPath(await watcher.nextChange(wasRefused)))} changed`);
  }
}

/** True if every shard is there and passed. */
export async function mergeAndReport(
  paths: readonly string[],
  reporters: readonly ReporterName[],
  out: string,
): Promise<boolean> {
  const report = mergeReports(paths);
  clearReports([...reporters, 'json'], out);
  const terminal = new RunPrinter(reporters.includes('list'));
  terminal.started(report.cases);
  for (const result of report.cases) terminal.caseEnded(result);
  terminal.finished(report);
  await writeReports(report, [...reporters, 'json'], out);
  return !hasFailed(report);
}
